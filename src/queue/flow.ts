/* A run as a BullMQ flow: its last job is the parent of the others. */
import type { FlowJob } from 'bullmq';
import { LAST_JOB } from '../runs/plan.js';
import { needsGpu } from '../runs/spec.js';
import { statusOf, type RunRecord } from './run.js';

export const QUEUES = { any: 'jobs', gpu: 'gpu-jobs', schedules: 'schedules' } as const;

/** The newest format of job that this version takes. A labelling is 2 and a run with an encoder 3, so that older workers leave them to others. */
export const JOB_FORMAT = 3;

/** The spec itself is in the registry, once for the whole run. */
export interface JobData {
  readonly format: number;
  readonly run: string;
  readonly submitted: string;
  readonly attempt: number;
  readonly job: string;
}

export function queueOf({ spec }: RunRecord): 'gpu' | 'any' {
  return needsGpu(spec) ? 'gpu' : 'any';
}

/** BullMQ ignores an id that it has seen, so each submission and each attempt has its own. */
export function jobId({ id, submitted }: RunRecord, attempt: number, job: string): string {
  return `${id}.${Date.parse(submitted).toString(36)}.${attempt}.${job}`;
}

/** The jobs of the current attempt that have yet to be done. */
export function flowOf(run: RunRecord): FlowJob {
  const { id, submitted, attempt, at } = run;
  const delay = at === undefined ? 0 : Math.max(0, Date.parse(at) - Date.now());
  const format = run.settings?.[0].encoder ? 3 : run.spec.kind === 'label' ? 2 : 1;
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
