/* The queue when there is no Redis: this process holds the runs, and only its own workers take them. */
import { KakariError } from '../base/errors.js';
import { encodeRecord, getRecords, type Blobs } from '../store/blobs.js';
import { LAST_JOB } from '../runs/plan.js';
import { needsGpu } from '../runs/spec.js';
import { statusOf, type JobStatus, type RunRecord, type Submission, type RunTiming } from './run.js';
import type { Claim, JobSource, RunQueue, Schedule, SourceOptions, WorkerInfo } from './queue.js';
import { LocalSliceQueues } from './slices/local.js';

const keyOf = (id: string): string => `runs/${id}/run.json`;

export class LocalQueue implements RunQueue {
  readonly location = 'this machine';
  private readonly runs = new Map<string, RunRecord>();
  private readonly solvers = new Map<string, WorkerInfo>();
  private readonly held = new Set<string>();
  private readonly slices = new LocalSliceQueues();
  private saving: Promise<unknown> = Promise.resolve();

  private constructor(private readonly blobs?: Blobs) {}

  /** With `blobs`, runs are kept there and outlast the process. */
  static async open(blobs?: Blobs): Promise<LocalQueue> {
    const queue = new LocalQueue(blobs);
    if (!blobs) return queue;
    const keys = (await blobs.list('runs')).map(({ key }) => key).filter((key) => key.endsWith('/run.json'));
    const records = await getRecords<RunRecord>(blobs, keys);
    records.sort((a, b) => a.submitted.localeCompare(b.submitted));
    for (const record of records) queue.runs.set(record.id, record);
    return queue;
  }

  async add(run: Submission): Promise<boolean> {
    if (this.runs.has(run.id)) return false;
    await this.save({ ...run, attempt: 1, statuses: {} }).catch((error: unknown) => {
      this.runs.delete(run.id);
      throw error;
    });
    return true;
  }

  async get(id: string): Promise<RunRecord | undefined> {
    return this.runs.get(id);
  }

  async list(limit: number): Promise<RunRecord[]> {
    return [...this.runs.values()].reverse().slice(0, limit);
  }

  async cancel({ id }: RunRecord): Promise<void> {
    const run = this.runs.get(id);
    if (run) await this.save({ ...run, cancelled: new Date().toISOString() });
  }

  async retry(
    { id, attempt }: RunRecord,
    waiting: Readonly<Record<string, JobStatus>>,
    { at, priority }: RunTiming,
  ): Promise<void> {
    const run = this.runs.get(id);
    if (run?.attempt !== attempt) return;
    await this.save({
      ...run,
      at,
      priority,
      attempt: attempt + 1,
      cancelled: undefined,
      statuses: { ...run.statuses, ...waiting },
    });
  }

  async remove({ id }: RunRecord): Promise<void> {
    this.runs.delete(id);
    await this.saving;
  }

  checkSchedule(): void {
    throw new KakariError('a cron schedule needs Redis', 'Give --redis URL, or set KAKARI_REDIS_URL');
  }

  async addSchedule(): Promise<void> {
    this.checkSchedule();
  }

  async schedules(): Promise<Schedule[]> {
    return [];
  }

  async removeSchedule(): Promise<void> {}

  async workers(): Promise<WorkerInfo[]> {
    return [...this.solvers.values()];
  }

  async warnings(): Promise<string[]> {
    return [];
  }

  async openSource({ onError }: SourceOptions): Promise<JobSource> {
    return {
      slices: this.slices,
      peek: async (gpu) => {
        const run = this.next(gpu)?.run;
        return run && { run: run.id, priority: run.priority };
      },
      take: async (gpu) => {
        const next = this.next(gpu);
        return next && this.claim(next.run, next.job, onError);
      },
      announce: async (worker) => void this.solvers.set(worker.id, worker),
      withdraw: async (worker) => void this.solvers.delete(worker),
      close: () => this.close(),
    };
  }

  async close(): Promise<void> {
    await this.saving;
  }

  private next(gpu: boolean): { run: RunRecord; job: string } | undefined {
    const due = [...this.runs.values()]
      .filter(
        ({ cancelled, at, spec }) =>
          !cancelled && !(at && Date.parse(at) > Date.now()) && (gpu || !needsGpu(spec)),
      )
      .sort((a, b) => a.priority - b.priority);
    for (const run of due) {
      // A job that an earlier process left running is not held, and so is taken again.
      const open = run.jobs.filter(({ id }) => ['waiting', 'running'].includes(statusOf(run, id).state));
      const next = open.find(
        ({ id }) => !this.held.has(`${run.id}/${id}`) && (id !== LAST_JOB || open.length === 1),
      );
      if (next) return { run, job: next.id };
    }
    return undefined;
  }

  private claim(run: RunRecord, job: string, onError: SourceOptions['onError']): Claim {
    const key = `${run.id}/${job}`;
    this.held.add(key);
    const release = async (): Promise<void> => void this.held.delete(key);
    const report = async (status?: JobStatus): Promise<boolean> => {
      const now = this.runs.get(run.id);
      if (now?.attempt !== run.attempt || now.submitted !== run.submitted) return false;
      const updated = status ? { ...now, statuses: { ...now.statuses, [job]: status } } : now;
      // Progress alone is not worth a write, and a full disk must not hide the failure that it caused.
      if (status && status.state !== statusOf(now, job).state) await this.save(updated).catch(onError);
      else this.runs.set(run.id, updated);
      return !now.cancelled;
    };
    return {
      run,
      job,
      lost: new AbortController().signal,
      report,
      complete: release,
      fail: release,
      handBack: release,
    };
  }

  /** Writes go one after another, so that the latest is the one left. */
  private async save(run: RunRecord): Promise<void> {
    this.runs.set(run.id, run);
    const write = this.saving.then(() => this.blobs?.put(keyOf(run.id), encodeRecord(run)));
    this.saving = write.catch(() => undefined);
    await write;
  }
}
