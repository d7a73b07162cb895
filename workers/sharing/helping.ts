/* When an idle solver helps with another worker's SVM, and its work while it does. */
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../src/base/errors.js';
import { JOB_FORMAT } from '../../src/queue/flow.js';
import type { Claim, JobSource } from '../../src/queue/queue.js';
import type { HelperQueue, Offer, SliceJob } from '../../src/queue/slices/slice-queue.js';
import type { Log } from '../log.js';

const RENEW_MS = 200;
/** Where a waiting job and an SVM have the same priority, a helper stays this long between two jobs. */
const TURN_MS = 10_000;
/** How long a worker leaves alone an SVM that it could not help with. */
const AVOID_MS = 60_000;

/** What helping needs of a worker's solver. */
export interface HelpingSolver {
  readonly worker: string;
  readonly gpu: boolean;
  /** Opens the engine that the run asks for, and describes it. */
  open(offer: Offer): Promise<string>;
  score(offer: Offer, slice: SliceJob): Promise<Float64Array | undefined>;
  /** Ends the solver's process, which frees the problem. */
  kill(): void;
  /** Tells the queue what the worker is helping with, or that it is idle. */
  show(offer?: Offer): void;
}

export class Helping {
  private readonly avoided = new Map<string, number>();

  constructor(
    private readonly solver: HelpingSolver,
    private readonly source: JobSource,
    private readonly stopping: AbortSignal,
    private readonly log: Log,
  ) {}

  /** Helps for as long as there is an SVM that comes before the waiting jobs. Gives the next job, if there is one. */
  async untilJob(): Promise<Claim | undefined> {
    const offer = await this.mostUrgent();
    if (!offer) return this.source.take(this.solver.gpu);
    return (await this.jobBefore(offer, false)) ?? this.help(offer);
  }

  private async mostUrgent(): Promise<Offer | undefined> {
    for (const [id, until] of this.avoided) if (until < performance.now()) this.avoided.delete(id);
    return (await this.source.slices.offers())
      .filter(
        ({ id, format, gpu }) => format <= JOB_FORMAT && (this.solver.gpu || !gpu) && !this.avoided.has(id),
      )
      .sort((a, b) => a.priority - b.priority || a.helpers - b.helpers)[0];
  }

  /** A job of the same run always goes first: whole folds side by side lose nothing to sharing. */
  private async jobBefore({ run, priority }: Offer, hadTurn: boolean): Promise<Claim | undefined> {
    const { source, solver } = this;
    const next = await source.peek(solver.gpu);
    const isFirst =
      next && (next.run === run || next.priority < priority || (next.priority === priority && hadTurn));
    return isFirst ? source.take(solver.gpu) : undefined;
  }

  private async help(offer: Offer): Promise<Claim | undefined> {
    const { solver, source, stopping } = this;
    const engine = await solver.open(offer).catch((error: unknown) => this.avoid(offer, error));
    const queue = engine && (await source.slices.join(offer, { worker: solver.worker, engine }));
    if (!queue) return undefined;
    const { run, job } = offer;
    this.log({ level: 'info', event: 'helping', run, job, engine });
    solver.show(offer);
    const started = performance.now();
    const leaving = new AbortController();
    const work = { slices: 0, scoring: 0 };
    const leave = (): void => {
      if (!leaving.signal.aborted && work.slices > 0) solver.kill();
      leaving.abort();
    };
    stopping.addEventListener('abort', leave, { signal: leaving.signal });
    void this.scoreSlices(offer, queue, work, leaving.signal).catch((error: unknown) => {
      if (!leaving.signal.aborted) this.avoid(offer, error);
      leave();
    });
    try {
      while (!leaving.signal.aborted && !stopping.aborted && (await queue.renew())) {
        const claim = await this.jobBefore(offer, performance.now() - started > TURN_MS);
        if (claim) return claim;
        await sleep(RENEW_MS, undefined, { signal: leaving.signal }).catch(() => undefined);
      }
      return undefined;
    } finally {
      leave();
      solver.show();
      this.log({
        level: 'info',
        event: 'helped',
        run,
        job,
        seconds: (performance.now() - started) / 1000,
        ...work,
      });
      // Otherwise its place lapses by itself.
      await queue.close().catch(() => undefined);
    }
  }

  private async scoreSlices(
    offer: Offer,
    queue: HelperQueue,
    work: { slices: number; scoring: number },
    leaving: AbortSignal,
  ): Promise<void> {
    while (!leaving.aborted) {
      const claim = await queue.take();
      if (!claim) continue;
      if (leaving.aborted) return claim.complete();
      const started = performance.now();
      let scores: Float64Array | undefined;
      try {
        work.slices++;
        scores = await this.solver.score(offer, claim.slice);
        work.scoring += (performance.now() - started) / 1000;
      } finally {
        void claim.complete(scores);
      }
    }
  }

  private avoid({ id, run, job }: Offer, error: unknown): undefined {
    this.avoided.set(id, performance.now() + AVOID_MS);
    this.log({ level: 'warn', event: 'warning', run, job, message: `cannot help: ${messageOf(error)}` });
  }
}
