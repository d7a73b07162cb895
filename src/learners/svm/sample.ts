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

/** How many times each row counts: 0 if it is left out. */
export async function sampleExamples(
  rows: Rows,
  labels: Int32Array,
  options: SampleOptions,
): Promise<Float32Array> {
  const { first, end, size } = options;
  const random = new Random(options.seed);
  const pilot = new NetworkFitter(options.dimension, random);
  const order = random.shuffle(new Int32Array(end).map((_, row) => row));
  for (let at = 0; at < end; at += ROWS_BETWEEN_PAUSES) {
    pilot.fit(
      rows,
      labels,
      order.subarray(at, at + ROWS_BETWEEN_PAUSES),
      1 - at / end,
      random.below(2 ** 31),
    );
    await options.pause();
  }
  const odds = new Float32Array(end - first);
  for (let row = first; row < end; row++) {
    const margin =
      Math.sign(labels[row]) * pilot.score(rows.features, rows.starts[row], rows.starts[row + 1]);
    // Squared, since smoothed labels leave even the easiest examples some error.
    odds[row - first] = 1 / (1 + Math.exp(margin)) ** 2;
    if (row % (4 * ROWS_BETWEEN_PAUSES) === 0) await options.pause();
  }
  const scale = scaleFor(odds, size);
  const weights = new Float32Array(labels.length).fill(1);
  odds.forEach((each, at) => {
    const chance = Math.min(1, scale * each);
    weights[first + at] = random.next() < chance ? 1 / chance : 0;
  });
  return weights;
}

/** The scale at which the chances, each 1 at most, add up to `size`. */
function scaleFor(odds: Float32Array, size: number): number {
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
