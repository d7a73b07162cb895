import type { DynamicKind, Question } from '../features/feature-set.js';

/** Asks questions, a few at a time, is given their scores, and in the end returns a result. */
export type Decoder<Result, Q = Question> = Generator<readonly Q[], Result, readonly number[]>;

export interface Tree {
  readonly heads: readonly number[];
  /** For each bunsetsu, the probability that its head is right. */
  readonly confidences?: readonly number[];
  readonly logProbability?: number;
}

/** A question, and whether its score should be positive. Use it before taking the next: `heads` is reused. */
export interface Example<Q = Question> {
  readonly question: Q;
  readonly positive: boolean;
}

/** A score s stands for log-odds of `slope`·s + `offset` (Platt 1999). */
export interface Calibration {
  readonly slope: number;
  readonly offset: number;
}

export interface DecodeOptions {
  /** How many partial trees to keep. */
  readonly beam: number;
  readonly calibration: Calibration;
}

export interface Algorithm {
  /** With `reachable`, only for candidates that the decoder could meet. Must end on crossing trees too. */
  examples(gold: readonly number[], reachable: boolean): Iterable<Example>;
  /** Projective trees over `length` bunsetsu (1 or more), the best first. */
  decode(length: number, options: DecodeOptions): Decoder<Tree[]>;
  /** The dynamic features of its paper. */
  readonly dynamic: readonly DynamicKind[];
  /** The default beam width. Absent if it has no beam, and so no k best trees. */
  readonly beam?: number;
}
