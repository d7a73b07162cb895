/*
 * What a run keeps in the store, under `runs/ID/`:
 *
 *   jobs/JOB.checkpoint   while the job is unfinished
 *   jobs/JOB.output       what the job hands to the last one
 *   result.json           written last; `jobs/` is then removed
 *   parses                out-of-fold parses
 *   run.json              the run itself, when there is no Redis to hold it
 */
import { pack, unpack, type ContainerKind } from '../base/container.js';
import { encodeRecord, getRecord, placeOf, type Blobs } from '../store/blobs.js';
import { MissingError } from '../store/errors.js';
import type { CheckpointPlace } from '../training/checkpoint.js';
import type { JobOutput } from '../runs/jobs.js';
import type { RunResult, Submission } from './run.js';

const OUTPUT: ContainerKind = { name: 'output', version: 1, remedy: 'Delete it and retry the run' };

export class RunFiles {
  private readonly folder: string;

  constructor(
    private readonly blobs: Blobs,
    private readonly run: Pick<Submission, 'id' | 'submitted'>,
  ) {
    this.folder = `runs/${run.id}`;
  }

  checkpoint(job: string, interval: number): CheckpointPlace {
    const key = `${this.folder}/jobs/${job}.checkpoint`;
    return {
      name: placeOf(this.blobs, key),
      interval,
      read: () => this.blobs.get(key),
      write: (bytes) => this.blobs.put(key, bytes),
    };
  }

  hasOutput(job: string): Promise<boolean> {
    return this.blobs.has(`${this.folder}/jobs/${job}.output`);
  }

  output(job: string): Promise<JobOutput> {
    return this.read(`jobs/${job}.output`, 'Give every worker the same store, then retry the run');
  }

  async saveOutput(job: string, output: JobOutput): Promise<void> {
    await this.blobs.put(`${this.folder}/jobs/${job}.output`, pack(OUTPUT, output));
    await this.blobs.remove(`${this.folder}/jobs/${job}.checkpoint`);
  }

  async parses(): Promise<NonNullable<JobOutput['parses']>> {
    return (await this.read('parses', 'Only a completed cv that asked for parses has them')).parses!;
  }

  saveParses(parses: JobOutput['parses']): Promise<void> {
    return this.blobs.put(`${this.folder}/parses`, pack(OUTPUT, { parses }));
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
    await this.blobs.removeFolder(`${this.folder}/jobs`);
  }

  remove(): Promise<void> {
    return this.blobs.removeFolder(this.folder);
  }

  private async read(name: string, remedy: string): Promise<JobOutput> {
    const key = `${this.folder}/${name}`;
    const file = placeOf(this.blobs, key);
    const bytes = await this.blobs.get(key);
    if (!bytes) throw new MissingError('it is not in the store', remedy, { file });
    return unpack(OUTPUT, bytes, file) as JobOutput;
  }
}
