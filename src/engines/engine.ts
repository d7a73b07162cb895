/* What training needs of any hardware. */
import type { Problem } from './problem.js';

/** Supplies the solver's three steps on some hardware. */
export interface Engine {
  /** For people: `simd (2 threads)`. */
  readonly description: string;
  /** Only the SIMD engine gives this. Its results do not depend on it. */
  readonly threads?: number;
  open(problem: Problem): Promise<Session>;
  /** With a device: keeps a dense matrix there, whose rows have `columns` floats. An encoder's layers use it. */
  matrix?(values: Float32Array, columns: number): DeviceMatrix;
}

export interface DeviceMatrix {
  /** For each row of `input`, its products with the matrix's rows. */
  apply(input: Float32Array): Promise<Float32Array>;
  free(): void;
}

/**
 * One problem, resident on an engine, with its α. Blocks and support lists hold example indices.
 * Scores are sums over a support list, whatever α the other examples have. Between two calls of
 * `load` the list only grows at its end.
 */
export interface Session {
  /** The most examples in a block. */
  readonly blockSize: number;
  /** Replaces α. Called before each epoch. The session must not write to `alpha`. */
  load(alpha: Float64Array): void;
  /** Replaces the α of these examples, with numbers of either sign. The support list stays. */
  assign(examples: Int32Array, alpha: ArrayLike<number>): void;
  /** Σ α·y·K(x, support vector) for each x of the block. */
  score(block: Int32Array, support: Int32Array): Promise<ArrayLike<number>>;
  /**
   * Scores the block, takes its Gram matrix, and improves its α with all others fixed. `offsets` are
   * added to its scores: the part of each sum that was computed elsewhere.
   */
  step(block: Int32Array, support: Int32Array, offsets?: Float64Array): Promise<Step>;
  close(): Promise<void>;
}

/** Valid until the session's next call. */
export interface Step {
  /** The block's scores before the update, offsets included. */
  readonly scores: ArrayLike<number>;
  /** The block's α after it. */
  readonly alpha: ArrayLike<number>;
  /** What the update added to the dual objective: 0 or less. */
  readonly change: number;
}
