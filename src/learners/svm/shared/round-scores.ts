/* The leader's scores of its rounds: from its helpers where they come in time, and else its own. */
import type { FrozenScorer } from './frozen-scorer.js';
import { SLICE_UNIT, type Delivery, type Need, type Round, type Team } from './team.js';

/** The slice of a leader that has no team. */
const LONE_SLICE = 8 * SLICE_UNIT;

export type Changes = Pick<Round, 'changed' | 'alpha'>;

export class RoundScores {
  /** In seconds. */
  readonly times = { scoring: 0, waiting: 0 };
  /** For each round that is still in use. NaN stands for a score that has not come. */
  private readonly scores = new Map<number, Float64Array>();
  private sent = 0;
  private first = 0;
  private sliceMs = 0;

  constructor(
    private readonly scorer: FrozenScorer,
    private readonly team?: Team,
  ) {}

  /** Starts a series, with the whole of α. Gives the round's number. */
  start(examples: Int32Array, whole: Changes): Promise<number> {
    this.first = this.sent;
    return this.add(examples, whole);
  }

  /** Adds a round whose α is that of the one before, with these changes. */
  async add(examples: Int32Array, changes: Changes): Promise<number> {
    const round = { number: this.sent++, first: this.first, examples: examples.slice(), ...changes };
    this.scorer.add(round);
    this.scores.set(round.number, new Float64Array(examples.length).fill(NaN));
    await this.team?.send(round);
    return round.number;
  }

  /** Must be asked in order. Until the scores have come, the leader scores whatever slices it is given. */
  async get(round: number, start: number, end: number, pause: () => Promise<void>): Promise<Float64Array> {
    for (const number of this.scores.keys()) if (number < round) this.scores.delete(number);
    const scores = this.scores.get(round)!;
    for (let at = start; at < end; at++) {
      while (Number.isNaN(scores[at])) await this.fetch({ round, at, sliceMs: this.sliceMs }, pause);
    }
    return scores.subarray(start, end);
  }

  private async fetch(need: Need, pause: () => Promise<void>): Promise<void> {
    const asked = performance.now();
    const { scored, slice } = (await this.team?.next(need)) ?? this.alone(need);
    this.times.waiting += (performance.now() - asked) / 1000;
    for (const { round, start, scores } of scored) this.scores.get(round)?.set(scores, start);
    if (!slice) return;
    let paused = 0;
    const started = performance.now();
    const scores = await this.scorer.score(slice, async () => {
      const from = performance.now();
      await pause();
      paused += performance.now() - from;
    });
    if (scores.some(Number.isNaN)) throw new RangeError('the engine gave a score that is not a number');
    this.scores.get(slice.round)!.set(scores, slice.start);
    this.sliceMs = performance.now() - started - paused;
    this.times.scoring += this.sliceMs / 1000;
  }

  private alone({ round, at }: Need): Delivery {
    const end = Math.min(at + LONE_SLICE, this.scores.get(round)!.length);
    return { scored: [], slice: { round, start: at, end } };
  }
}
