/*
 * Scores pairs of dense vectors (Dozat and Manning 2017). A layer of rectified units gives each item one
 * vector as the first of a pair and one as the second, and a pair's score is the product of the two.
 */
import { mix, type Random } from '../../base/random.js';
import { DenseEngine, Matrix } from '../../engines/dense/engine.js';

export interface Biaffine {
  /** Each input is standardised: less its mean, times its scale. */
  readonly means: Float32Array;
  readonly scales: Float32Array;
  /** The hidden layer's rows and biases, then the output layer's. */
  readonly weights: Float32Array;
}

const [UNITS, RANK, SCALE] = [256, 128, 1 / 8];
const [RATE, DECAY] = [2e-3, 0.05];
/** In 256ths. */
const [INPUT_DROPOUT, UNIT_DROPOUT] = [77, 51];

const sizeOf = (inputs: number): number => UNITS * (inputs + 1) + 2 * RANK * (UNITS + 1);

type Layers = Record<'hidden' | 'hiddenBias' | 'output' | 'outputBias', Matrix>;

function layersOf({ values }: Matrix, inputs: number): Layers {
  let used = 0;
  const take = (rows: number, columns: number): Matrix =>
    new Matrix(values.subarray(used, (used += rows * columns)), columns);
  return {
    hidden: take(UNITS, inputs),
    hiddenBias: take(1, UNITS),
    output: take(2 * RANK, UNITS),
    outputBias: take(1, 2 * RANK),
  };
}

/** Random weights, and the means and scales of a sample of inputs. */
export function untrainedBiaffine(sample: readonly Float32Array[], random: Random): Biaffine {
  const average = (term: (row: Float32Array, at: number) => number): Float32Array =>
    sample[0].map((_, at) => sample.reduce((sum, row) => sum + term(row, at), 0) / sample.length);
  const means = average((row, at) => row[at]);
  const scales = average((row, at) => (row[at] - means[at]) ** 2).map(
    (variance) => 1 / Math.sqrt(variance + 1e-4),
  );
  const weights = new Float32Array(sizeOf(means.length)).map(
    (_, at) => (2 * random.next() - 1) / Math.sqrt(at < UNITS * (means.length + 1) ? means.length : UNITS),
  );
  return { means, scales, weights };
}

export class BiaffineScorer {
  /** A row for each item. The caller fills it, and `forward` spoils it. */
  readonly inputs: Matrix;
  protected readonly engine: DenseEngine;
  protected readonly weights: Matrix;
  protected readonly layers: Layers;
  protected readonly units: Matrix;
  protected readonly outputs: Matrix;

  /** `capacity` is the most items at a time. */
  constructor(
    protected readonly first: Biaffine,
    capacity: number,
    threads = 1,
  ) {
    const { length } = first.means;
    this.engine = new DenseEngine(threads);
    this.weights = this.engine.matrix(1, sizeOf(length));
    this.weights.values.set(first.weights);
    this.layers = layersOf(this.weights, length);
    [this.inputs, this.units, this.outputs] = [length, UNITS, 2 * RANK].map((width) =>
      this.engine.matrix(capacity, width),
    );
  }

  /** Takes the first `count` rows of the inputs. With a `seed`, it drops inputs and units at random. */
  forward(count: number, seed?: number): void {
    const { engine, layers } = this;
    const { means, scales } = this.first;
    const [inputs, units, outputs] = [this.inputs, this.units, this.outputs].map((each) =>
      each.slice(0, count),
    );
    for (let row = 0; row < count; row++) {
      const { values } = inputs.slice(row);
      for (let at = 0; at < values.length; at++) values[at] = (values[at] - means[at]) * scales[at];
    }
    if (seed !== undefined) dropOut(inputs.values, INPUT_DROPOUT, seed);
    engine.multiply(inputs, layers.hidden.T, units, layers.hiddenBias);
    const { values } = units;
    for (let at = 0; at < values.length; at++) values[at] = (values[at] + Math.abs(values[at])) / 2;
    if (seed !== undefined) dropOut(values, UNIT_DROPOUT, ~seed);
    engine.multiply(units, layers.output.T, outputs, layers.outputBias);
  }

  score(first: number, second: number): number {
    return (
      SCALE * this.engine.routines.dot(this.outputs.address(first), this.outputs.address(second, RANK), RANK)
    );
  }

  close(): void {
    this.engine.close();
  }
}

function dropOut(values: Float32Array, dropout: number, seed: number): void {
  const factors = Float32Array.from({ length: 256 }, (_, byte) =>
    byte < dropout ? 0 : 256 / (256 - dropout),
  );
  for (let at = 0; at < values.length; at += 4) {
    const bytes = mix(seed ^ at);
    values[at] *= factors[bytes & 255];
    values[at + 1] *= factors[(bytes >> 8) & 255];
    values[at + 2] *= factors[(bytes >> 16) & 255];
    values[at + 3] *= factors[bytes >>> 24];
  }
}

export class BiaffineLearner extends BiaffineScorer {
  private readonly slopes = this.engine.matrix(1, this.weights.columns);
  private readonly moments = this.engine.matrix(2, this.weights.columns);
  private readonly unitSlopes = this.engine.matrix(this.units.rows, UNITS);
  private readonly outputSlopes = this.engine.matrix(this.units.rows, 2 * RANK);
  private readonly ones = this.engine.matrix(this.units.rows, 1);

  /** Notes the slope of the loss in a pair's score. */
  blame(first: number, second: number, error: number): void {
    const { outputs, outputSlopes } = this;
    this.engine.routines.addScaled(
      outputSlopes.address(first),
      outputs.address(second, RANK),
      SCALE * error,
      RANK,
    );
    this.engine.routines.addScaled(
      outputSlopes.address(second, RANK),
      outputs.address(first),
      SCALE * error,
      RANK,
    );
  }

  /** Lowers the loss of the items that last went forward, at a share `pace` of the full rate. */
  update(count: number, pace: number): void {
    const { engine, weights } = this;
    const batch = [this.inputs, this.units, this.unitSlopes, this.outputSlopes, this.ones];
    const [inputs, units, unitSlopes, outputSlopes, ones] = batch.map((each) => each.slice(0, count));
    const slopes = layersOf(this.slopes, inputs.columns);
    ones.values.fill(1);
    engine.multiply(outputSlopes.T, units, slopes.output);
    engine.multiply(ones.T, outputSlopes, slopes.outputBias);
    engine.multiply(outputSlopes, this.layers.output, unitSlopes);
    // Adam is blind to scale, so the dropout's factor is left out.
    for (let at = 0; at < units.values.length; at++) unitSlopes.values[at] *= Number(units.values[at] > 0);
    engine.multiply(unitSlopes.T, inputs, slopes.hidden);
    engine.multiply(ones.T, unitSlopes, slopes.hiddenBias);
    const rate = RATE * pace;
    engine.routines.adam(
      weights.address(),
      this.slopes.address(),
      this.moments.address(),
      weights.columns,
      rate,
      1 - rate * DECAY,
    );
    outputSlopes.values.fill(0);
  }

  biaffine(): Biaffine {
    return { ...this.first, weights: this.weights.values.slice() };
  }
}
