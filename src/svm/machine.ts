import { SupportTable } from './engines/simd/support-table.js';
import { exampleCount, type Factored } from './factored.js';
import type { Rows } from './rows.js';
import { weightScorer, type WeightMachine } from './weights.js';

/** score(x) = Σ coefficient · (x·sv + 1)^degree */
export interface KernelMachine {
  readonly kind: 'kernel';
  readonly degree: number;
  readonly support: Factored;
  /** α·y for each support vector. */
  readonly coefficients: Float32Array;
}

/** A learnt function of feature vectors, as plain data. */
export type Machine = KernelMachine | WeightMachine;

export interface Scorer {
  /** Writes each row's score to `out`. */
  score(rows: Rows, out: Float64Array): void;
  /** Ends its threads. */
  close(): void;
}

export function openScorer(machine: Machine, threads: number): Scorer {
  if (machine.kind === 'weights') return weightScorer(machine);
  const table = new SupportTable(machine.support, machine.degree, threads);
  for (let sv = 0; sv < exampleCount(machine.support); sv++) table.append(sv, machine.coefficients[sv]);
  return { score: (rows, out) => table.score(rows, out), close: () => table.runtime.close() };
}
