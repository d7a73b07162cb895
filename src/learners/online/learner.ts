/*
 * Online learning of explicit weights, by gradient steps or by PA-I (Crammer et al. 2006). The result
 * is the mean of the weights over all rounds: `current − delays / rounds`, where `delays` sums each
 * step times the number of rounds that came before it (Daumé 2006).
 */
import { rowAt, type Rows } from '../../sparse/rows.js';
import {
  addToWeights,
  layoutFor,
  singlesAt,
  sumWeights,
  type Layout,
  type WeightMachine,
} from './weights.js';

export class OnlineWeights {
  private readonly layout: Layout;
  private readonly current: Float32Array;
  private readonly delays: Float32Array;
  private rounds = 0;

  /** A machine to start `from` keeps its layout, so its features must keep their ids. */
  constructor(degree: number, dimension: number, from?: WeightMachine) {
    const { frequent, hashed } = from ?? layoutFor(degree, dimension);
    this.layout = { degree, frequent, hashed };
    this.current = new Float32Array(singlesAt(this.layout) + dimension);
    this.delays = new Float32Array(this.current.length);
    from?.weights.forEach((weight, at) => (this.current[at] = from.scale * weight));
  }

  /** Here and below, each row must be sorted. */
  score({ starts, features }: Rows, row: number): number {
    return sumWeights(this.layout, this.current, features, starts[row], starts[row + 1]);
  }

  add({ starts, features }: Rows, row: number, step: number): void {
    addToWeights(this.layout, this.current, features, starts[row], starts[row + 1], step);
    addToWeights(this.layout, this.delays, features, starts[row], starts[row + 1], step * this.rounds);
  }

  /** With x = Σ up − Σ down, adds min(cost, loss / ‖x‖²) · x. */
  passiveAggressive(
    rows: Rows,
    up: readonly number[],
    down: readonly number[],
    loss: number,
    cost: number,
  ): void {
    if (!(loss > 0)) return;
    const dot = (left: readonly number[], right: readonly number[]): number => {
      let sum = 0;
      for (const a of left) for (const b of right) sum += this.sharedWeights(rowAt(rows, a), rowAt(rows, b));
      return sum;
    };
    const squaredNorm = dot(up, up) - 2 * dot(up, down) + dot(down, down);
    if (squaredNorm === 0) return;
    const step = Math.min(cost, loss / squaredNorm);
    for (const row of up) this.add(rows, row, step);
    for (const row of down) this.add(rows, row, -step);
  }

  endRound(): void {
    this.rounds++;
  }

  /** The mean weights, a byte each. */
  machine(): WeightMachine {
    const { current, delays } = this;
    const rounds = Math.max(1, this.rounds);
    const mean = current.map((weight, at) => weight - delays[at] / rounds);
    const scale = mean.reduce((most, weight) => Math.max(most, Math.abs(weight)), 0) / 127 || 1;
    const weights = new Int8Array(mean.length).map((_, at) => Math.round(mean[at] / scale));
    return { kind: 'weights', ...this.layout, weights, scale };
  }

  /** How many features and pairs two rows have in common. */
  private sharedWeights(left: Int32Array, right: Int32Array): number {
    let shared = 0;
    for (let a = 0, b = 0; a < left.length && b < right.length;) {
      const difference = left[a] - right[b];
      if (difference === 0) shared++;
      if (difference <= 0) a++;
      if (difference >= 0) b++;
    }
    return this.layout.degree === 1 ? shared : (shared * (shared + 1)) / 2;
  }
}
