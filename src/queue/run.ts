/* What is kept of a run, and what users are shown of it. */
import type { Scores } from '../model/scores.js';
import type { Settings } from '../model/settings.js';
import { LAST_JOB, type Plan } from '../runs/plan.js';
import { shardId, type Shard } from '../runs/label/shards.js';
import { accuracyOf, type RunResults } from '../runs/result-tables.js';
import type { PreparedRun, RunSpec } from '../runs/spec.js';
import type { Forecast } from '../training/forecast.js';
import type { EpochEvent } from '../training/train.js';

export const RUN_STATES = ['scheduled', 'waiting', 'running', 'completed', 'failed', 'cancelled'] as const;
export type RunState = (typeof RUN_STATES)[number];

export interface RunResult extends RunResults {
  /** The published model, as `NAME@VERSION`. */
  readonly model?: string;
  /** The model's, on the dev corpus. */
  readonly scores?: Scores;
  readonly exports?: readonly string[];
  /** Whether out-of-fold parses were kept. */
  readonly parses?: boolean;
  /** Of a labelling. The notes say what the user should know of how the input was read. */
  readonly labelled?: { readonly sentences: number; readonly notes: readonly string[] };
}

/** A worker that scores slices of a job's SVM. */
export interface HelperStatus {
  readonly worker: string;
  readonly engine: string;
  /** How many of its slices have been used. */
  readonly slices: number;
  /** Whether it is helping now. */
  readonly active: boolean;
}

export interface JobStatus {
  readonly state: 'waiting' | 'running' | 'completed' | 'failed' | 'cancelled';
  /** From 0 to 1. */
  readonly done: number;
  /** How many times a worker has taken it up. */
  readonly starts: number;
  readonly epochs: readonly EpochEvent[];
  readonly role?: string;
  readonly epoch?: number;
  readonly secondsLeft?: number;
  /** What its worker expected to take, with no helper. */
  readonly forecast?: Forecast;
  /** Where the latest start went on from a checkpoint. */
  readonly resumed?: { readonly role?: string; readonly epoch: number };
  readonly worker?: string;
  readonly engine?: string;
  /** Since the latest start. */
  readonly helpers?: readonly HelperStatus[];
  readonly started?: string;
  readonly ended?: string;
  /** A trial's best dependency accuracy. */
  readonly accuracy?: number;
  readonly error?: string;
  /** Only the last job has one. */
  readonly result?: RunResult;
}

export const NOT_STARTED: JobStatus = { state: 'waiting', done: 0, starts: 0, epochs: [] };

export interface RunTiming {
  /** No job starts before this time. */
  readonly at?: string;
  readonly priority: number;
}

export interface PlannedJob {
  readonly id: string;
  readonly label: string;
  /** Its rough share of the time. */
  readonly weight: number;
  /** What it labels. */
  readonly shard?: Shard;
}

export interface Submission extends RunTiming {
  readonly id: string;
  readonly spec: RunSpec;
  readonly submitted: string;
  /** Each candidate's, with the defaults of the day filled in. */
  readonly settings?: readonly Settings[];
  /** Settled when it is submitted, since the model's bytes depend on it. */
  readonly sharing?: PreparedRun['sharing'];
  /** The last is `LAST_JOB`. */
  readonly jobs: readonly PlannedJob[];
}

export interface RunRecord extends Submission {
  /** From 1. A retry raises it, which disowns any job of an earlier attempt. */
  readonly attempt: number;
  /** When it was cancelled. */
  readonly cancelled?: string;
  readonly statuses: Readonly<Record<string, JobStatus>>;
}

export interface RunSummary extends Pick<Submission, 'id' | 'submitted' | 'at' | 'priority'> {
  readonly kind: RunSpec['kind'];
  readonly name?: string;
  readonly state: RunState;
  /** From 0 to 1. */
  readonly done: number;
  readonly secondsLeft?: number;
  readonly jobCount: number;
  readonly jobsCompleted: number;
  readonly started?: string;
  readonly ended?: string;
  readonly error?: string;
  readonly model?: string;
  /** Dependency accuracy: pooled over folds, the winner's, or on the dev corpus. */
  readonly accuracy?: number;
}

export interface Job extends Omit<JobStatus, 'result'> {
  readonly id: string;
  readonly label: string;
}

export interface Run extends RunSummary {
  readonly spec: RunSpec;
  readonly jobs: readonly Job[];
  readonly result?: RunResult;
}

export function jobsOf({ jobs, final, definition }: Plan): Submission['jobs'] {
  let last = final ? { label: 'final model', weight: 1 } : { label: 'report', weight: 0.01 };
  if (definition.kind === 'train')
    last =
      jobs.at(-1)?.kind === 'member' ? { label: 'committee', weight: 0.3 } : { label: 'training', weight: 1 };
  return [...jobs.map(({ id, label }) => ({ id, label, weight: 1 })), { id: LAST_JOB, ...last }];
}

export function jobsOfShards(shards: readonly Shard[]): Submission['jobs'] {
  const sizes = shards.map(({ start, end }) => end - start + 1);
  const largest = Math.max(...sizes);
  const jobs = shards.map((shard, index) => ({
    id: shardId(index),
    label: `shard ${index + 1}`,
    weight: sizes[index] / largest,
    shard,
  }));
  return [...jobs, { id: LAST_JOB, label: 'report', weight: 0.01 }];
}

export function hasEnded({ state }: Pick<RunSummary, 'state'>): boolean {
  return state === 'completed' || state === 'failed' || state === 'cancelled';
}

export function statusOf({ statuses }: RunRecord, job: string): JobStatus {
  return statuses[job] ?? NOT_STARTED;
}

/** A job whose worker is not among the `living` is shown as waiting, which it is about to be. */
export function describeRun(record: RunRecord, living?: ReadonlySet<string>): Run {
  const { id, spec, submitted, at, priority } = record;
  const last = statusOf(record, LAST_JOB);
  const cancelled = last.state === 'completed' ? undefined : record.cancelled;
  const jobs = record.jobs.map(({ id, label }): Job => {
    const { result, ...status } = statusOf(record, id);
    const orphaned = status.state === 'running' && living?.has(status.worker!) === false;
    if (status.state !== 'waiting' && !orphaned) return { id, label, ...status };
    const state = cancelled ? 'cancelled' : 'waiting';
    return { id, label, ...status, state, secondsLeft: undefined, helpers: undefined };
  });
  const weigh = (share: (job: Job) => number): number =>
    jobs.reduce((sum, job, index) => sum + share(job) * record.jobs[index].weight, 0);
  const state = cancelled ? 'cancelled' : stateOf(last, jobs, at);
  return {
    id,
    kind: spec.kind,
    name: spec.name,
    state,
    done: weigh(({ done }) => done) / weigh(() => 1),
    secondsLeft: state === 'running' ? timeLeft(jobs, record) : undefined,
    jobCount: jobs.length,
    jobsCompleted: jobs.filter((job) => job.state === 'completed').length,
    priority,
    submitted,
    at,
    started: jobs.flatMap(({ started }) => started ?? []).sort()[0],
    ended: hasEnded({ state }) ? (cancelled ?? last.ended) : undefined,
    error: state === 'failed' ? last.error : undefined,
    model: last.result?.model,
    accuracy: last.result && (accuracyOf(last.result)?.value ?? last.result.scores?.dependency.accuracy),
    spec,
    jobs,
    result: last.result,
  };
}

export function summaryOf({ spec, jobs, result, ...summary }: Run): RunSummary {
  return summary;
}

function stateOf(last: JobStatus, jobs: readonly Job[], at?: string): RunState {
  if (last.state === 'completed' || last.state === 'failed') return last.state;
  if (jobs.some(({ state }) => state === 'running')) return 'running';
  return at !== undefined && Date.parse(at) > Date.now() ? 'scheduled' : 'waiting';
}

/** Supposes that the workers now on the run stay on it, and that jobs to come go at the pace of those so far. */
function timeLeft(jobs: readonly Job[], record: RunRecord): number | undefined {
  const paces = jobs.flatMap(({ state, started, ended, done, secondsLeft, starts }, index) => {
    const { weight } = record.jobs[index];
    if (state === 'completed' && starts === 1)
      return (Date.parse(ended!) - Date.parse(started!)) / 1000 / weight;
    return state === 'running' && secondsLeft !== undefined && done < 1
      ? secondsLeft / (1 - done) / weight
      : [];
  });
  if (paces.length === 0) return undefined;
  const pace = paces.reduce((sum, each) => sum + each, 0) / paces.length;
  const left = jobs.map(({ state, done, secondsLeft }, index) =>
    state === 'completed' || state === 'failed'
      ? 0
      : (secondsLeft ?? (1 - done) * pace * record.jobs[index].weight),
  );
  const lastJob = left.pop()!;
  const workers = jobs.filter(({ state }) => state === 'running').length;
  return lastJob + Math.max(0, ...left, left.reduce((sum, each) => sum + each, 0) / workers);
}
