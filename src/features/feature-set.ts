import type { Analysis } from './analysis.js';
import type { Vectorizer } from './numbering/vectorizer.js';

/** What a parser asks its classifier: does `dependent` modify `candidate`, or does `rival` beat `candidate`? */
export interface Question {
  readonly dependent: number;
  readonly candidate: number;
  /** In a tournament game, the farther candidate. A positive score means that it wins. */
  readonly rival?: number;
  /** The links made so far; `NO_HEAD` for the others. */
  readonly heads: readonly number[];
}

/**
 * Features that depend on the links made so far (Kudo and Matsumoto 2002). A: the functional forms
 * of the candidate's dependents. B: those of the dependent's dependents. C: the candidate's own
 * head. case: the case particles of the candidate's dependents (Iwatate et al. 2008).
 */
export const DYNAMIC_KINDS = ['A', 'B', 'C', 'case'] as const;
export type DynamicKind = (typeof DYNAMIC_KINDS)[number];

/** Given a sentence, returns the function that adds a question's features to the vectorizer's current row. */
export type Extractor<Q> = (analysis: Analysis) => (question: Q) => void;

export interface FeatureSet {
  links(vectorizer: Vectorizer, dynamic: readonly DynamicKind[]): Extractor<Question>;
  /** The chunker's features, for "does a bunsetsu start at this morpheme?". Default: `boundaryFeatures`. */
  boundaries?(vectorizer: Vectorizer): Extractor<number>;
  /** The link typer's features. Default: `linkTypeFeatures`. */
  types?(vectorizer: Vectorizer): Extractor<Question>;
  /** Whether the chunker and the link typer are networks where the links are. Default: they are SVMs. */
  readonly allNetworks?: boolean;
  /** Whether its rows have parts, whose sums a network can keep: see `Vectorizer.recallPart`. */
  readonly inParts?: boolean;
  /** The dynamic features that it uses by default: none, those of the algorithm's paper, or all. */
  readonly dynamic: 'none' | 'paper' | 'all';
  /** Whether to train only on candidates that the decoder could meet. */
  readonly reachable: boolean;
  /** Features seen in fewer examples than this are dropped. */
  readonly minCount: number;
  /** Whether its SVMs keep the mean of α over their last epoch, which is as accurate an epoch sooner. */
  readonly averaged?: boolean;
  /** The default cost. */
  cost(degree: number, algorithm: string): number;
}
