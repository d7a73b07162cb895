/*
 * The worker's side of a leader: it cuts rounds into slices, queues them for the helpers, and tells the
 * solver what has come back and what to score itself. If the queue or the store fails, the solver scores all.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import { SLICE_UNIT, type Delivery, type Need, type Round } from '../../src/learners/svm/shared/team.js';
import type { ScoredSlice, Slice } from '../../src/learners/svm/shared/team.js';
import type { SharedFiles } from '../../src/queue/slices/shared-files.js';
import type { Helper, LeaderQueue, SliceJob, SliceResult } from '../../src/queue/slices/slice-queue.js';
import { inGroups } from '../../src/store/blobs.js';

const RENEW_MS = 100;
const POLL_MS = 2;
/** With nothing else to do, the leader waits for a slice as long as it would take over one, and this much more. */
const PATIENCE_MS = 100;
/** A queue that takes longer to answer is done without until it has. */
const ANSWER_MS = 250;
const STORE_RETRY_MS = 5000;
/** So that workers of different speeds end a round together. */
const SLICES_FOR_EACH = 2;
const LONGEST_SLICE = 16 * SLICE_UNIT;

export interface DispatcherEvents {
  onHelpers(helpers: readonly Helper[]): void;
  /** A helper's slice came in time to be used. */
  onScored(worker: string): void;
  onError(error: unknown): void;
}

export class Dispatcher {
  readonly counts = {
    rounds: 0,
    scores: 0,
    ownSlices: 0,
    helpersSlices: 0,
    rescored: 0,
    roundBytes: 0,
    scoreBytes: 0,
  };
  private helpers = 0;
  private hasProblem = false;
  /** In order: those that the solver has no scores for, and has not been told to score. */
  private slices: { readonly job: SliceJob; isQueued: boolean }[] = [];
  private scored: ScoredSlice[] = [];
  /** The rounds of this series that are not in the store yet, and the series that have some there. */
  private unsaved: Round[] = [];
  private readonly savedSeries = new Set<number>();
  private series = 0;
  private flushing?: Promise<void>;
  private retryAt = 0;
  private isQueueAway = false;
  private isClosed = false;

  constructor(
    private readonly queue: LeaderQueue,
    private readonly files: SharedFiles,
    private readonly events: DispatcherEvents,
  ) {
    void this.keepRenewing();
  }

  /** Nothing goes into the store until there is a helper to read it. */
  get wantsProblem(): boolean {
    return this.helpers > 0 && !this.hasProblem && performance.now() >= this.retryAt;
  }

  problemSaved(error?: unknown): void {
    this.hasProblem = error === undefined;
    if (this.hasProblem) this.flush();
    else this.storeFailed(error);
  }

  send(round: Round): void {
    const { number, first, examples } = round;
    if (number === first) [this.series, this.unsaved] = [first, []];
    this.unsaved.push(round);
    this.counts.rounds++;
    this.counts.scores += examples.length;
    const share = examples.length / (SLICES_FOR_EACH * (this.helpers + 1));
    const size = Math.min(LONGEST_SLICE, SLICE_UNIT * Math.ceil(share / SLICE_UNIT));
    for (let start = 0; start < examples.length; start += size) {
      const end = Math.min(start + size, examples.length);
      this.slices.push({ job: { round: number, first, start, end }, isQueued: false });
    }
    this.flush();
  }

  /** The solver needs the first slice that is still listed. */
  async next({ round, at, sliceMs }: Need): Promise<Delivery> {
    const deadline = performance.now() + sliceMs + PATIENCE_MS;
    const needed = (): (typeof this.slices)[number] | undefined => this.find({ round, start: at });
    for (let polls = 0; !this.isClosed; polls++) {
      if (needed()?.isQueued)
        await this.ask(async () => (await this.queue.collect()).forEach((each) => this.receive(each)));
      if (needed()?.isQueued && !this.firstHeld()) await this.ask(() => this.takeBack());
      if (!needed()) return this.deliver();
      const held = this.firstHeld();
      if (held) return this.deliver(held.job);
      if (this.helpers === 0 || this.isQueueAway || performance.now() > deadline) {
        this.counts.rescored++;
        return this.deliver(needed()!.job);
      }
      await sleep(Math.min(polls + 1, 5) * POLL_MS);
    }
    throw new Error('the sharing has ended');
  }

  async close(): Promise<void> {
    this.isClosed = true;
    const closing = this.queue.close().catch(this.events.onError);
    await this.flushing;
    await this.files.remove().catch(this.events.onError);
    await Promise.race([closing, sleep(ANSWER_MS, undefined, { ref: false })]);
  }

  private find({ round, start }: Pick<Slice, 'round' | 'start'>): (typeof this.slices)[number] | undefined {
    return this.slices.find(({ job }) => job.round === round && job.start === start);
  }

  private firstHeld(): (typeof this.slices)[number] | undefined {
    return this.slices.find(({ isQueued }) => !isQueued);
  }

  private deliver(slice?: SliceJob): Delivery {
    const { scored } = this;
    this.scored = [];
    this.slices = this.slices.filter(({ job }) => job !== slice);
    if (slice) this.counts.ownSlices++;
    return { scored, slice };
  }

  private receive({ slice, worker, scores }: SliceResult): void {
    const found = this.find(slice);
    if (!found) return;
    if (scores?.length !== found.job.end - found.job.start || !scores.every(Number.isFinite)) {
      found.isQueued = false;
      return;
    }
    this.slices = this.slices.filter((each) => each !== found);
    this.scored.push({ ...found.job, scores });
    this.counts.helpersSlices++;
    this.counts.scoreBytes += scores.byteLength;
    this.events.onScored(worker);
  }

  /** The leader takes its turn at the head of the queue, as a helper does. */
  private async takeBack(): Promise<void> {
    for (let slice; (slice = await this.queue.take());) {
      const found = this.find(slice);
      if (found) return void (found.isQueued = false);
    }
  }

  private async ask(action: () => Promise<void>): Promise<void> {
    if (this.isQueueAway) return;
    const answered = new AbortController();
    const answer = action().catch(this.events.onError);
    void answer.then(() => answered.abort());
    await sleep(ANSWER_MS, undefined, { signal: answered.signal }).catch(() => undefined);
    this.isQueueAway = !answered.signal.aborted;
    void answer.then(() => (this.isQueueAway = false));
  }

  private async keepRenewing(): Promise<void> {
    for (; !this.isClosed; await sleep(RENEW_MS, undefined, { ref: false })) {
      const helpers = await this.queue.renew().catch((error: unknown) => (this.events.onError(error), []));
      if (this.isClosed) return;
      this.helpers = helpers.length;
      this.events.onHelpers(helpers);
      this.flush();
    }
  }

  private flush(): void {
    const isReady = this.helpers > 0 && this.hasProblem && performance.now() >= this.retryAt;
    if (!isReady || this.flushing || this.isClosed || this.isQueueAway || this.unsaved.length === 0) return;
    this.flushing = this.saveAndQueue()
      .catch((error: unknown) => this.storeFailed(error))
      .finally(() => {
        this.flushing = undefined;
        this.flush();
      });
  }

  /** A round is in the store before its slices are in the queue. */
  private async saveAndQueue(): Promise<void> {
    const { files, counts, savedSeries } = this;
    const rounds = [...this.unsaved];
    savedSeries.add(this.series);
    for (const bytes of await inGroups(rounds, (round) => files.saveRound(round))) counts.roundBytes += bytes;
    this.unsaved = this.unsaved.filter((round) => !rounds.includes(round));
    if (this.isClosed) return;
    const ready = this.slices.filter(({ job }) => rounds.some(({ number }) => number === job.round));
    for (const slice of ready) slice.isQueued = true;
    this.queue.add(ready.map(({ job }) => job)).catch((error: unknown) => {
      for (const slice of ready) slice.isQueued = false;
      this.events.onError(error);
    });
    for (const first of savedSeries) {
      if (first !== this.series && savedSeries.delete(first)) await files.removeSeries(first);
    }
  }

  private storeFailed(error: unknown): void {
    this.retryAt = performance.now() + STORE_RETRY_MS;
    this.events.onError(error);
  }
}
