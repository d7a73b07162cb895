/* What the service and the workers need of a queue. redis.ts and local.ts each provide it. */
import type { RunSpec } from '../runs/spec.js';
import type { JobStatus, RunRecord, Submission, RunTiming } from './run.js';
import type { SliceQueues } from './slices/slice-queue.js';

/** One solver: a worker process has one for each GPU, or for each job that it runs at a time. */
export interface WorkerInfo {
  readonly id: string;
  readonly host: string;
  readonly pid: number;
  readonly engine: string;
  readonly gpu: boolean;
  readonly started: string;
  readonly run?: string;
  readonly job?: string;
  /** Whether the job is another worker's, for whose SVM this one scores slices. */
  readonly helping?: boolean;
}

export interface Schedule {
  readonly id: string;
  readonly cron: string;
  readonly timezone: string;
  readonly priority: number;
  /** Its names are looked up afresh for each run. */
  readonly spec: RunSpec;
  readonly next?: string;
}

/** Where runs wait: Redis, or this process. */
export interface RunQueue {
  /** With no secret in it. */
  readonly location: string;
  /** Says whether the run is new. */
  add(run: Submission): Promise<boolean>;
  get(id: string): Promise<RunRecord | undefined>;
  /** The newest first. */
  list(limit: number): Promise<RunRecord[]>;
  cancel(run: RunRecord): Promise<void>;
  /** Starts the next attempt, in which the jobs given wait again with these statuses. */
  retry(run: RunRecord, waiting: Readonly<Record<string, JobStatus>>, timing: RunTiming): Promise<void>;
  remove(run: RunRecord): Promise<void>;
  /** Refuses a schedule that this queue cannot keep. */
  checkSchedule(schedule: Pick<Schedule, 'cron' | 'timezone'>): void;
  addSchedule(schedule: Schedule): Promise<void>;
  schedules(): Promise<Schedule[]>;
  removeSchedule(id: string): Promise<void>;
  workers(): Promise<WorkerInfo[]>;
  /** Settings of the server that could lose runs. */
  warnings(): Promise<string[]>;
  openSource(options: SourceOptions): Promise<JobSource>;
  close(): Promise<void>;
}

export interface SourceOptions {
  /** How long a silent worker keeps its job. */
  readonly lockMs: number;
  /** Submits a schedule's run. `occurrence` is the time that it was due. */
  onSchedule(schedule: Pick<Schedule, 'spec' | 'priority'>, occurrence: string): Promise<void>;
  onError(error: unknown): void;
}

/** A worker's side of the queue. */
export interface JobSource {
  readonly slices: SliceQueues;
  /** The run whose job `take` would give. */
  peek(gpu: boolean): Promise<{ readonly run: string; readonly priority: number } | undefined>;
  /** The next job that is due, if there is one. */
  take(gpu: boolean): Promise<Claim | undefined>;
  /** A worker is taken for dead unless it does this within each `lockMs`. */
  announce(worker: WorkerInfo): Promise<void>;
  withdraw(worker: string): Promise<void>;
  close(): Promise<void>;
}

/** A job that one worker holds, until it calls `complete`, `fail` or `handBack`. */
export interface Claim {
  readonly run: RunRecord;
  readonly job: string;
  /** Why the job must fail without being tried. */
  readonly failure?: string;
  /** Aborts when the job may have passed to another worker. */
  readonly lost: AbortSignal;
  /** Records the status if one is given, and says whether the job is still wanted. */
  report(status?: JobStatus): Promise<boolean>;
  complete(): Promise<void>;
  fail(cause: string): Promise<void>;
  handBack(): Promise<void>;
}
