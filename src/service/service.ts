/* Submitting, following and managing runs, over a queue and a store. */
import { setTimeout as sleep } from 'node:timers/promises';
import { hexDigest } from '../base/digest.js';
import { KakariError } from '../base/errors.js';
import { packageFile } from '../base/files.js';
import { MissingError, UnreachableError } from '../store/errors.js';
import { openStore, type Store } from '../store/store.js';
import { prepareLabelling } from '../runs/label/prepare.js';
import { unpackParses } from '../runs/parses.js';
import { corpusOf, type CorpusInput } from '../training/library.js';
import { checkSpec, isRunId, needsGpu, prepareRun, type RunSpec } from '../runs/spec.js';
import type { Sentence } from '../sentence/sentence.js';
import { clean, removeRun, type Cleaned } from '../queue/clean.js';
import { LocalQueue } from '../queue/local.js';
import type { RunQueue, Schedule, WorkerInfo } from '../queue/queue.js';
import { RunFiles } from '../queue/run-files.js';
import { describeRun, hasEnded, jobsOf, jobsOfShards, statusOf, summaryOf } from '../queue/run.js';
import type { JobStatus, Run, RunRecord, RunSummary, RunTiming, Submission } from '../queue/run.js';
import { checkCron, checkTiming, type CronTiming, type Timing } from '../queue/timing.js';
import { Worker, type WorkerOptions } from '../../workers/worker.js';

export interface ServiceOptions {
  /** Default: `KAKARI_REDIS_URL`. With neither, runs wait in this process for `startWorker`. */
  readonly redis?: string;
  /** An open store, a folder or `s3://BUCKET/FOLDER`. Default: `KAKARI_STORE`, or the folder `models`. */
  readonly store?: string | Store;
  /** With no Redis: keep the runs in the store, so that the next process goes on with them. */
  readonly keepRuns?: boolean;
}

/** Treebanks to store, or the digest or name of a corpus that is stored already. For a labelling, texts. */
export type CorpusChoice = CorpusInput | { readonly stored: string };

export interface RunRequest extends Omit<RunSpec, 'corpus' | 'dev' | 'unlabelled'> {
  readonly corpus: CorpusChoice;
  readonly dev?: CorpusChoice;
  /** Paths of text or morphemes for `teacher` to label, or a stored text. */
  readonly unlabelled?: string | readonly string[] | { readonly stored: string };
}

export interface Submitted extends Run {
  /** False when the same run had been submitted before. If that one failed or was cancelled, it is retried. */
  readonly created: boolean;
}

export interface WatchOptions {
  readonly signal?: AbortSignal;
  /** Watching goes on while Redis is away. This hears of each outage once. */
  onOutage?(error: KakariError): void;
}

/** The run is not in a state that allows this. */
export class StateError extends KakariError {}

const WATCH_MS = 200;

/** Opens the queue and the store. Close it when done. */
export async function openService(options: ServiceOptions = {}): Promise<Service> {
  const { redis = process.env.KAKARI_REDIS_URL, keepRuns } = options;
  const store = typeof options.store === 'object' ? options.store : await openStore(options.store);
  if (!redis) return new Service(await LocalQueue.open(keepRuns ? store.blobs : undefined), store);
  const { RedisQueue } = await import('../queue/redis.js');
  return new Service(await RedisQueue.open(redis), store);
}

/** Job control. The CLI and the HTTP API are thin layers over it. */
export class Service {
  private readonly ownWorkers: Worker[] = [];

  constructor(
    readonly queue: RunQueue,
    readonly store: Store,
  ) {}

  /** Whether there is no Redis, so that only this process can run the jobs. */
  get isLocal(): boolean {
    return this.queue instanceof LocalQueue;
  }

  /** Stores the corpora, checks the run and queues it. */
  async submit(request: RunRequest, timing: Timing = {}): Promise<Submitted> {
    const checked = checkTiming(timing);
    return this.enqueue(await this.storeInputs(request), checked);
  }

  /** Submits the run each time that the schedule comes round, while any worker is up. */
  async schedule(request: RunRequest, timing: CronTiming): Promise<Schedule> {
    const checked = checkCron(timing);
    const spec = await this.storeInputs(request);
    await this.prepare(spec);
    const id = `cron-${hexDigest(JSON.stringify([spec, checked.cron, checked.timezone])).slice(0, 10)}`;
    // With a name in common, its runs publish versions of one model.
    await this.queue.addSchedule({ id, spec: { ...spec, name: spec.name ?? id }, ...checked });
    return this.findSchedule(id);
  }

  schedules(): Promise<Schedule[]> {
    return this.queue.schedules();
  }

  /** The runs that it has submitted go on. */
  async unschedule(id: string): Promise<Schedule> {
    const schedule = await this.findSchedule(id);
    await this.queue.removeSchedule(id);
    return schedule;
  }

  /** The newest first. */
  async runs(limit = 100): Promise<RunSummary[]> {
    const records = await this.queue.list(limit);
    const living = await this.living();
    return records.map((record) => summaryOf(describeRun(record, living)));
  }

  async run(id: string): Promise<Run> {
    return describeRun(await this.record(id), await this.living());
  }

  /** The run as it is now, then each time that it changes, until it ends. */
  async *watch(id: string, { signal, onOutage }: WatchOptions = {}): AsyncGenerator<Run> {
    let shown = '';
    for (let away = false; ; await sleep(WATCH_MS, undefined, { signal })) {
      let run: Run;
      try {
        run = await this.run(id);
      } catch (error) {
        if (!(error instanceof UnreachableError)) throw error;
        if (!away) onOutage?.(error);
        away = true;
        continue;
      }
      away = false;
      if (shown !== (shown = JSON.stringify(run))) yield run;
      if (hasEnded(run)) return;
    }
  }

  /** Resolves when the run has ended, whether it completed, failed or was cancelled. */
  async wait(id: string, options?: WatchOptions): Promise<Run> {
    let last!: Run;
    for await (const run of this.watch(id, options)) last = run;
    return last;
  }

  /** Its checkpoints are kept, so that `retry` can go on from them. */
  async cancel(id: string): Promise<Run> {
    const record = await this.record(id);
    const run = describeRun(record);
    if (!hasEnded(run)) await this.queue.cancel(record);
    else if (run.state !== 'cancelled') throw new StateError(`${id} has already ${run.state}`);
    return this.run(id);
  }

  /** Queues again only the jobs that did not complete. By default it keeps its priority and start time. */
  async retry(id: string, timing?: Timing): Promise<Run> {
    const record = await this.record(id);
    const { state } = describeRun(record);
    if (state !== 'failed' && state !== 'cancelled') {
      throw new StateError(`${id} is ${state}`, 'Only a run that failed or was cancelled can be retried');
    }
    const files = new RunFiles(this.store.blobs, record);
    const waiting: Record<string, JobStatus> = {};
    for (const { id: job } of record.jobs) {
      const { state, done, starts, epochs, started } = statusOf(record, job);
      if (state === 'completed' && (await files.jobs.hasOutput(job))) continue;
      waiting[job] = { state: 'waiting', done: state === 'completed' ? 0 : done, starts, epochs, started };
    }
    await this.queue.retry(record, waiting, timing ? checkTiming(timing) : record);
    return this.run(id);
  }

  /** Forgets a run that has ended, with its checkpoints, parses and labels. Its model stays. */
  async remove(id: string): Promise<Run> {
    const record = await this.record(id);
    const run = describeRun(record);
    if (!hasEnded(run)) throw new StateError(`${id} is ${run.state}`, 'Cancel it first');
    await removeRun(this.queue, this.store, record);
    return run;
  }

  /** A completed cross-validation's out-of-fold parses, in the corpus's order. */
  async parses(id: string): Promise<Sentence[]> {
    return unpackParses(await new RunFiles(this.store.blobs, await this.record(id)).parses());
  }

  /** A completed labelling's output, in the input's order, as a stream. */
  async labels(id: string): Promise<AsyncIterable<Uint8Array>> {
    const record = await this.record(id);
    const { kind, state } = describeRun(record);
    if (kind !== 'label')
      throw new MissingError(`${id} is not a labelling`, '"kakari submit label" starts one');
    if (state !== 'completed')
      throw new StateError(`${id} is ${state}`, 'Its output comes once it has completed');
    return new RunFiles(this.store.blobs, record).labels();
  }

  workers(): Promise<WorkerInfo[]> {
    return this.queue.workers();
  }

  clean(keepDays: number): Promise<Cleaned> {
    return clean(this.queue, this.store, keepDays);
  }

  /** Takes jobs in this process, and solves them in children of it. */
  async startWorker(options: WorkerOptions = {}): Promise<Worker> {
    const { queue, store } = this;
    const worker = await Worker.start(
      {
        queue,
        store,
        clean: (keepDays) => this.clean(keepDays),
        onSchedule: async ({ spec, priority }, occurrence) => {
          const { id } = await this.enqueue(spec, { priority }, occurrence);
          options.log?.({ level: 'info', event: 'submitted', run: id, due: occurrence });
        },
      },
      options,
    );
    this.ownWorkers.push(worker);
    return worker;
  }

  /** Stops the workers that it started. */
  async close(): Promise<void> {
    await Promise.all(this.ownWorkers.map((worker) => worker.stop()));
    await this.queue.close();
  }

  private async storeInputs({ corpus, dev, unlabelled, ...rest }: RunRequest): Promise<RunSpec> {
    const spec = checkSpec({
      ...rest,
      corpus: corpus === undefined ? undefined : '',
      dev: dev && '',
      unlabelled: unlabelled && '',
    });
    if (spec.kind === 'label') return this.storeText(spec, corpus);
    const store = async (choice: CorpusChoice): Promise<string> =>
      typeof choice === 'object' && 'stored' in choice
        ? choice.stored
        : (await this.store.corpora.add(await corpusOf(choice))).digest;
    return {
      ...spec,
      corpus: await store(corpus),
      dev: dev === undefined ? undefined : await store(dev),
      unlabelled: unlabelled && (await this.textOf(unlabelled)),
    };
  }

  private async textOf(text: NonNullable<RunRequest['unlabelled']>): Promise<string> {
    return typeof text === 'object' && 'stored' in text
      ? text.stored
      : (await this.store.texts.add(text)).digest;
  }

  private async storeText(spec: RunSpec, text: CorpusChoice): Promise<RunSpec> {
    const { models } = this.store;
    if (typeof text === 'object' && 'sentences' in text)
      throw new KakariError('a labelling reads files', 'Give their paths, or a stored text');
    // The workers' own starter model may be of another version.
    const model =
      spec.model ?? (await models.publishFile('starter', packageFile('models/starter.kakari'))).reference;
    return { ...spec, corpus: await this.textOf(text), model };
  }

  private async prepare(
    given: RunSpec,
    occurrence?: string,
  ): Promise<Pick<Submission, 'id' | 'spec' | 'jobs' | 'settings'>> {
    if (given.kind === 'label') {
      const { id, spec, shards } = await prepareLabelling(this.store, given, occurrence);
      return { id, spec, jobs: jobsOfShards(shards) };
    }
    const { id, spec, plan } = await prepareRun(this.store, given, { occurrence });
    return { id, spec, jobs: jobsOf(plan), settings: plan.candidates.map(({ settings }) => settings) };
  }

  private async enqueue(given: RunSpec, timing: RunTiming, occurrence?: string): Promise<Submitted> {
    const prepared = await this.prepare(given, occurrence);
    const { id, spec } = prepared;
    if (this.isLocal && needsGpu(spec) && !(await this.workers()).some(({ gpu }) => gpu)) {
      throw new KakariError(
        'the run needs a GPU, and no worker here has one',
        '"kakari doctor" says what is missing',
      );
    }
    const created = await this.queue.add({ ...prepared, ...timing, submitted: new Date().toISOString() });
    const run = await this.run(id);
    if (created || occurrence !== undefined || !hasEnded(run)) return { ...run, created };
    if (run.state !== 'completed') return { ...(await this.retry(id, timing)), created };
    if (run.model === undefined || (await this.store.models.has(run.model))) return { ...run, created };
    // Its model has been removed since, so the work is wanted again.
    await this.remove(id);
    return this.enqueue(given, timing);
  }

  private async record(id: string): Promise<RunRecord> {
    const record = isRunId(id) ? await this.queue.get(id) : undefined;
    if (record) return record;
    throw new MissingError(`there is no run ${id.slice(0, 80)}`, '"kakari jobs" lists the runs');
  }

  private async findSchedule(id: string): Promise<Schedule> {
    const schedule = (await this.schedules()).find((each) => each.id === id);
    if (schedule) return schedule;
    throw new MissingError(`there is no schedule ${id.slice(0, 80)}`, '"kakari jobs" lists the schedules');
  }

  private async living(): Promise<Set<string>> {
    return new Set((await this.workers()).map(({ id }) => id));
  }
}
