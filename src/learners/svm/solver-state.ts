import { Random } from '../../base/random.js';
import type { Problem } from '../../engines/problem.js';

export interface EpochReport {
  /** From 1. */
  readonly epoch: number;
  /** How many examples were active. */
  readonly examples: number;
  readonly supportVectors: number;
  /** The dual objective at the epoch's end. */
  readonly objective: number;
  /** The mean size of the projected gradient, over support vectors and examples inside the margin. */
  readonly violation: number;
}

/** Where a shared pass stands. The four numbers are places in `order`. */
export interface RoundState {
  /** The start of the round before, where α was frozen for this one. */
  readonly previous: number;
  readonly start: number;
  readonly end: number;
  /** The end of the round after. */
  readonly next: number;
  /** From `previous` up to `end`: each example's α before its step. */
  readonly before: Float64Array;
}

/** All that the solver knows between two blocks. Plain data: saving it is a checkpoint. */
export interface SolverState {
  readonly alpha: Float64Array;
  /** With averaging: the mean of α over this epoch, if no more of it were to move. */
  mean?: Float64Array;
  /** This epoch's active examples, shuffled; those before `position` are done. */
  order: Int32Array;
  position: number;
  /** The first `supportCount` are the support list. Its order fixes the order of every sum. */
  readonly support: Int32Array;
  supportCount: number;
  /** How far each example was from wanting to move, when last seen. */
  readonly slack: Float32Array;
  /** The examples from this index on are still held out. */
  joined: number;
  heldOutScores: Float64Array;
  violationSum: number;
  violationCount: number;
  objective: number;
  kernelValues: number;
  random: number;
  readonly epochs: EpochReport[];
  /** Whether a full pass has met the tolerance. */
  converged: boolean;
  /** Whether the scoring goes in rounds, which workers can share. */
  shared?: boolean;
  round?: RoundState;
}

export function initialState({ signs, heldOutFrom, start }: Problem, seed: number): SolverState {
  const random = new Random(seed);
  const order = random.shuffle(new Int32Array(heldOutFrom).map((_, index) => index));
  const alpha = start?.slice() ?? new Float64Array(signs.length);
  const support = new Int32Array(signs.length);
  let supportCount = 0;
  for (let example = 0; example < alpha.length; example++)
    if (alpha[example] > 0) support[supportCount++] = example;
  return {
    alpha,
    order,
    position: 0,
    support,
    supportCount,
    slack: new Float32Array(signs.length),
    joined: heldOutFrom,
    heldOutScores: new Float64Array(0),
    violationSum: 0,
    violationCount: 0,
    objective: 0,
    kernelValues: 0,
    random: random.state,
    epochs: [],
    converged: false,
  };
}
