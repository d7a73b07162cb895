/*
 * A problem on a tfjs backend. Examples, support vectors and coefficients stay on the device. A block
 * sends its features and limits, and reads back one tensor: its scores and its new coefficients.
 */
import * as tf from '@tensorflow/tfjs-core';
import { rowCount } from '../../../sparse/rows.js';
import type { Problem } from '../../problem.js';
import type { Limits, Update, Workspace } from '../device.js';
import { range } from '../terms.js';
import { onDevice, type TfjsDevice } from './device.js';
import { IndicatorSender, indices } from './indicators.js';
import { planMemory } from './plan.js';
import { Tiler, type Layout, type Query, type Steps, type Tile } from './steps.js';

/** The `open` of every tfjs device. */
export function openWorkspace(
  this: TfjsDevice,
  problem: Problem,
  coefficients: Float32Array,
  budget: number,
): Workspace {
  return new TfjsWorkspace(this, problem, coefficients, budget);
}

class TfjsWorkspace implements Workspace {
  readonly blockSize: number;
  private readonly layout: Layout;
  private readonly tiler: Tiler;
  private readonly sender: IndicatorSender;

  private resident?: { steps: Steps; partRows: tf.Tensor1D };
  private coefficients?: tf.Tensor1D;
  /** The examples whose coefficients the host has changed since. */
  private readonly stale = new Set<number>();
  /** The support list so far; `end` is where each tile ends in it. */
  private tiles: { tile: Tile; end: number }[] = [];

  constructor(
    private readonly device: TfjsDevice,
    problem: Problem,
    private readonly hostCoefficients: Float32Array,
    budget: number,
  ) {
    const { layout, tileBytes } = planMemory(device, problem, budget);
    this.layout = layout;
    this.blockSize = layout.lanes;
    this.tiler = new Tiler(tileBytes);
    this.sender = new IndicatorSender(problem.examples, layout);
  }

  async score(block: Int32Array, support: Int32Array): Promise<Float32Array> {
    const scores = await this.compute(support, (steps) => this.sumTiles(steps, this.query(steps, block)));
    return scores.subarray(0, block.length);
  }

  async step(block: Int32Array, support: Int32Array, limits: Limits): Promise<Update> {
    const values = await this.compute(support, (steps) => this.update(steps, block, limits));
    const row = (index: number): Float32Array =>
      values.subarray(index * this.blockSize).subarray(0, block.length);
    return { scores: row(0), coefficients: row(1), residuals: row(2) };
  }

  refresh(examples: Int32Array): void {
    for (const example of examples) this.stale.add(example);
  }

  dropSupport(): void {
    this.stale.clear();
    tf.dispose([this.coefficients, ...this.tiles.map(({ tile }) => tile)]);
    this.coefficients = undefined;
    this.tiles = [];
  }

  dropAll(): void {
    this.dropSupport();
    tf.dispose([this.resident?.partRows, this.resident?.steps.resident]);
    this.resident = undefined;
    this.device.trim?.();
  }

  halveTiles(): boolean {
    return this.tiler.halve();
  }

  /** Reads back what `work` makes. */
  private compute(support: Int32Array, work: (steps: Steps) => tf.Tensor): Promise<Float32Array> {
    return onDevice(this.device, async () => {
      const result = tf.tidy(() => work(this.prepare(support)));
      return result.data<'float32'>().finally(() => result.dispose());
    });
  }

  /** Sends whatever the device lacks. */
  private prepare(support: Int32Array): Steps {
    const { layout } = this;
    if (!this.resident) {
      const steps = this.device.method.open(layout, this.tiler);
      const partRows = tf.tensor1d(range(rowCount(layout.parts)), 'int32');
      [partRows, ...steps.resident].forEach(tf.keep);
      this.resident = { steps, partRows };
    }
    const { steps } = this.resident;
    this.coefficients ??= tf.keep(tf.tensor1d(this.hostCoefficients.slice()));
    if (this.stale.size > 0) {
      // Few sizes, for the sake of WebGPU's buffer pool. The padding's coefficient is 0.
      const examples = this.pad([...this.stale], 2 ** Math.ceil(Math.log2(this.stale.size)));
      const values = Float32Array.from(examples, (example) => this.hostCoefficients[example]);
      this.setCoefficients(indices(examples), tf.tensor1d(values));
      this.stale.clear();
    }

    const tiled = (): number => this.tiles.at(-1)?.end ?? 0;
    // The last tile may have room for the new support vectors.
    if (tiled() < support.length) tf.dispose(this.tiles.pop()?.tile);
    while (tiled() < support.length) {
      const end = tiled() + steps.fit(support.subarray(tiled()));
      const tile = steps.tile(support.subarray(tiled(), end));
      Object.values(tile).forEach(tf.keep);
      this.tiles.push({ tile, end });
    }
    return steps;
  }

  /** Fills a list with the empty example. */
  private pad(examples: ArrayLike<number>, length: number): Int32Array {
    const padded = new Int32Array(length).fill(this.hostCoefficients.length - 1);
    padded.set(examples);
    return padded;
  }

  private setCoefficients(places: tf.Tensor2D, values: tf.Tensor): void {
    const before = this.coefficients!;
    this.coefficients = tf.keep(tf.tensorScatterUpdate(before, places, values));
    before.dispose();
  }

  private query(steps: Steps, block: Int32Array): Query {
    const [table, rowOf] = tf.tidy(() => {
      const { indicators, rareRows } = this.sender.send(block);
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
  private update(steps: Steps, block: Int32Array, limits: Limits): tf.Tensor {
    const padded = this.pad(block, this.blockSize);
    const places = indices(padded);
    const query = this.query(steps, block);
    const scores = this.sumTiles(steps, query);
    const start = tf.gatherND(this.coefficients!, places) as tf.Tensor1D;
    const outcome = steps.descend(steps.gram(padded, query), scores, start, this.sendLimits(limits));
    this.setCoefficients(places, tf.reshape(tf.slice(outcome, 0, 1), [-1]));
    return tf.concat([tf.reshape(scores, [1, -1]), outcome]);
  }

  /** See `Steps.descend`. A padding lane is held at 0. */
  private sendLimits({ targets, lowest, highest }: Limits): tf.Tensor2D {
    const rows = new Float32Array(3 * this.blockSize);
    [targets, lowest, highest].forEach((row, index) => rows.set(row, index * this.blockSize));
    return tf.tensor2d(rows, [3, this.blockSize]);
  }
}
