/*
 * The tensor engine. Examples, support vectors and coefficients stay on the device. A block sends its
 * features and limits, and reads back one tensor: its scores and its new coefficients.
 */
import * as tf from '@tensorflow/tfjs-core';
import { KakariError } from '../../base/errors.js';
import type { Engine, Session, Step } from '../engine.js';
import type { Problem } from '../problem.js';
import { rowCount } from '../../sparse/rows.js';
import { MIB, isOutOfMemory, onDevice, type Device } from './device.js';
import { IndicatorBuilder, indices } from './indicators.js';
import { planMemory, type Plan } from './plan.js';
import { Tiler, type Query, type Steps, type Tile } from './steps.js';

/** `budget` is for the working tensors, in MiB. */
export function tensorEngine(device: Device, budget = device.defaultBudget / MIB): Engine {
  return {
    description: `tensor (${device.description})`,
    open: async (problem) => new TensorSession(device, problem, planMemory(device, problem, budget * MIB)),
  };
}

class TensorSession implements Session {
  readonly blockSize: number;
  private readonly tiler: Tiler;
  private readonly indicatorBuilder: IndicatorBuilder;
  /** The host's copy of α·y, with a last 0 for padding. All on the device can be rebuilt from it. */
  private readonly known: Float32Array;

  private resident?: { steps: Steps; partRows: tf.Tensor1D };
  private coefficients?: tf.Tensor1D;
  /** The support list so far; `end` is where each tile ends in it. */
  private tiles: { tile: Tile; end: number }[] = [];

  constructor(
    private readonly device: Device,
    private readonly problem: Problem,
    private readonly plan: Plan,
  ) {
    this.blockSize = plan.layout.lanes;
    this.tiler = new Tiler(plan.tileBytes);
    this.indicatorBuilder = new IndicatorBuilder(problem.examples, plan.layout);
    this.known = new Float32Array(problem.labels.length + 1);
  }

  load(alpha: Float64Array): void {
    const { labels } = this.problem;
    for (let example = 0; example < alpha.length; example++)
      this.known[example] = alpha[example] * labels[example];
    this.dropSupport();
  }

  async score(block: Int32Array, support: Int32Array): Promise<Float32Array> {
    const scores = await this.compute(support, (steps) => this.sumTiles(steps, this.query(steps, block)));
    return scores.subarray(0, block.length);
  }

  async step(block: Int32Array, support: Int32Array): Promise<Step> {
    const { known, blockSize: lanes } = this;
    const { labels } = this.problem;
    const values = await this.compute(support, (steps) => this.update(steps, block));
    const scores = values.subarray(0, block.length);
    const alpha = new Float64Array(block.length);
    let change = 0;
    block.forEach((example, lane) => {
      const coefficient = values[lanes + lane];
      // The objective is quadratic, so the mean of the slopes at the two ends is exact.
      const meanResidual = (labels[example] - scores[lane] + values[2 * lanes + lane]) / 2;
      change -= (coefficient - known[example]) * meanResidual;
      known[example] = coefficient;
      alpha[lane] = Math.abs(coefficient);
    });
    return { scores, alpha, change: Math.min(0, change) };
  }

  async close(): Promise<void> {
    this.dropAll();
  }

  /** Reads back what `work` makes. When memory runs out, starts afresh with tiles of half the size. */
  private async compute(support: Int32Array, work: (steps: Steps) => tf.Tensor): Promise<Float32Array> {
    for (;;) {
      try {
        return await onDevice(this.device, async () => {
          const result = tf.tidy(() => work(this.prepare(support)));
          return result.data<'float32'>().finally(() => result.dispose());
        });
      } catch (error) {
        if (!isOutOfMemory(error)) throw error;
        this.dropAll();
        if (this.tiler.halve()) continue;
        throw new KakariError(
          `${this.device.description} ran out of memory, even with the smallest tiles`,
          'Lower --device-memory, which also makes blocks smaller, or use --engine simd',
        );
      }
    }
  }

  /** Sends whatever the device lacks. */
  private prepare(support: Int32Array): Steps {
    const { layout } = this.plan;
    if (!this.resident) {
      const steps = this.device.method.open(layout, this.tiler);
      const partRows = tf.tensor1d(
        new Int32Array(rowCount(layout.parts)).map((_, part) => part),
        'int32',
      );
      [partRows, ...steps.resident].forEach(tf.keep);
      this.resident = { steps, partRows };
    }
    const { steps } = this.resident;
    this.coefficients ??= tf.keep(tf.tensor1d(this.known.slice()));

    const tiled = (): number => this.tiles.at(-1)?.end ?? 0;
    // The last tile may have room for the newcomers.
    if (tiled() < support.length) tf.dispose(this.tiles.pop()?.tile);
    while (tiled() < support.length) {
      const end = tiled() + steps.fit(support.subarray(tiled()));
      const tile = steps.tile(support.subarray(tiled(), end));
      Object.values(tile).forEach(tf.keep);
      this.tiles.push({ tile, end });
    }
    return steps;
  }

  private query(steps: Steps, block: Int32Array): Query {
    const [table, rowOf] = tf.tidy(() => {
      const { indicators, rareRows } = this.indicatorBuilder.mark(block);
      return [steps.table(indicators), tf.concat([this.resident!.partRows, rareRows])] as [
        tf.Tensor2D,
        tf.Tensor1D,
      ];
    });
    return { table, rowOf };
  }

  private sumTiles(steps: Steps, query: Query): tf.Tensor1D {
    const shares = this.tiles.map(({ tile }) => tf.tidy(() => steps.score(tile, query, this.coefficients!)));
    if (shares.length === 0) return tf.fill([this.blockSize], 0);
    return shares.reduce((sum, share) => tf.add(sum, share));
  }

  /** Returns three rows: the scores, then the two rows of `Steps.descend`. */
  private update(steps: Steps, block: Int32Array): tf.Tensor {
    const padded = new Int32Array(this.blockSize).fill(this.known.length - 1);
    padded.set(block);
    const places = indices(padded);
    const query = this.query(steps, block);
    const scores = this.sumTiles(steps, query);
    const before = this.coefficients!;
    const start = tf.gatherND(before, places) as tf.Tensor1D;
    const outcome = steps.descend(steps.gram(padded, query), scores, start, this.limits(block));
    const updated = tf.reshape(tf.slice(outcome, 0, 1), [-1]);
    this.coefficients = tf.keep(tf.tensorScatterUpdate(before, places, updated));
    before.dispose();
    return tf.concat([tf.reshape(scores, [1, -1]), outcome]);
  }

  /** See `Steps.descend`. A padding lane is held at 0. */
  private limits(block: Int32Array): tf.Tensor2D {
    const { labels, bounds, degree } = this.problem;
    const lanes = this.blockSize;
    const limits = new Float32Array(4 * lanes).fill(1, 3 * lanes);
    block.forEach((example, lane) => {
      limits[lane] = labels[example];
      limits[(labels[example] < 0 ? 1 : 2) * lanes + lane] = labels[example] * bounds[example];
      limits[3 * lanes + lane] = (this.plan.lengths[example] + 1) ** degree;
    });
    return tf.tensor2d(limits, [4, lanes]);
  }

  private dropSupport(): void {
    tf.dispose([this.coefficients, ...this.tiles.map(({ tile }) => tile)]);
    this.coefficients = undefined;
    this.tiles = [];
  }

  private dropAll(): void {
    this.dropSupport();
    tf.dispose([this.resident?.partRows, this.resident?.steps.resident]);
    this.resident = undefined;
    this.device.trim?.();
  }
}
