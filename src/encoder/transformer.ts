/* The forward pass of BERT (Devlin et al. 2019), which XLM-RoBERTa shares. Sequences lie end to end, unpadded. */
import { DenseEngine, Matrix, type RoundedMatrix } from '../engines/dense/engine.js';
import type { Shape } from './config.js';
import type { Weights } from './weights.js';

/** A row of weights for each output, as the right factor of a product. */
export interface Linear {
  readonly weights: Matrix | RoundedMatrix;
  readonly bias: Matrix;
}

/** Asks for `output` to be set to `input` times the layer's weights, plus its bias. Nearly all the work is here. */
export interface Product {
  readonly layer: Linear;
  readonly input: Matrix;
  readonly output: Matrix;
}

interface Layer {
  readonly attention: Linear;
  readonly mixing: Linear;
  readonly mixingNorm: Matrix;
  readonly up: Linear;
  readonly down: Linear;
  readonly downNorm: Matrix;
}

const WORDS = 'embeddings.word_embeddings.weight';
/** The most tokens in a pass, and so in a sequence. More would not stay in the cache. */
export const PASS_TOKENS = 512;

export class Transformer {
  readonly engine: DenseEngine;
  private readonly layers: Layer[];
  private readonly positions: Matrix;
  private readonly segments: Matrix;
  private readonly firstNorm: Matrix;
  private readonly space: Record<'states' | 'change' | 'attention' | 'attended' | 'inner' | 'scores', Matrix>;

  /** With `floats`, the weights are never rounded to 16 bits. */
  constructor(
    readonly shape: Shape,
    private readonly weights: Weights,
    threads: number,
    floats: boolean,
  ) {
    const { width, inner } = shape;
    const engine = (this.engine = new DenseEngine(threads));
    const load = (names: readonly string[], size: number[], room?: Matrix): Matrix => {
      for (const name of names) weights.check(name, size);
      const rows = size.length > 1 ? size[0] : 1;
      const [height, columns] = [names.length * rows, size.at(-1)!];
      const matrix = room
        ? new Matrix(room.values, columns).slice(0, height)
        : engine.matrix(height, columns);
      names.forEach((name, at) => weights.copy(name, matrix.slice(at * rows, (at + 1) * rows).values));
      return matrix;
    };
    const norm = (name: string): Matrix =>
      load([`${name}.LayerNorm.weight`, `${name}.LayerNorm.bias`], [width]);
    let unrounded: Matrix | undefined;
    const linear = (names: readonly string[], outputs: number, inputs: number): Linear => {
      const parts = (kind: string): string[] => names.map((name) => `${name}.${kind}`);
      const rounds = !floats && engine.canRound(outputs, inputs);
      const room = rounds ? (unrounded ??= engine.matrix(Math.max(3 * width, inner), width)) : undefined;
      const matrix = load(parts('weight'), [outputs, inputs], room);
      return { weights: rounds ? engine.round(matrix) : matrix.T, bias: load(parts('bias'), [outputs]) };
    };
    try {
      weights.check(WORDS, [shape.words, width]);
      this.positions = load(['embeddings.position_embeddings.weight'], [shape.positions, width]);
      this.segments = load(['embeddings.token_type_embeddings.weight'], [shape.segments, width]);
      this.firstNorm = norm('embeddings');
      this.layers = Array.from({ length: shape.layers }, (_, index) => {
        const layer = `encoder.layer.${index}`;
        const roles = ['query', 'key', 'value'].map((role) => `${layer}.attention.self.${role}`);
        return {
          attention: linear(roles, width, width),
          mixing: linear([`${layer}.attention.output.dense`], width, width),
          mixingNorm: norm(`${layer}.attention.output`),
          up: linear([`${layer}.intermediate.dense`], inner, width),
          down: linear([`${layer}.output.dense`], width, inner),
          downNorm: norm(`${layer}.output`),
        };
      });
    } catch (error) {
      this.close();
      throw error;
    }
    const rows = (columns: number): Matrix => engine.matrix(PASS_TOKENS, columns);
    const [states, change, attended] = [width, width, width].map(rows);
    this.space = {
      states,
      change,
      attended,
      attention: rows(3 * width),
      inner: rows(inner),
      scores: rows(1),
    };
  }

  /** Gives a row for each token, good until the next pass. */
  *pass(sequences: readonly (readonly number[])[]): Generator<Product, Matrix, void> {
    const { width, heads, epsilon, firstPosition } = this.shape;
    const { routines } = this.engine;
    const { space } = this;
    const count = sequences.reduce((sum, { length }) => sum + length, 0);
    const buffers = [space.states, space.change, space.attention, space.attended, space.inner];
    const [states, change, attention, attended, inner] = buffers.map((matrix) => matrix.slice(0, count));
    const addAndNormalise = (norm: Matrix): void => {
      routines.addScaled(states.address(), change.address(), 1, count * width);
      for (let row = 0; row < count; row++)
        routines.normalise(states.address(row), width, norm.address(), epsilon);
    };
    let row = 0;
    for (const sequence of sequences) {
      sequence.forEach((id, position) => {
        this.weights.copy(WORDS, states.slice(row).values, id * width);
        change.slice(row).values.set(this.positions.slice(firstPosition + position).values);
        routines.addScaled(change.address(row++), this.segments.address(), 1, width);
      });
    }
    addAndNormalise(this.firstNorm);
    for (const layer of this.layers) {
      yield { layer: layer.attention, input: states, output: attention };
      let first = 0;
      for (const { length } of sequences) {
        routines.attend(
          attention.address(first),
          length,
          width,
          heads,
          attended.address(first),
          space.scores.address(),
        );
        first += length;
      }
      yield { layer: layer.mixing, input: attended, output: change };
      addAndNormalise(layer.mixingNorm);
      yield { layer: layer.up, input: states, output: inner };
      routines.gelu(inner.address(), inner.values.length);
      yield { layer: layer.down, input: inner, output: change };
      addAndNormalise(layer.downNorm);
    }
    return states;
  }

  close(): void {
    this.engine.close();
    this.weights.close();
  }
}
