/* What passes between a shared SVM's leader and the workers that help it. docs/large-corpora.md has the method. */
import type { Problem } from '../../../engines/problem.js';

/** Some examples to score, and the frozen α to score them under. */
export interface Round {
  /** Counted from 0, each time that the leader starts. */
  readonly number: number;
  /** The first round of its series. That one lists the whole of α, and each later one what has changed. */
  readonly first: number;
  readonly examples: Int32Array;
  readonly changed: Int32Array;
  /** For each of `changed`. */
  readonly alpha: Float32Array;
}

/** A round's examples from `start` up to `end`. */
export interface Slice {
  readonly round: number;
  readonly start: number;
  readonly end: number;
}

export interface ScoredSlice extends Slice {
  readonly scores: Float64Array;
}

/** Slices are multiples of this many examples, which is the SIMD engine's block. */
export const SLICE_UNIT = 256;

/** The example whose score the leader needs next. It has the scores of all before it. */
export interface Need {
  readonly round: number;
  readonly at: number;
  /** How long the leader took over its last slice. */
  readonly sliceMs: number;
}

export interface Delivery {
  readonly scored: readonly ScoredSlice[];
  /** For the leader to score. There is one unless `scored` meets its need. */
  readonly slice?: Slice;
}

/** Where the leader's time went, in seconds. The rest of `seconds` is the work that only it can do. */
export interface LeaderTimes {
  readonly seconds: number;
  readonly scoring: number;
  readonly waiting: number;
}

/** The leader's view of its helpers, of whom there may be none. No call waits long for one. */
export interface Team {
  send(round: Round): Promise<void>;
  next(need: Need): Promise<Delivery>;
  close(times: LeaderTimes): Promise<void>;
}

/** Whether an SVM goes in rounds depends on the problem and on `leastWork` alone, never on the team. */
export interface Sharing {
  /** In examples × support vectors, as forecast from the first blocks. */
  readonly leastWork: number;
  /** Without it the leader scores every slice, to the same result. */
  openTeam?(problem: Problem): Promise<Team>;
}
