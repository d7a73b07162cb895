/* What a parsing algorithm supplies: its training examples and its decoder. */
import type { DynamicKind, Question } from '../features/feature-set.js';
import type { Bunsetsu } from '../sentence/sentence.js';

/** Asks questions, a few at a time, is given their scores, and in the end returns a result. */
export type Decoder<Result, Q = Question> = Generator<readonly Q[], Result, readonly number[]>;

/** Gives a question's score. */
export type Ask<Q = Question> = (question: Q) => number;

export interface Tree {
  readonly heads: readonly number[];
  /** For each bunsetsu, the probability that its head is right. */
  readonly confidences?: readonly number[];
  /** For each bunsetsu, its second likeliest head, or `NO_HEAD`. */
  readonly runnersUp?: readonly number[];
  readonly logProbability?: number;
  /** From a parser that chunked the sentence as it went. */
  readonly bunsetsu?: readonly Bunsetsu[];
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

/** A weight vector that learns as it is asked. A vector's number is good until the sentence ends. */
export interface Learner {
  /** The features of a question as it stands now. */
  vector(question: Question): number;
  score(vector: number): number;
  /** Raises Σ score(`up`) − Σ score(`down`) by `loss`, or as far as the cost allows (PA-I). */
  passiveAggressive(up: readonly number[], down: readonly number[], loss: number): void;
  /** Adds the vector, times `gradient`, times the cost. */
  ascend(vector: number, gradient: number): void;
}

/** How a parser trains a weight vector online, in place of an SVM. */
export interface OnlineTraining {
  /** Learns from one sentence, and returns the loss that it met. */
  teach(gold: readonly number[], learner: Learner, reachable: boolean): number;
  /** The default cost, by degree from 1. */
  readonly costs: readonly number[];
  /** The default number of epochs. */
  readonly epochs: number;
}

export interface Algorithm {
  /** With `reachable`, only for candidates that the decoder could meet. Must end on crossing trees too. */
  examples(gold: readonly number[], reachable: boolean): Iterable<Example>;
  /** Projective trees over `length` bunsetsu (1 or more), the best first. */
  decode(length: number, options: DecodeOptions): Decoder<Tree[]>;
  /** The same trees, sooner, from a classifier that needs no batch. */
  decodeAtOnce?(length: number, options: DecodeOptions, ask: Ask): Tree[];
  /** The dynamic features of its paper. */
  readonly dynamic: readonly DynamicKind[];
  /** The default beam width. Absent if it has no beam, and so no k best trees. */
  readonly beam?: number;
  /** If it has this, `examples` serve only to choose its features. */
  readonly online?: OnlineTraining;
}
