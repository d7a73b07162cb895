/*
 * What a run keeps in the store, under `runs/ID/`:
 *
 *   jobs/                 checkpoints and outputs: see runs/job-files.ts
 *   result.json           written last; `jobs/` is then removed
 *   parses                out-of-fold parses
 *   labels/JOB            a shard's part of a labelling's output
 *   labels/parts.json     what joining them needs
 *   run.json              the run itself, when there is no Redis to hold it
 */
import { checkBlob, encodeRecord, getRecord, inGroups, streamBlob, type Blobs } from '../store/blobs.js';
import { MissingError } from '../store/errors.js';
import { JobFiles, readOutput, writeOutput } from '../runs/job-files.js';
import type { JobOutput } from '../runs/jobs.js';
import type { ParseOptions } from '../runs/label/options.js';
import { joinParts, type LabelPart } from '../runs/label/output.js';
import { shardId } from '../runs/label/shards.js';
import type { RunResult, Submission } from './run.js';

export class RunFiles {
  readonly jobs: JobFiles;
  private readonly folder: string;

  constructor(
    private readonly blobs: Blobs,
    private readonly run: Pick<Submission, 'id' | 'submitted'>,
  ) {
    this.folder = `runs/${run.id}`;
    this.jobs = new JobFiles(blobs, `${this.folder}/jobs`);
  }

  async parses(): Promise<NonNullable<JobOutput['parses']>> {
    const remedy = 'Only a completed cv that asked for parses has them';
    return (await readOutput(this.blobs, `${this.folder}/parses`, remedy)).parses!;
  }

  saveParses(parses: JobOutput['parses']): Promise<void> {
    return writeOutput(this.blobs, `${this.folder}/parses`, { parses });
  }

  saveLabels(job: string, content: AsyncIterable<Uint8Array>): Promise<void> {
    return this.blobs.put(`${this.folder}/labels/${job}`, content);
  }

  saveLabelParts(parse: ParseOptions, parts: readonly LabelPart[]): Promise<void> {
    return this.blobs.put(`${this.folder}/labels/parts.json`, encodeRecord({ parse, parts }));
  }

  /** A labelling's whole output, in order. */
  async labels(): Promise<AsyncGenerator<Buffer>> {
    const { blobs, folder, run } = this;
    const saved = await getRecord<{ parse: ParseOptions; parts: LabelPart[] }>(
      blobs,
      `${folder}/labels/parts.json`,
    );
    if (!saved)
      throw new MissingError(
        `the store ${blobs.location} has no output of ${run.id}`,
        'Name the store that its workers used',
      );
    const { parse, parts } = saved;
    const keyOf = (index: number): string => `${folder}/labels/${shardId(index)}`;
    await inGroups([...parts.keys()], (index) => checkBlob(blobs, keyOf(index), parts[index].bytes));
    return joinParts(run.id, parse, parts, (index) =>
      streamBlob(blobs, keyOf(index), { start: 0, end: parts[index].bytes }),
    );
  }

  /** An earlier submission of the same spec may have left one, whose model has since been removed. */
  async result(): Promise<RunResult | undefined> {
    const saved = await getRecord<{ submitted: string; result: RunResult }>(
      this.blobs,
      `${this.folder}/result.json`,
    );
    return saved?.submitted === this.run.submitted ? saved.result : undefined;
  }

  async saveResult(result: RunResult): Promise<void> {
    await this.blobs.put(
      `${this.folder}/result.json`,
      encodeRecord({ submitted: this.run.submitted, result }),
    );
    await this.jobs.remove();
  }

  remove(): Promise<void> {
    return this.blobs.removeFolder(this.folder);
  }
}
