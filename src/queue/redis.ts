/* The submitter's side of the queue in Redis. redis-source.ts is the worker's. */
import { defaultRepeatStrategy, FlowProducer, Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import { KakariError, messageOf } from '../base/errors.js';
import { encodeRecord, RECORD_FORMAT } from '../store/blobs.js';
import { LAST_JOB } from '../runs/plan.js';
import {
  describeRun,
  hasEnded,
  type JobStatus,
  type RunRecord,
  type Submission,
  type RunTiming,
} from './run.js';
import { RedisAddress } from './connection.js';
import { flowOf, formatOf, jobId, queueOf, QUEUES } from './flow.js';
import { RunRegistry, PREFIX } from './run-registry.js';
import type { JobSource, RunQueue, Schedule, SourceOptions, WorkerInfo } from './queue.js';
import { RedisSource } from './redis-source.js';

/** Of a schedule's past firings. */
const FIRINGS_KEPT = 20;

export class RedisQueue implements RunQueue {
  readonly location: string;
  readonly queues: Record<keyof typeof QUEUES, Queue>;
  private readonly registry: RunRegistry;
  private readonly flows: FlowProducer;

  private constructor(
    private readonly address: RedisAddress,
    private readonly connection: Redis,
  ) {
    const options = { connection, prefix: PREFIX };
    // A fault shows in the call that it fails.
    const ignore = (): void => undefined;
    const open = (name: string): Queue => new Queue(name, options).on('error', ignore);
    this.location = address.location;
    this.registry = new RunRegistry(connection);
    this.flows = new FlowProducer(options).on('error', ignore);
    this.queues = {
      any: open(QUEUES.any),
      gpu: open(QUEUES.gpu),
      schedules: open(QUEUES.schedules),
      newSchedules: open(QUEUES.newSchedules),
    };
  }

  static async open(url: string): Promise<RedisQueue> {
    const address = new RedisAddress(url);
    const queue = new RedisQueue(address, await address.connect());
    try {
      await Promise.all([queue.flows, ...Object.values(queue.queues)].map((each) => each.waitUntilReady()));
    } catch (error) {
      await queue.close();
      throw address.explain(error);
    }
    return queue;
  }

  /** Submitting again also mends a run whose submitter died between the registry and the flow. */
  add(run: Submission): Promise<boolean> {
    return this.guard(async () => {
      const created = await this.registry.create(run);
      await this.enqueue(run.id);
      return created;
    });
  }

  get(id: string): Promise<RunRecord | undefined> {
    return this.guard(() => this.registry.get(id));
  }

  list(limit: number): Promise<RunRecord[]> {
    return this.guard(() => this.registry.list(limit));
  }

  /** A worker that holds one of its jobs sees the mark within a moment. */
  cancel(run: RunRecord): Promise<void> {
    return this.guard(async () => {
      await this.registry.update(run, { cancelled: new Date().toISOString() });
      await this.removeJobs(run, run.attempt);
    });
  }

  retry(
    run: RunRecord,
    statuses: Readonly<Record<string, JobStatus>>,
    { at, priority }: RunTiming,
  ): Promise<void> {
    return this.guard(async () => {
      const { attempt, cancelled, statuses: earlier, ...submission } = run;
      const changed = Buffer.from(encodeRecord({ ...submission, at, priority })).toString();
      await this.registry.update(run, { run: changed, attempt: attempt + 1, cancelled: '', statuses });
      await this.enqueue(run.id);
    });
  }

  remove(run: RunRecord): Promise<void> {
    return this.guard(async () => {
      for (let attempt = 1; attempt <= run.attempt; attempt++) await this.removeJobs(run, attempt);
      await this.registry.remove(run.id);
    });
  }

  checkSchedule({ cron, timezone }: Pick<Schedule, 'cron' | 'timezone'>): void {
    const repeat = { pattern: cron, tz: timezone };
    try {
      if (defaultRepeatStrategy(Date.now(), repeat) === undefined) throw new Error('it never comes round');
    } catch (error) {
      throw new KakariError(
        `the schedule "${cron}" is not valid: ${messageOf(error)}`,
        'Give one such as "0 3 * * *"',
      );
    }
  }

  async addSchedule({ id, cron, timezone, spec, priority }: Schedule): Promise<void> {
    const repeat = { pattern: cron, tz: timezone };
    const opts = { removeOnComplete: FIRINGS_KEPT, removeOnFail: FIRINGS_KEPT, attempts: 5, backoff: 60_000 };
    const data = { format: RECORD_FORMAT, spec, priority };
    const queue = formatOf({ spec }) < 4 ? this.queues.schedules : this.queues.newSchedules;
    await this.guard(() => queue.upsertJobScheduler(id, repeat, { name: id, data, opts }));
  }

  async schedules(): Promise<Schedule[]> {
    const schedulers = await this.onScheduleQueues((queue) => queue.getJobSchedulers(0, -1, true));
    return schedulers
      .flat()
      .sort((a, b) => (a.next ?? 0) - (b.next ?? 0))
      .map(({ key, pattern, tz, next, template }) => ({
        id: key,
        cron: pattern!,
        timezone: tz!,
        priority: template!.data.priority,
        spec: template!.data.spec,
        next: next ? new Date(next).toISOString() : undefined,
      }));
  }

  async removeSchedule(id: string): Promise<void> {
    await this.onScheduleQueues((queue) => queue.removeJobScheduler(id));
  }

  workers(): Promise<WorkerInfo[]> {
    return this.guard(() => this.registry.workers());
  }

  async warnings(): Promise<string[]> {
    const info = await this.guard(() => this.connection.info());
    const policy = /^maxmemory_policy:(?!noeviction)(\S+)/m.exec(info)?.[1];
    return [
      ...(policy ? [`Redis may evict runs under maxmemory-policy ${policy}. Set it to noeviction.`] : []),
      ...(/^aof_enabled:0/m.test(info)
        ? ['Redis may forget runs when it restarts. Set appendonly to yes.']
        : []),
    ];
  }

  async openSource(options: SourceOptions): Promise<JobSource> {
    const onError = (error: unknown): void => options.onError(this.address.explain(error));
    return RedisSource.open(await this.address.connect({ forWorker: true }), { ...options, onError });
  }

  async close(): Promise<void> {
    await Promise.allSettled([this.flows, ...Object.values(this.queues)].map((each) => each.close()));
    this.connection.disconnect();
  }

  private onScheduleQueues<T>(action: (queue: Queue) => Promise<T>): Promise<T[]> {
    return this.guard(() => Promise.all([this.queues.schedules, this.queues.newSchedules].map(action)));
  }

  private async enqueue(id: string): Promise<void> {
    const run = await this.registry.get(id);
    if (!run || hasEnded(describeRun(run))) return;
    if (await this.queues[queueOf(run)].getJob(jobId(run, run.attempt, LAST_JOB))) return;
    await this.flows.add(flowOf(run));
  }

  /** The parent goes first, or losing its children would start it. A job that a worker holds stays. */
  private async removeJobs(run: RunRecord, attempt: number): Promise<void> {
    const queue = this.queues[queueOf(run)];
    const remove = (job: string): Promise<number> =>
      queue.remove(jobId(run, attempt, job), { removeChildren: false });
    await remove(LAST_JOB);
    await Promise.all(run.jobs.slice(0, -1).map(({ id }) => remove(id)));
  }

  private async guard<T>(action: () => Promise<T>): Promise<T> {
    try {
      return await action();
    } catch (error) {
      throw this.address.explain(error);
    }
  }
}
