/*
 * Submitting, following and managing runs whose inputs are in the store. This is all that the HTTP
 * API is given: nothing here takes a path, so no field of a request can become one.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import { hexDigest } from '../base/digest.js';
import { KakariError } from '../base/errors.js';
import { isHubName } from '../encoder/hub.js';
import { MissingError, UnreachableError } from '../store/errors.js';
import type { Store } from '../store/store.js';
import { prepareLabelling } from '../runs/label/prepare.js';
import { unpackParses } from '../runs/parses.js';
import { checkSpec, isRunId, needsGpu, prepareRun, type RunSpec } from '../runs/spec.js';
import type { Sentence } from '../sentence/sentence.js';
import { clean, removeRun, type Cleaned } from '../queue/clean.js';
import { LocalQueue } from '../queue/local.js';
import type { RunQueue, Schedule, WorkerInfo } from '../queue/queue.js';
import { RunFiles } from '../queue/run-files.js';
import { describeRun, hasEnded, jobsOf, jobsOfShards, statusOf, summaryOf } from '../queue/run.js';
import type { JobStatus, Run, RunRecord, RunSummary, RunTiming, Submission } from '../queue/run.js';
import { checkCron, checkTiming, type CronTiming, type Timing } from '../queue/timing.js';

/** A store, less the calls that read a file. */
export interface StoreByReference extends Omit<Store, 'texts' | 'models'> {
  readonly texts: Omit<Store['texts'], 'add'>;
  readonly models: Omit<Store['models'], 'publishFile'>;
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

export class RunControl {
  readonly store: StoreByReference;

  constructor(
    readonly queue: RunQueue,
    private readonly wholeStore: Store,
  ) {
    this.store = wholeStore;
  }

  /** Whether there is no Redis, so that only this process can run the jobs. */
  get isLocal(): boolean {
    return this.queue instanceof LocalQueue;
  }

  /** Checks the run and queues it. Its strings name things in the store, and its encoder one on the Hub. */
  async submitStored(spec: RunSpec, timing: Timing = {}): Promise<Submitted> {
    return this.enqueue(withoutFolders(spec), checkTiming(timing));
  }

  async scheduleStored(spec: RunSpec, timing: CronTiming): Promise<Schedule> {
    return this.addSchedule(withoutFolders(spec), this.checkSchedule(timing));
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
    await removeRun(this.queue, this.wholeStore, record);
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
    return clean(this.queue, this.wholeStore, keepDays);
  }

  protected checkSchedule(timing: CronTiming): Required<CronTiming> {
    const checked = checkCron(timing);
    this.queue.checkSchedule(checked);
    return checked;
  }

  protected async checkWorkers(spec: RunSpec): Promise<void> {
    if (this.isLocal && needsGpu(spec) && !(await this.workers()).some(({ gpu }) => gpu)) {
      throw new KakariError(
        'the run needs a GPU, and no worker here has one',
        '"kakari doctor" says what is missing',
      );
    }
  }

  protected async addSchedule(given: RunSpec, timing: Required<CronTiming>): Promise<Schedule> {
    // Its names are looked up each time, but the starter stays the one that was stored now.
    const { model } = (await this.prepare(given)).spec;
    const spec = model === undefined ? given : { ...given, model: given.model ?? model };
    const id = `cron-${hexDigest(JSON.stringify([spec, timing.cron, timing.timezone])).slice(0, 10)}`;
    // With a name in common, its runs publish versions of one model.
    await this.queue.addSchedule({ id, spec: { ...spec, name: spec.name ?? id }, ...timing });
    return this.findSchedule(id);
  }

  protected async enqueue(given: RunSpec, timing: RunTiming, occurrence?: string): Promise<Submitted> {
    await this.checkWorkers(given);
    const prepared = await this.prepare(given, occurrence);
    const { id } = prepared;
    const created = await this.queue.add({ ...prepared, ...timing, submitted: new Date().toISOString() });
    const run = await this.run(id);
    if (created || occurrence !== undefined || !hasEnded(run)) return { ...run, created };
    if (run.state !== 'completed') return { ...(await this.retry(id, timing)), created };
    if (run.model === undefined || (await this.store.models.has(run.model))) return { ...run, created };
    // Its model has been removed since, so the work is wanted again.
    await this.remove(id);
    return this.enqueue(given, timing);
  }

  private async prepare(
    given: RunSpec,
    occurrence?: string,
  ): Promise<Pick<Submission, 'id' | 'spec' | 'jobs' | 'settings' | 'sharing'>> {
    if (given.kind === 'label') {
      const { id, spec, shards } = await prepareLabelling(this.wholeStore, given, occurrence);
      return { id, spec, jobs: jobsOfShards(shards) };
    }
    const { id, spec, plan, sharing } = await prepareRun(this.wholeStore, given, { occurrence });
    return {
      id,
      spec,
      sharing,
      jobs: jobsOf(plan),
      settings: plan.candidates.map(({ settings }) => settings),
    };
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

/** A worker opens an encoder as a folder only if it is not written as a name on the Hub. */
function withoutFolders(given: RunSpec): RunSpec {
  const spec = checkSpec(given);
  const encoder = spec.options?.encoder;
  if (encoder === undefined || isHubName(encoder)) return spec;
  throw new KakariError(
    "the API does not open the workers' folders",
    'Name an encoder on the Hugging Face Hub',
  );
}
