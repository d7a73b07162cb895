/* Estimates how much of an SVM's training is done. */
import type { SolverState } from './solver-state.js';

// What treebanks typically do, used until the run has shown its own figures.
const FIRST_VIOLATION = 0.8;
const DECAY = 0.5;
const SUPPORT_GROWTH = 0.85;
const ACTIVE_PER_SUPPORT_VECTOR = 1.3;

/** The support vectors that the epoch will end with. */
export function forecastSupport({ epochs, order, position, supportCount }: SolverState): number {
  return supportCount * (epochs.length === 0 ? (order.length / Math.max(1, position)) ** SUPPORT_GROWTH : 1);
}

/** Estimates the share of a run's kernel values that has been computed. */
export function estimateProgress(state: SolverState, tolerance: number, maxEpochs: number): number {
  const { epochs, order, position, supportCount, kernelValues } = state;
  const total = state.alpha.length;
  const support = forecastSupport(state);

  const last = epochs.at(-1)?.violation;
  const before = epochs.at(-2)?.violation;
  const decay = last && before ? Math.min(0.98, last / before) : DECAY;
  const violation = last === undefined ? FIRST_VIOLATION : last * decay;
  const needed = Math.max(0, Math.ceil(Math.log(tolerance / violation) / Math.log(decay))) || 0;
  const later = Math.min(needed, maxEpochs - epochs.length - 1);

  const restOfEpoch = ((order.length - position) * (supportCount + support)) / 2;
  const laterExamples =
    later > 0 ? (later - 1) * Math.min(total, ACTIVE_PER_SUPPORT_VECTOR * support) + total : 0;
  return kernelValues / Math.max(1, kernelValues + restOfEpoch + laterExamples * support);
}
