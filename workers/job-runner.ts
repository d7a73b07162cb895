/* Runs one claimed job in the solver's process, reports on it, and completes it, fails it or hands it back. */
import { setTimeout as sleep } from 'node:timers/promises';
import { KakariError, messageOf } from '../src/base/errors.js';
import { UnreachableError } from '../src/store/errors.js';
import { LAST_JOB } from '../src/runs/plan.js';
import { ChildDied, type Child } from './child-process.js';
import type { Claim } from '../src/queue/queue.js';
import { statusOf, type JobStatus } from '../src/queue/run.js';
import type { Log } from './log.js';
import { Leading, type LeadingContext } from './sharing/leading.js';
import type { LeaderQuestion } from './sharing/messages.js';
import type { JobReply, SolverEvent, SolverRequest } from './solver.js';

const REPORT_MS = 200;
/** How long the solver has to save its checkpoint before it is killed, by the reason for stopping it. */
const GRACE_MS = { cancelled: 500, lost: 1000, stopping: 20_000 };
/** The waits before trying again, after the solver has died or the store has not answered. */
const RETRY_DELAYS_MS = [500, 5000];
const MOST_EPOCHS_KEPT = 200;

type StopReason = keyof typeof GRACE_MS;

export interface JobRunnerContext extends LeadingContext {
  readonly worker: string;
  readonly solver: Child<SolverRequest, SolverEvent>;
  readonly request: SolverRequest;
  /** Aborts when the worker is shutting down. */
  readonly stopping: AbortSignal;
  readonly log: Log;
}

export class JobRunner {
  private status: JobStatus;
  private readonly stop = new AbortController();
  private readonly finished = new AbortController();
  private readonly log: Log;
  private readonly leading: Leading;

  constructor(
    private readonly claim: Claim,
    private readonly context: JobRunnerContext,
  ) {
    const { run, job } = claim;
    const { done, starts, epochs, started = new Date().toISOString() } = statusOf(run, job);
    this.status = { state: 'running', done, starts: starts + 1, epochs, started, worker: context.worker };
    this.log = (entry) => context.log({ ...entry, run: run.id, job });
    this.leading = new Leading(
      run,
      job,
      context,
      this.log,
      (helpers) => (this.status = { ...this.status, helpers }),
    );
  }

  async run(): Promise<void> {
    const { claim, context, finished } = this;
    const causes: [AbortSignal, StopReason][] = [
      [context.stopping, 'stopping'],
      [claim.lost, 'lost'],
    ];
    for (const [signal, reason] of causes) {
      if (signal.aborted) this.interrupt(reason);
      signal.addEventListener('abort', () => this.interrupt(reason), { signal: finished.signal });
    }
    this.log({ level: 'info', event: 'started', starts: this.status.starts });
    void this.keepReporting();
    let reply: JobReply;
    try {
      reply = await this.solve().finally(() => finished.abort());
    } catch (error) {
      return this.stop.signal.aborted ? this.release(this.stop.signal.reason) : this.fail(error);
    }
    if (!(await this.end({ state: 'completed', done: 1, ended: new Date().toISOString(), ...reply }))) return;
    await claim.complete();
    this.log({ level: 'info', event: 'completed', accuracy: reply.accuracy, model: reply.result?.model });
  }

  private async solve(): Promise<JobReply> {
    const { solver, request } = this.context;
    const { signal } = this.stop;
    const failure = this.claim.failure || this.failedSiblings();
    if (failure) throw new KakariError(failure.replace(/\.$/, ''));
    for (let tries = 0; ; tries++) {
      try {
        return await solver
          .call<JobReply>(request, {
            signal,
            onEvent: (event) => this.onEvent(event),
            onQuestion: (question: LeaderQuestion) => this.leading.answer(question),
          })
          .finally(() => this.leading.close());
      } catch (error) {
        const transient = error instanceof ChildDied || error instanceof UnreachableError;
        if (!transient || signal.aborted || tries === RETRY_DELAYS_MS.length) throw error;
        this.log({ level: 'warn', event: 'retrying', error: messageOf(error) });
        await sleep(RETRY_DELAYS_MS[tries], undefined, { signal });
        // This waits while Redis is out of reach too, so that a worker who is cut off keeps its tries.
        if (error instanceof UnreachableError) await this.claim.report().catch(() => undefined);
      }
    }
  }

  private failedSiblings(): string | undefined {
    const { run, job } = this.claim;
    if (job !== LAST_JOB) return undefined;
    const [first, ...others] = run.jobs.filter(
      ({ id }) => id !== job && statusOf(run, id).state === 'failed',
    );
    const more = others.length > 0 ? ` (and ${others.length} more)` : '';
    return first && `${first.label}${more} failed: ${statusOf(run, first.id).error}`;
  }

  private onEvent(event: SolverEvent): void {
    const { status } = this;
    if ('progress' in event) {
      this.status = { ...status, ...event.progress, done: Math.max(status.done, event.progress.done) };
    } else if ('epoch' in event) {
      const { role, epoch } = event.epoch;
      // Epochs since the last checkpoint are done again after a crash.
      const earlier = status.epochs.filter((each) => each.role !== role || each.epoch < epoch);
      if (role.endsWith('links'))
        this.status = { ...status, epochs: [...earlier, event.epoch].slice(-MOST_EPOCHS_KEPT) };
      this.log({ level: 'info', event: 'epoch', ...event.epoch });
    } else if ('trial' in event) {
      this.status = { ...status, engine: event.engine };
      this.log({ level: 'info', event: 'trial', outcome: event.trial });
    } else {
      this.status = { ...status, ...event };
      if ('resumed' in event) this.log({ level: 'info', event: 'resumed', ...event.resumed });
      else if ('forecast' in event) this.log({ level: 'info', event: 'forecast', ...event.forecast });
      else
        this.log({ level: 'info', event: 'solving', engine: event.engine, solver: this.context.solver.pid });
    }
  }

  private async keepReporting(): Promise<void> {
    let reported: JobStatus | undefined;
    while (!this.finished.signal.aborted && !this.claim.lost.aborted) {
      const { status } = this;
      try {
        if (!(await this.claim.report(status === reported ? undefined : status))) this.interrupt('cancelled');
        reported = status;
      } catch (error) {
        this.log({ level: 'warn', event: 'unreported', error: messageOf(error) });
      }
      await sleep(REPORT_MS, undefined, { ref: false });
    }
  }

  private interrupt(reason: StopReason): void {
    if (this.finished.signal.aborted) return;
    this.stop.abort(reason);
    const timer = setTimeout(() => this.context.solver.kill(), GRACE_MS[reason]);
    this.finished.signal.addEventListener('abort', () => clearTimeout(timer));
  }

  private async release(reason: StopReason): Promise<void> {
    if (!(await this.end({ state: 'waiting' }))) return;
    await (reason === 'stopping' ? this.claim.handBack() : this.claim.fail('cancelled'));
    this.log({ level: 'info', event: reason === 'stopping' ? 'handed back' : 'cancelled' });
  }

  private async fail(fault: unknown): Promise<void> {
    // After a fault of our own, nothing in the solver's process can be trusted.
    if (!(fault instanceof KakariError)) this.context.solver.kill();
    const error = fault instanceof KakariError ? fault.message : `unexpected error: ${messageOf(fault)}`;
    if (!(await this.end({ state: 'failed', ended: new Date().toISOString(), error }))) return;
    await this.claim.fail(error);
    this.log({ level: 'error', event: 'failed', error });
  }

  /**
   * Says whether the job is still this worker's to end. The last job acts on these statuses, so this
   * one is written even if that takes until Redis has room.
   */
  private async end(changes: Partial<JobStatus>): Promise<boolean> {
    const status = { ...this.status, secondsLeft: undefined, ...changes };
    while (!this.claim.lost.aborted) {
      try {
        await this.claim.report(status);
        if (!this.claim.lost.aborted) return true;
      } catch (error) {
        if (this.context.stopping.aborted) throw error;
        this.log({ level: 'warn', event: 'unreported', error: messageOf(error) });
        await sleep(RETRY_DELAYS_MS[1]);
      }
    }
    this.log({ level: 'warn', event: 'lost' });
    return false;
  }
}
