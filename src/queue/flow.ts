/* A run as a BullMQ flow: its last job is the parent of the others. */
import type { FlowJob } from 'bullmq';
import { isRanker, type Settings } from '../model/settings.js';
import { LAST_JOB } from '../runs/plan.js';
import { needsGpu } from '../runs/spec.js';
import type { TrainOptions } from '../training/options/schema.js';
import { statusOf, type RunRecord } from './run.js';

/** Older workers fire any schedule that they find, so one in the newest format has a queue that they do not know. */
export const QUEUES = {
  any: 'jobs',
  gpu: 'gpu-jobs',
  schedules: 'schedules',
  newSchedules: 'schedules-4',
} as const;

/** The newest format of job that this version takes. */
export const JOB_FORMAT = 4;

/** The spec itself is in the registry, once for the whole run. */
export interface JobData {
  readonly format: number;
  readonly run: string;
  readonly submitted: string;
  readonly attempt: number;
  readonly job: string;
}

/** Whether it has anything that came with the students. */
function isOfStudents(options: Settings | TrainOptions): boolean {
  if ('preset' in options && options.preset !== undefined && options.preset !== 'fast') return true;
  return [options, ...(options.members ?? [])].some((each) => isRanker(each) || each.features === 'lexical');
}

/** The oldest format that fits the run. A worker leaves a job in a newer one to others. */
export function formatOf({
  spec,
  settings,
  sharing,
}: Pick<RunRecord, 'spec' | 'settings' | 'sharing'>): number {
  const { spread, labels, parse } = spec;
  if (sharing || (spread ?? labels ?? parse?.syntax ?? parse?.probabilities) !== undefined) return 4;
  if (parse?.output === 'bunsetsu' || spec.grid?.features?.includes('lexical')) return 4;
  if ((settings ?? [spec.options ?? {}]).some(isOfStudents)) return 4;
  return settings?.[0].encoder ? 3 : spec.kind === 'label' ? 2 : 1;
}

export function queueOf({ spec }: RunRecord): 'gpu' | 'any' {
  return needsGpu(spec) ? 'gpu' : 'any';
}

/** The priority of a job's run, from the job's own. */
export function runPriority(jobPriority: number): number {
  return Math.ceil(jobPriority / 2);
}

/** BullMQ ignores an id that it has seen, so each submission and each attempt has its own. */
export function jobId({ id, submitted }: RunRecord, attempt: number, job: string): string {
  return `${id}.${Date.parse(submitted).toString(36)}.${attempt}.${job}`;
}

/** The jobs of the current attempt that have yet to be done. */
export function flowOf(run: RunRecord): FlowJob {
  const { id, submitted, attempt, at } = run;
  const delay = at === undefined ? 0 : Math.max(0, Date.parse(at) - Date.now());
  const format = formatOf(run);
  const node = (job: string, opts: FlowJob['opts']): FlowJob => ({
    name: `${id} ${job}`,
    queueName: QUEUES[queueOf(run)],
    data: { format, run: id, submitted, attempt, job } satisfies JobData,
    opts: { jobId: jobId(run, attempt, job), priority: 2 * run.priority, ...opts },
  });
  const children = run.jobs
    .filter((job) => job.id !== LAST_JOB && statusOf(run, job.id).state !== 'completed')
    // The others go on when one fails, and the parent then fails with its cause.
    .map((job) => node(job.id, { delay, ignoreDependencyOnFailure: true }));
  if (children.length === 0) return node(LAST_JOB, { delay });
  // A run that is nearly done goes ahead of those of its priority that came later.
  return { ...node(LAST_JOB, { priority: 2 * run.priority - 1 }), children };
}
