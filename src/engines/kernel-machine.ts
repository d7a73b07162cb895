import type { Factored } from '../sparse/factored.js';

/** score(x) = Σ coefficient · (x·sv + 1)^degree */
export interface KernelMachine {
  readonly kind: 'kernel';
  readonly degree: number;
  readonly support: Factored;
  /** α·y for each support vector. */
  readonly coefficients: Float32Array;
}
