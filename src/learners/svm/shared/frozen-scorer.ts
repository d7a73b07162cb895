/* Scores slices under their round's frozen α. The leader and each helper have one. */
import { IntList } from '../../../base/int-list.js';
import type { Session } from '../../../engines/engine.js';
import type { Round, Slice } from './team.js';

/**
 * The support list is in the order in which examples first changed, and a step back to an earlier round
 * leaves later entries in it with an α of 0. So a sum has the same terms in the same order on every worker.
 */
export class FrozenScorer {
  /** `before` is what the round's changes replaced. */
  private series: { round: Round; before?: Float32Array }[] = [];
  /** How many of the series have been applied. */
  private applied = 0;
  private readonly alpha: Float32Array;
  private readonly isListed: Uint8Array;
  private readonly support = new IntList();

  constructor(
    private readonly session: Session,
    exampleCount: number,
  ) {
    this.alpha = new Float32Array(exampleCount);
    this.isListed = new Uint8Array(exampleCount);
  }

  /** The numbers of the rounds that must be added before this one can be scored. */
  lacking({ number, first }: Pick<Round, 'number' | 'first'>): number[] {
    const from = first + (this.series[0]?.round.number === first ? this.series.length : 0);
    return Array.from({ length: Math.max(0, number + 1 - from) }, (_, index) => from + index);
  }

  /** Takes the rounds of a series in order. */
  add(round: Round): void {
    if (round.number === round.first) [this.series, this.applied] = [[], 0];
    this.series.push({ round });
  }

  async score({ round, start, end }: Slice, pause: () => Promise<void>): Promise<Float64Array> {
    const { session, series } = this;
    const index = round - series[0].round.number;
    while (this.applied <= index) this.apply();
    while (this.applied > index + 1) this.undo();
    const examples = series[index].round.examples.subarray(start, end);
    const scores = new Float64Array(examples.length);
    for (let at = 0; at < examples.length; at += session.blockSize) {
      if (at > 0) await pause();
      scores.set(await session.score(examples.subarray(at, at + session.blockSize), this.support.view()), at);
    }
    return scores;
  }

  private apply(): void {
    const { alpha, isListed, support } = this;
    if (this.applied === 0) {
      this.session.load(new Float64Array(alpha.length));
      alpha.fill(0);
      isListed.fill(0);
      support.length = 0;
    }
    const entry = this.series[this.applied++];
    const { changed } = entry.round;
    entry.before = new Float32Array(changed.length);
    for (let at = 0; at < changed.length; at++) {
      entry.before[at] = alpha[changed[at]];
      if (!isListed[changed[at]]) support.push(changed[at]);
      isListed[changed[at]] = 1;
    }
    this.assign(changed, entry.round.alpha);
  }

  private undo(): void {
    const { round, before } = this.series[--this.applied];
    this.assign(round.changed, before!);
  }

  private assign(examples: Int32Array, values: Float32Array): void {
    for (let at = 0; at < examples.length; at++) this.alpha[examples[at]] = values[at];
    this.session.assign(examples, values);
  }
}
