/* What each learner leaves in a model, and how it is scored. */
import type { KernelMachine } from '../engines/kernel-machine.js';
import type { RowScore, Rows, Summer } from '../sparse/rows.js';
import type { WeightMachine } from './online/weights.js';

export type { KernelMachine };

/** A kernel machine of degree 1 or 2, compiled: see svm/expansion.ts. */
export interface ExpandedMachine {
  readonly kind: 'expanded';
  readonly exact: KernelMachine;
  readonly pairs: Float32Array;
}

/** One hidden layer of rectified units: see network/network.ts. */
export interface Network {
  readonly kind: 'network';
  readonly units: number;
  /** `units` weights for each of the first features, in multiples of `scale`. */
  readonly hidden: Int8Array;
  readonly scale: number;
  /** Each feature's own share of the score. */
  readonly direct: Float32Array;
}

/** A kernel machine of degree 3 or 4, compiled: see svm/gate.ts. */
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
  readonly scoreRow?: RowScore;
  /** For machines that can add up a part of many rows once. */
  readonly summer?: Summer;
  /** Writes each row's score to `out`. */
  score?(rows: Rows, out: Float64Array): void;
  /** Ends its threads. */
  close?(): void;
}
