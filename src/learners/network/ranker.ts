/*
 * Trains a network to choose among candidates, through the softmax of their rows' scores. A part that many rows
 * share is summed once, and takes one step for them all, so a wide network learns quickly.
 */
import type { Random } from '../../base/random.js';
import type { Summer } from '../../sparse/rows.js';
import type { Network } from '../machine.js';
import * as at from '../wasm/layout.js';
import { Workspace } from '../wasm/workspace.js';
import type { Dropout } from './fit.js';
import { inBytes, wearAfterTraining } from './network.js';

/** Features up to this rank start at random. The others are mostly words, and are dropped more often. */
const COMMON_FEATURES = 2000;
const [SPREAD, RATE] = [0.3, 2];
const LEAST_ERROR = 0.005;

export class Ranker implements Summer {
  readonly row: Int32Array;
  readonly sums = at.MOST_SUMS;
  private readonly workspace: Workspace;
  private readonly hidden: Float32Array;
  /** The weight of each unit in the score. */
  private readonly output: number;
  /** Three numbers for each part and candidate in hand: where its kept features start and end, and its row of slopes. */
  private readonly parts: number[] = [];
  private readonly candidates: number[] = [];
  private readonly dropped: readonly number[];
  private kept = 0;

  /** `firstSum` is the number of features. After their rows come the parts' sums, the parts' slopes, and the candidates' sums. */
  constructor(
    readonly firstSum: number,
    private readonly units: number,
    mostCandidates: number,
    dropout: Dropout,
    private readonly random: Random,
  ) {
    this.dropped = dropout.map((share) => Math.round(share * 1024));
    this.workspace = new Workspace(firstSum, {
      [at.HIDDEN]: (firstSum + 2 * at.MOST_SUMS + mostCandidates) * units,
      [at.WEAR]: firstSum,
      [at.KEPT]: at.MOST_KEPT,
    });
    this.workspace.header[at.UNITS] = units;
    this.workspace.header[at.DIMENSION] = firstSum;
    this.row = this.workspace.row;
    this.output = 1 / Math.sqrt(units);
    this.hidden = this.workspace.floats(at.HIDDEN).subarray(0, firstSum * units);
    for (let index = 0; index < Math.min(firstSum, COMMON_FEATURES) * units; index++)
      this.hidden[index] = SPREAD * (random.next() - 0.5);
  }

  /** Goes on from a network of the same shape, as gently as its own training ended. */
  startFrom({ hidden, scale, direct }: Network): void {
    const factor = (scale * at.OUTPUT) / this.output;
    for (let index = 0; index < hidden.length; index++) this.hidden[index] = hidden[index] * factor;
    this.workspace.floats(at.WEAR).set(wearAfterTraining(direct));
  }

  sum(start: number, end: number, n: number): void {
    const from = this.kept;
    this.add(start, end, this.firstSum + n);
    this.parts.push(from, this.kept, this.firstSum + at.MOST_SUMS + n);
  }

  /** Takes the first `length` features of `row` as the next candidate, and gives its score. */
  score(length: number): number {
    const [from, row] = [this.kept, this.firstSum + 2 * at.MOST_SUMS + this.candidates.length / 3];
    const score = this.output * this.add(0, length, row);
    this.candidates.push(from, this.kept, row);
    return score;
  }

  /** Ends a choice. `errors` are the loss's slopes in its candidates' scores, and `pace` a share of the full rate. */
  correct(errors: readonly number[], pace: number): void {
    const { candidates } = this;
    const { differentiate, descend } = this.workspace.routines;
    for (let index = 0; index < errors.length; index++) {
      if (Math.abs(errors[index]) <= LEAST_ERROR) continue;
      const row = candidates[3 * index + 2];
      differentiate(row, this.output * errors[index]);
      descend(candidates[3 * index], candidates[3 * index + 1], row, pace * RATE);
    }
    candidates.length = 0;
  }

  /** Corrects the parts, and forgets them. */
  correctParts(pace: number): void {
    const { parts } = this;
    for (let index = 0; index < parts.length; index += 3)
      this.workspace.routines.descend(parts[index], parts[index + 1], parts[index + 2], pace * RATE);
    parts.length = this.kept = 0;
  }

  network(): Network {
    const { hidden, scale } = inBytes(this.hidden);
    const direct = new Float32Array(this.firstSum);
    return { kind: 'network', units: this.units, hidden, scale: (scale * this.output) / at.OUTPUT, direct };
  }

  private add(start: number, end: number, row: number): number {
    const { keep, sumKept } = this.workspace.routines;
    const [from, seed] = [this.kept, this.random.below(2 ** 30)];
    this.kept = keep(start, end, from, seed, COMMON_FEATURES, this.dropped[0], this.dropped[1]);
    return sumKept(from, this.kept, row);
  }
}
