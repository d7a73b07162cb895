/* What a solver's process does: one job of one run, from the store and back to it, or a slice of a shared SVM. */
import { KakariError } from '../src/base/errors.js';
import { describeSize, type DownloadProgress } from '../src/download/progress.js';
import { inGroups } from '../src/store/blobs.js';
import type { BucketOptions } from '../src/store/bucket.js';
import { openStore, type Store } from '../src/store/store.js';
import { chooseEngine, type EngineChoice, type EngineOptions } from '../src/engines/choose.js';
import { finishRun, runJob, type JobContext, type JobOutput } from '../src/runs/jobs.js';
import { Labeller } from '../src/runs/label/labeller.js';
import { shardId, type Shard } from '../src/runs/label/shards.js';
import { packParses } from '../src/runs/parses.js';
import { LAST_JOB, type Plan } from '../src/runs/plan.js';
import { accuracyOf } from '../src/runs/result-tables.js';
import { modelNameOf, needsGpu, prepareQueuedRun } from '../src/runs/spec.js';
import { labelShard, storedLabels, storedTeaching } from '../src/runs/teaching.js';
import type { Progress } from '../src/training/progress.js';
import type { Teaching } from '../src/training/teacher.js';
import type { EpochEvent } from '../src/training/train.js';
import type { Corpus } from '../src/treebank/corpus.js';
import { exportArchive } from '../src/export/archive.js';
import { RunFiles } from '../src/queue/run-files.js';
import type { JobStatus, RunResult, Submission } from '../src/queue/run.js';
import { SharedFiles } from '../src/queue/slices/shared-files.js';
import type { SliceJob } from '../src/queue/slices/slice-queue.js';
import { openTeam, type AskWorker } from './sharing/messages.js';
import { SliceScorer } from './sharing/slice-scorer.js';

const PROGRESS_MS = 100;

export interface SolverJob {
  readonly store: { readonly location: string; readonly bucket?: BucketOptions };
  readonly run: Pick<Submission, 'id' | 'spec' | 'submitted' | 'settings' | 'sharing'>;
  readonly job: string;
  /** Of a labelling: the job's own shard, or for the last job how many there are. */
  readonly shard?: Shard;
  readonly shards: number;
  readonly checkpointMs: number;
}

/** With no job and no slice, it only opens the engine. Every request to one process names the same engine and store. */
export interface SolverRequest {
  readonly engine: EngineOptions;
  readonly job?: SolverJob;
  /** A process scores the slices of one SVM only. */
  readonly slice?: SliceJob & Pick<SolverJob, 'store'> & { readonly folder: string };
}

export type SolverEvent =
  | { readonly engine: string }
  | { readonly engine: string; readonly trial: string }
  | { readonly progress: Pick<Progress, 'done'> & Partial<Progress> }
  | { readonly epoch: EpochEvent }
  | { readonly forecast: NonNullable<JobStatus['forecast']> }
  | { readonly resumed: NonNullable<JobStatus['resumed']> };

export interface EngineReply {
  readonly engine: string;
  readonly gpu: boolean;
}

export type JobReply = Pick<JobStatus, 'accuracy' | 'result'>;

function downloadProgress({ bytes, total }: DownloadProgress): Progress {
  const share = total ? `, ${describeSize(bytes)} of ${describeSize(total)}` : '';
  return { role: `downloading the encoder${share}`, done: 0, epoch: 1 };
}

export class Solver {
  private choice?: EngineChoice;
  /** The engine outlives each request, and tells its trials to the current one. */
  private onTrial?: (trial: string) => void;
  private store?: Store;
  private slices?: SliceScorer;
  private readonly labeller = new Labeller();
  /** The last job's, since the next is usually of the same run. */
  private corpora = new Map<string, Corpus>();
  private labels?: { readonly digest: string; readonly teaching: Teaching };

  async answer(
    request: SolverRequest,
    signal: AbortSignal,
    emit: (event: SolverEvent) => void,
    ask: AskWorker,
  ): Promise<EngineReply | JobReply | Float64Array | undefined> {
    this.choice ??= await chooseEngine({ ...request.engine, onTrial: (trial) => this.onTrial?.(trial) });
    const { engine, gpu, reason } = this.choice;
    this.onTrial = (trial) => emit({ engine: engine.description, trial });
    if (request.slice) return this.scoreSlice(request.slice);
    if (!request.job) return { engine: engine.description, gpu };
    emit({ engine: engine.description });
    const { run, job, checkpointMs, store: place } = request.job;
    if (needsGpu(run.spec) && !gpu)
      throw new KakariError(`the run needs a GPU, and this worker has none (${reason})`);
    const store = (this.store ??= await openStore(place.location, place.bucket));
    const files = new RunFiles(store.blobs, run);

    // A worker may have died between saving its work and saying so.
    const saved = job === LAST_JOB ? await files.result() : undefined;
    if (saved) return files.saveResult(saved).then(() => ({ result: saved }));
    if (await files.jobs.hasOutput(job)) return replyFor(await files.jobs.output(job));

    if (run.spec.kind === 'label') {
      if (job === LAST_JOB) return { result: await finishLabelling(request.job, files) };
      this.forgetInputs();
      const labels = await this.labeller.label(run, request.job.shard!, {
        store,
        threads: request.engine.threads,
        signal,
        save: (content) => files.saveLabels(job, content),
        onProgress: (done) => emit({ progress: { done } }),
        onDownload: (download) => emit({ progress: downloadProgress(download) }),
      });
      await files.jobs.saveOutput(job, { labels });
      return {};
    }

    this.labeller.close();
    const { plan, spec } = await prepareQueuedRun(store, run);
    const [corpus, dev] = await this.load(store, spec.dev ? [spec.corpus, spec.dev] : [spec.corpus]);
    let reported = -Infinity;
    const context: JobContext = {
      engine,
      threads: request.engine.threads,
      corpus,
      dev,
      from: spec.from === undefined ? undefined : await store.models.load(spec.from),
      teaching: await this.loadLabels(store, spec.labels),
      vectorStore: store.blobs,
      namesOnHub: true,
      onDownload: (download) => context.onProgress!(downloadProgress(download)),
      sharing: run.sharing && { ...run.sharing, openTeam: (problem) => openTeam(problem, store.blobs, ask) },
      checkpoint: files.jobs.checkpoint(job, checkpointMs),
      signal,
      labelShard: (shard) => labelShard(store, spec, shard, context),
      onEpoch: (epoch) => emit({ epoch }),
      onForecast: (forecast) => emit({ forecast }),
      onResume: (resumed) => emit({ resumed }),
      onProgress(progress) {
        if (performance.now() - reported < PROGRESS_MS) return;
        reported = performance.now();
        emit({ progress });
      },
    };
    if (job === LAST_JOB) return { result: await finish(plan, run, store, context) };
    const planned = plan.jobs.find(({ id }) => id === job);
    if (!planned)
      throw new KakariError(`this worker's plan has no ${job}`, 'Run one version of Kakari everywhere');
    const output = await runJob(plan, planned, context);
    await files.jobs.saveOutput(job, output);
    return replyFor(output);
  }

  private async scoreSlice(slice: NonNullable<SolverRequest['slice']>): Promise<Float64Array | undefined> {
    if (!this.slices) {
      this.labeller.close();
      this.forgetInputs();
      const { blobs } = (this.store ??= await openStore(slice.store.location, slice.store.bucket));
      this.slices = await SliceScorer.open(new SharedFiles(blobs, slice.folder), this.choice!.engine);
    }
    return this.slices.score(slice);
  }

  private forgetInputs(): void {
    this.corpora.clear();
    this.labels = undefined;
  }

  private async loadLabels(store: Store, digest?: string): Promise<Teaching | undefined> {
    if (this.labels?.digest !== digest) this.labels = undefined;
    if (digest !== undefined) this.labels ??= { digest, teaching: await storedLabels(store, digest) };
    return this.labels?.teaching;
  }

  private async load(store: Store, digests: readonly string[]): Promise<Corpus[]> {
    this.corpora = new Map([...this.corpora].filter(([digest]) => digests.includes(digest)));
    for (const digest of digests) {
      if (!this.corpora.has(digest)) this.corpora.set(digest, await store.corpora.load(digest));
    }
    return digests.map((digest) => this.corpora.get(digest)!);
  }
}

function replyFor({ scores }: JobOutput): JobReply {
  return { accuracy: scores && Math.max(...scores.map(({ dependency }) => dependency.accuracy)) };
}

async function finishLabelling({ run, shards }: SolverJob, files: RunFiles): Promise<RunResult> {
  const ids = Array.from({ length: shards }, (_, index) => shardId(index));
  const parts = await inGroups(ids, async (id) => (await files.jobs.output(id)).labels!);
  await files.saveLabelParts(run.spec.parse ?? {}, parts);
  const sentences = parts.reduce((sum, part) => sum + part.sentences, 0);
  const result = { labelled: { sentences, notes: [...new Set(parts.flatMap(({ notes }) => notes))] } };
  await files.saveResult(result);
  return result;
}

async function finish(
  plan: Plan,
  run: SolverJob['run'],
  store: Store,
  context: JobContext,
): Promise<RunResult> {
  const { id, spec } = run;
  const files = new RunFiles(store.blobs, run);
  const outputs: JobOutput[] = [];
  for (const job of plan.jobs) outputs.push(await files.jobs.output(job.id));
  const trees = outputs.flatMap((output) => (output.trees ? [output.trees] : []));
  const teaching = spec.teacher === undefined ? context.teaching : await storedTeaching(store, spec, trees);
  const { cv, sweep, model, parses } = await finishRun(plan, outputs, { ...context, teaching });
  if (parses) await files.saveParses(packParses(parses));
  let result: RunResult = { cv, sweep, scores: model?.scores, parses: parses && true };
  if (model) {
    const exports: Record<string, Uint8Array> = {};
    for (const target of spec.export ?? []) exports[target] = await exportArchive(model, target);
    context.signal?.throwIfAborted();
    const accuracy = accuracyOf(result);
    const stored = await store.models.publish(modelNameOf(spec, id), model, {
      run: id,
      tags: spec.tags,
      accuracy,
      exports,
    });
    result = { ...result, model: stored.reference, exports: spec.export };
  }
  await files.saveResult(result);
  return result;
}
