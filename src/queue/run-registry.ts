/*
 * Runs as Redis holds them, beside BullMQ's jobs. `kakari:run:ID` is a hash of `run` (the
 * submission), `attempt`, `cancelled`, and `job:JOB` for each status. `kakari:runs` orders the ids.
 */
import type { Redis } from 'ioredis';
import { decodeRecord, encodeRecord } from '../store/blobs.js';
import type { JobStatus, RunRecord, Submission } from './run.js';
import type { WorkerInfo } from './queue.js';

export const PREFIX = 'kakari';
const RUNS = `${PREFIX}:runs`;
const WORKERS = `${PREFIX}:workers`;
const runKey = (id: string): string => `${PREFIX}:run:${id}`;
const workerKey = (id: string): string => `${PREFIX}:worker:${id}`;

const CREATE = `
  if redis.call('HSETNX', KEYS[1], 'run', ARGV[2]) == 0 then return 0 end
  redis.call('HSET', KEYS[1], 'attempt', 1)
  redis.call('ZADD', KEYS[2], ARGV[3], ARGV[1])
  return 1`;

/**
 * Sets fields unless the attempt is over, and gives 1 if the run is still wanted. An empty value deletes.
 * A run that was removed and submitted again is back at attempt 1, so the time must match as well.
 * With a third key, a job's lock, it gives -1 unless the writer still holds that.
 */
const UPDATE = `
  if redis.call('HGET', KEYS[1], 'attempt') ~= ARGV[1] then return 0 end
  if tonumber(redis.call('ZSCORE', KEYS[2], ARGV[2])) ~= tonumber(ARGV[3]) then return 0 end
  if KEYS[3] and redis.call('GET', KEYS[3]) ~= ARGV[4] then return -1 end
  for at = 5, #ARGV, 2 do
    if ARGV[at + 1] == '' then redis.call('HDEL', KEYS[1], ARGV[at])
    else redis.call('HSET', KEYS[1], ARGV[at], ARGV[at + 1]) end
  end
  return 1 - redis.call('HEXISTS', KEYS[1], 'cancelled')`;

export interface Changes {
  /** The submission, encoded. */
  readonly run?: string;
  readonly attempt?: number;
  /** Empty to take a cancellation back. */
  readonly cancelled?: string;
  readonly statuses?: Readonly<Record<string, JobStatus>>;
}

export class RunRegistry {
  constructor(private readonly redis: Redis) {}

  async create(run: Submission): Promise<boolean> {
    const record = Buffer.from(encodeRecord(run));
    return (
      (await this.redis.eval(CREATE, 2, runKey(run.id), RUNS, run.id, record, Date.parse(run.submitted))) ===
      1
    );
  }

  async get(id: string): Promise<RunRecord | undefined> {
    const { run, attempt, cancelled, ...jobs } = await this.redis.hgetall(runKey(id));
    if (!run) return undefined;
    const statuses = Object.entries(jobs).map(([field, json]) => [
      field.slice('job:'.length),
      JSON.parse(json),
    ]);
    const submission = decodeRecord<Submission>(run, `run ${id}`);
    return { ...submission, attempt: Number(attempt), cancelled, statuses: Object.fromEntries(statuses) };
  }

  async list(limit: number): Promise<RunRecord[]> {
    const ids = await this.redis.zrevrange(RUNS, 0, Number.isFinite(limit) ? limit - 1 : -1);
    return (await Promise.all(ids.map((id) => this.get(id)))).filter((run) => run !== undefined);
  }

  /**
   * Says whether this attempt of the run is still wanted. A worker gives its job's lock: what it sent
   * while it was cut off may arrive after the job has passed to another, and must then change nothing.
   */
  async update(
    { id, attempt, submitted }: Pick<RunRecord, 'id' | 'attempt' | 'submitted'>,
    { statuses = {}, ...fields }: Changes,
    lock?: { readonly key: string; readonly token: string },
  ): Promise<'wanted' | 'unwanted' | 'lost'> {
    const keys = [runKey(id), RUNS, ...(lock ? [lock.key] : [])];
    const jobs = Object.entries(statuses).flatMap(([job, status]) => [`job:${job}`, JSON.stringify(status)]);
    const args = [
      attempt,
      id,
      Date.parse(submitted),
      lock?.token ?? '',
      ...Object.entries(fields).flat(),
      ...jobs,
    ];
    const reply = await this.redis.eval(UPDATE, keys.length, ...keys, ...args);
    return reply === 1 ? 'wanted' : reply === 0 ? 'unwanted' : 'lost';
  }

  async remove(id: string): Promise<void> {
    await this.redis.multi().del(runKey(id)).zrem(RUNS, id).exec();
  }

  async announce(worker: WorkerInfo, forMs: number): Promise<void> {
    await this.redis
      .multi()
      .set(workerKey(worker.id), JSON.stringify(worker), 'PX', forMs)
      .sadd(WORKERS, worker.id)
      .exec();
  }

  async withdraw(id: string): Promise<void> {
    await this.redis.multi().del(workerKey(id)).srem(WORKERS, id).exec();
  }

  async workers(): Promise<WorkerInfo[]> {
    const ids = (await this.redis.smembers(WORKERS)).sort();
    const found = ids.length > 0 ? await this.redis.mget(ids.map(workerKey)) : [];
    const dead = ids.filter((_, index) => found[index] === null);
    if (dead.length > 0) await this.redis.srem(WORKERS, dead);
    return found.flatMap((json) => (json === null ? [] : [JSON.parse(json)]));
  }
}
