/* Trains a network on rows: logistic loss, with features dropped at random (Srivastava et al. 2014). */
import { mix, type Random } from '../../base/random.js';
import { CERTAIN, type Rows } from '../../sparse/rows.js';
import { NetworkLearner } from './network.js';

const SHAPE = { units: 64, embedded: 16_384, spread: 0.3 };
const [RATE, DIRECT_RATE] = [2, 0.01];
/** Features past this rank are mostly words. They are dropped more often, or it would learn them by heart. */
const COMMON_FEATURES = 1000;
/** The shares of the common features and of the others that are dropped. */
export type Dropout = readonly [common: number, rare: number];
/** Treebanks contradict themselves, so no sign is taken as certain. */
const SMOOTHING = 0.03;
const LEAST_ERROR = 0.005;
/** About a tenth of a second's work. */
export const ROWS_BETWEEN_PAUSES = 30_000;

export class NetworkFitter extends NetworkLearner {
  private readonly kept: Int32Array;
  private readonly dropped: readonly number[];

  constructor(dimension: number, random: Random, dropout: Dropout = [0.15, 0.35]) {
    super(dimension, SHAPE, random);
    this.kept = new Int32Array(dimension + 1);
    this.dropped = dropout.map((share) => Math.round(share * 1024));
  }

  /** Learns from the `chosen` rows at a share `pace` of the full rate, and gives the sum of its errors. */
  fit(rows: Rows, signs: Int32Array, chosen: Int32Array, pace: number, seed: number): number {
    let loss = 0;
    for (const row of chosen) {
      const target = Math.min(Math.max(0.5 + signs[row] / (2 * CERTAIN), SMOOTHING), 1 - SMOOTHING);
      const error = 1 / (1 + Math.exp(-this.scoreSome(rows, row, seed))) - target;
      this.improve(error, pace);
      loss += Math.abs(error);
    }
    return loss;
  }

  /** Scores a row without the features that the seed drops. */
  scoreSome({ starts, features }: Rows, row: number, seed: number): number {
    const { kept } = this;
    const [common, rare] = this.dropped;
    let length = 0;
    for (let at = starts[row], end = starts[row + 1]; at < end; at++) {
      kept[length] = features[at];
      length += Number(mix(seed ^ at) >>> 22 >= (features[at] < COMMON_FEATURES ? common : rare));
    }
    return this.score(kept, 0, length);
  }

  /** Corrects the row last scored, or the one that `again` scores, unless its error is too small to be worth it. */
  improve(error: number, pace: number, again?: () => void): void {
    if (Math.abs(error) <= LEAST_ERROR) return;
    again?.();
    this.correct(error, pace * RATE, pace * DIRECT_RATE);
  }
}
