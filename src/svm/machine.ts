import type { Factored } from './factored.js';
import type { QuickScore, Rows } from './rows.js';
import type { WeightMachine } from './weights.js';

/** score(x) = Σ coefficient · (x·sv + 1)^degree */
export interface KernelMachine {
  readonly kind: 'kernel';
  readonly degree: number;
  readonly support: Factored;
  /** α·y for each support vector. */
  readonly coefficients: Float32Array;
}

/** A kernel machine of degree 1 or 2, compiled: see quick/expansion.ts. */
export interface ExpandedMachine {
  readonly kind: 'expanded';
  readonly exact: KernelMachine;
  readonly pairs: Float32Array;
}

/** One hidden layer of rectified units: see quick/network.ts. */
export interface Network {
  readonly kind: 'network';
  readonly units: number;
  /** `units` weights for each of the first features, in multiples of `scale`. */
  readonly hidden: Int8Array;
  readonly scale: number;
  /** Each feature's own share of the score. */
  readonly direct: Float32Array;
}

/** A kernel machine of degree 3 or 4, compiled: see quick/gate.ts. */
export interface GatedMachine {
  readonly kind: 'gated';
  readonly exact: KernelMachine;
  readonly network: Network;
  /** The network's scores nearer to 0 than this are not trusted. */
  readonly margin: number;
  /** The share of held-out probes on which it decided otherwise than `exact`. */
  readonly changed: number;
}

/** A learnt function of feature vectors, as plain data. */
export type Machine = KernelMachine | ExpandedMachine | GatedMachine | Network | WeightMachine;

/** The SVM behind a machine, compiled or not. */
export function kernelMachineOf(machine: Machine): KernelMachine | undefined {
  if (machine.kind === 'weights' || machine.kind === 'network') return undefined;
  return machine.kind === 'kernel' ? machine : machine.exact;
}

/** It has one way of scoring, or both. */
export interface Scorer {
  /** For machines that gain nothing from a batch, on some rows or on all. */
  readonly quick?: QuickScore;
  /** Writes each row's score to `out`. */
  score?(rows: Rows, out: Float64Array): void;
  /** Ends its threads. */
  close?(): void;
}
