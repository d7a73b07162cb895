/*
 * Jobs are fetched by hand, as BullMQ's manual describes, because a GPU's solver serves two queues
 * and may hold a job of only one at a time.
 */
import { randomUUID } from 'node:crypto';
import { Queue, UnrecoverableError, Worker, type Job } from 'bullmq';
import type { Redis } from 'ioredis';
import { KakariError } from '../base/errors.js';
import type { RunRecord } from './run.js';
import { JOB_FORMAT, QUEUES, runPriority, type JobData } from './flow.js';
import { RunRegistry, PREFIX } from './run-registry.js';
import type { Claim, JobSource, SourceOptions, WorkerInfo } from './queue.js';
import { RedisSliceQueues } from './slices/redis.js';

/** A job that has lost more workers than this is probably what kills them. */
const MOST_STALLS = 5;
/** How long a job in a newer format is left for a newer worker, before this one sees it again. */
const PASS_MS = 10_000;

export class RedisSource implements JobSource {
  readonly slices: RedisSliceQueues;
  private readonly registry: RunRegistry;
  private readonly any: Worker<JobData>;
  private readonly gpu: Worker<JobData>;
  private readonly schedules: Worker[];
  /** The GPU's queue, then the other, for looking ahead. */
  private readonly queues: Queue<JobData>[];

  private constructor(
    private readonly connection: Redis,
    private readonly options: SourceOptions,
  ) {
    const { lockMs, onError, onSchedule } = options;
    const common = { connection, prefix: PREFIX, lockDuration: lockMs, stalledInterval: lockMs / 2 };
    const open = (name: string): Worker<JobData> =>
      new Worker<JobData>(name, null, { ...common, maxStalledCount: MOST_STALLS }).on('error', onError);
    const fire = ({ data, opts, timestamp }: Job): Promise<void> =>
      onSchedule(data, new Date(opts.prevMillis ?? timestamp).toISOString());
    this.registry = new RunRegistry(connection);
    this.any = open(QUEUES.any);
    this.gpu = open(QUEUES.gpu);
    this.schedules = [QUEUES.schedules, QUEUES.newSchedules].map((name) =>
      new Worker(name, fire, common).on('error', onError).on('failed', (_, error) => onError(error)),
    );
    this.queues = [QUEUES.gpu, QUEUES.any].map((name) =>
      new Queue<JobData>(name, { connection, prefix: PREFIX }).on('error', onError),
    );
    this.slices = new RedisSliceQueues(connection, options);
  }

  static async open(connection: Redis, options: SourceOptions): Promise<RedisSource> {
    const source = new RedisSource(connection, options);
    await Promise.all([source.any.startStalledCheckTimer(), source.gpu.startStalledCheckTimer()]);
    return source;
  }

  async peek(gpu: boolean): ReturnType<JobSource['peek']> {
    for (const queue of this.queues.slice(gpu ? 0 : 1)) {
      // A delayed job that is due stays where it is until some worker asks for a job.
      const jobs = await queue.getJobs(['wait', 'prioritized', 'delayed'], 0, 0, true);
      const priorityOf = ({ opts }: Job): number => runPriority(opts.priority!);
      const [next] = jobs
        .filter((job) => job && job.timestamp + job.delay <= Date.now())
        .sort((a, b) => priorityOf(a) - priorityOf(b));
      if (next) return { run: next.data.run, priority: priorityOf(next) };
    }
    return undefined;
  }

  async take(gpu: boolean): Promise<Claim | undefined> {
    for (const worker of gpu ? [this.gpu, this.any] : [this.any]) {
      for (;;) {
        const token = randomUUID();
        const job = await worker.getNextJob(token, { block: false });
        if (!job) break;
        const claim = await this.consider(job, token);
        if (claim) return claim;
      }
    }
    return undefined;
  }

  announce(worker: WorkerInfo): Promise<void> {
    return this.registry.announce(worker, this.options.lockMs);
  }

  withdraw(worker: string): Promise<void> {
    return this.registry.withdraw(worker);
  }

  async close(): Promise<void> {
    const closing = Promise.allSettled([
      ...[this.any, this.gpu, ...this.schedules].map((worker) => worker.close(true)),
      ...[...this.queues, this.slices].map((each) => each.close()),
    ]);
    this.connection.disconnect();
    await closing;
  }

  private async consider(job: Job<JobData>, token: string): Promise<Claim | undefined> {
    const { format, run: id, attempt, submitted } = job.data;
    if (format > JOB_FORMAT) {
      this.options.onError(
        new KakariError(`run ${id} is in a newer format (${format})`, 'Upgrade this worker'),
      );
      await job.moveToDelayed(Date.now() + PASS_MS, token);
      return undefined;
    }
    const run = await this.registry.get(id);
    if (run?.attempt === attempt && run.submitted === submitted && !run.cancelled)
      return this.claim(run, job, token);
    await job.moveToFailed(new UnrecoverableError('cancelled'), token);
    return undefined;
  }

  private claim(run: RunRecord, job: Job<JobData>, token: string): Claim {
    const { lockMs, onError } = this.options;
    const lost = new AbortController();
    const lock = { key: `${job.queueQualifiedName}:${job.id}:lock`, token };
    const renew = async (): Promise<void> => {
      if ((await job.extendLock(token, lockMs)) !== 1) lost.abort();
    };
    const renewal = setInterval(() => void renew().catch(onError), lockMs / 4).unref();
    lost.signal.addEventListener('abort', () => clearInterval(renewal));
    const release = async (move: () => Promise<unknown>): Promise<void> => {
      clearInterval(renewal);
      await move();
    };
    return {
      run,
      job: job.data.job,
      failure:
        job.deferredFailure &&
        `it lost its worker ${job.stalledCounter} times. Check the workers' memory and logs.`,
      lost: lost.signal,
      report: async (status) => {
        const outcome = await this.registry.update(
          run,
          { statuses: status && { [job.data.job]: status } },
          lock,
        );
        if (outcome === 'lost') lost.abort();
        return outcome !== 'unwanted';
      },
      complete: () => release(() => job.moveToCompleted(null, token, false)),
      fail: (cause) => release(() => job.moveToFailed(new UnrecoverableError(cause), token)),
      handBack: () => release(() => job.moveToWait(token)),
    };
  }
}
