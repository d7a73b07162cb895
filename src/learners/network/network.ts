/*
 * A network with one hidden layer: each feature adds a row of weights to the units' sums, and the
 * score is the rectified sums of half the units less those of the other half. A row costs one vector
 * addition for each feature, where a kernel machine's costs one for each support vector.
 */
import type { Random } from '../../base/random.js';
import type { Network, Scorer } from '../machine.js';
import type { RowScore } from '../../sparse/rows.js';
import * as at from '../wasm/layout.js';
import { Workspace } from '../wasm/workspace.js';

export interface Shape {
  /** A multiple of 64. */
  readonly units: number;
  /** How many of the commonest features have hidden weights. */
  readonly embedded: number;
  /** The range of the random first weights. */
  readonly spread: number;
}

/** Only the commonest features start at random: a rare one would never unlearn the noise. */
const RANDOM_FEATURES = 1500;

/** Roughly how worn each of the features is after training on a treebank. */
export const wearAfterTraining = (features: Float32Array): Float32Array =>
  features.map((_, rank) => 200_000 / (rank + 20));

/** Rounds weights to multiples of `scale`. */
export function inBytes(weights: Float32Array): Pick<Network, 'hidden' | 'scale'> {
  let largest = 1e-6;
  for (let index = 0; index < weights.length; index++) largest = Math.max(largest, Math.abs(weights[index]));
  const scale = largest / 127;
  const hidden = new Int8Array(weights.length);
  for (let index = 0; index < weights.length; index++) hidden[index] = Math.round(weights[index] / scale);
  return { hidden, scale };
}

function open(
  dimension: number,
  units: number,
  embedded: number,
  lengths: Record<number, number>,
): Workspace {
  const workspace = new Workspace(dimension, { ...lengths, [at.DIRECT]: dimension });
  workspace.header[at.UNITS] = units;
  workspace.header[at.EMBEDDED] = embedded;
  return workspace;
}

/** For rows that are written in parts, direct weights are multiples of this, so that their sum is the same in any order. */
const GRAIN = 2 ** -14;

export function networkScorer({ units, hidden, scale, direct }: Network): Scorer & { scoreRow: RowScore } {
  const workspace = open(direct.length, units, hidden.length / units, {
    [at.HIDDEN]: (hidden.length + units) / 4,
    [at.SUMS]: (at.MOST_SUMS + 1) * (units / 2 + 4),
  });
  workspace.bytes(at.HIDDEN).set(hidden);
  workspace.floats(at.DIRECT).set(direct);
  workspace.header[at.DIMENSION] = direct.length;
  const { infer, keepSum } = workspace.routines;
  const { row } = workspace;
  const scoreRow: RowScore = (features, start, end) => infer(workspace.load(features, start, end), scale);
  // Other networks keep their scores to the last bit, by adding in the row's order.
  for (let feature = 0; feature < direct.length; feature++)
    if (!Number.isInteger(direct[feature] / GRAIN)) return { scoreRow };
  return { scoreRow, summer: { row, sums: at.MOST_SUMS, firstSum: direct.length, sum: keepSum } };
}

export const networkScore = (network: Network): RowScore => networkScorer(network).scoreRow;

export class NetworkLearner {
  private readonly workspace: Workspace;
  private readonly units: number;
  private readonly hidden: Float32Array;
  private length = 0;

  constructor(dimension: number, { units, embedded: most, spread }: Shape, random: Random) {
    const embedded = Math.min(dimension, most);
    this.units = units;
    this.workspace = open(dimension, units, embedded, {
      [at.HIDDEN]: (embedded + 1) * units,
      [at.WEAR]: dimension,
    });
    this.hidden = this.workspace.floats(at.HIDDEN).subarray(0, embedded * units);
    for (let index = 0; index < Math.min(embedded, RANDOM_FEATURES) * units; index++) {
      this.hidden[index] = spread * (random.next() - 0.5);
    }
  }

  /** Goes on from a network of the same shape, as gently as its own training ended. */
  startFrom({ hidden, scale, direct }: Network): void {
    this.hidden.set(Float32Array.from(hidden, (weight) => weight * scale));
    this.workspace.floats(at.DIRECT).set(direct);
    this.workspace.floats(at.WEAR).set(wearAfterTraining(direct));
  }

  score(features: Int32Array, start: number, end: number): number {
    this.length = this.workspace.load(features, start, end);
    return this.workspace.routines.forward(this.length);
  }

  /** Lowers the loss of the row just scored, whose slope in the score is `error`. */
  correct(error: number, rate: number, directRate: number): void {
    this.workspace.routines.backward(this.length, error, rate, directRate);
  }

  /** With its hidden weights rounded to bytes. */
  network({ inParts = false } = {}): Network {
    const { units } = this;
    const { hidden, scale } = inBytes(this.hidden);
    const direct = this.workspace
      .floats(at.DIRECT)
      .map((weight) => (inParts ? GRAIN * Math.round(weight / GRAIN) : weight));
    return { kind: 'network', units, hidden, scale, direct };
  }
}
