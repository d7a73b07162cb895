/*
 * An SVM's time grows with examples × support vectors. To make it grow in step with the corpus, a large
 * set of examples is sampled down to a size that goes with its square root. A network, which learns in
 * linear time, finds the examples near the boundary. Those stay; an easy one stays with a small
 * probability p, and then counts 1/p times (local case-control sampling, Fithian and Hastie 2014).
 */
import { Random } from '../../base/random.js';
import type { Rows } from '../../sparse/rows.js';
import { NetworkFitter, ROWS_BETWEEN_PAUSES } from '../network/fit.js';

/** Up to this many examples, all are learnt from. */
export const MOST_UNSAMPLED = 1_000_000;

export function sampleSize(examples: number): number {
  return Math.round(400 * Math.sqrt(examples));
}

export interface SampleOptions {
  readonly dimension: number;
  /** The rows from `first` up to `end` are sampled down to about `size`. The others all stay. */
  readonly first: number;
  readonly end: number;
  readonly size: number;
  readonly seed: number;
  pause(): Promise<void>;
}

/** A network that tells how near the boundary an example lies. */
export class Pilot {
  private readonly network: NetworkFitter;

  constructor(
    dimension: number,
    private readonly random: Random,
  ) {
    this.network = new NetworkFitter(dimension, random);
  }

  /** Learns from the rows before `end`, and gives the odds of those from `first` on. */
  async fit(
    rows: Rows,
    signs: Int32Array,
    { first, end, pause }: Pick<SampleOptions, 'first' | 'end' | 'pause'>,
  ): Promise<Float32Array> {
    const { network, random } = this;
    const order = random.shuffle(new Int32Array(end).map((_, row) => row));
    for (let at = 0; at < end; at += ROWS_BETWEEN_PAUSES) {
      const some = order.subarray(at, at + ROWS_BETWEEN_PAUSES);
      network.fit(rows, signs, some, 1 - at / end, random.below(2 ** 31));
      await pause();
    }
    const odds = new Float32Array(end - first);
    for (let row = first; row < end; row++) {
      odds[row - first] = this.odds(rows.features, rows.starts[row], rows.starts[row + 1], signs[row]);
      if (row % (4 * ROWS_BETWEEN_PAUSES) === 0) await pause();
    }
    return odds;
  }

  /** An example's chance to stay is in proportion to this, up to 1. */
  odds(features: Int32Array, start: number, end: number, sign: number): number {
    const margin = Math.sign(sign) * this.network.score(features, start, end);
    // Squared, since smoothed signs leave even the easiest examples some error.
    return 1 / (1 + Math.exp(margin)) ** 2;
  }
}

/** How many times each row counts: 0 if it is left out. */
export async function sampleExamples(
  rows: Rows,
  signs: Int32Array,
  options: SampleOptions,
): Promise<Float32Array> {
  const random = new Random(options.seed);
  const odds = await new Pilot(options.dimension, random).fit(rows, signs, options);
  const scale = scaleFor(odds, options.size);
  const weights = new Float32Array(signs.length).fill(1);
  odds.forEach((each, at) => (weights[options.first + at] = weightOf(scale * each, random.next())));
  return weights;
}

/** `draw` is a random number below 1. */
export function weightOf(chance: number, draw: number): number {
  return draw < chance ? 1 / Math.min(1, chance) : 0;
}

/** The scale at which the chances, each 1 at most, add up to `size`. */
export function scaleFor(odds: ArrayLike<number>, size: number): number {
  let [low, high] = [1e-3, 1e9];
  while (high > 1.001 * low) {
    const middle = Math.sqrt(low * high);
    let sum = 0;
    for (let at = 0; at < odds.length; at++) sum += Math.min(1, middle * odds[at]);
    if (sum > size) high = middle;
    else low = middle;
  }
  return low;
}
