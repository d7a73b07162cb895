import type { DynamicKind } from '../features/feature-set.js';
import type { FeatureSetName } from '../features/feature-sets.js';
import type { AlgorithmName } from '../parsers/algorithms.js';

export const LEARNERS = ['svm', 'network'] as const;
/** Of a network's hidden layer. */
export const USUAL_UNITS = 64;

/** Everything that decides what model a corpus gives, with every default filled in. */
export interface Settings {
  readonly algorithm: AlgorithmName;
  readonly features: FeatureSetName;
  /** What learns the links, for the parsers that can choose. A network has no degree, cost or tolerance. */
  readonly learner: (typeof LEARNERS)[number];
  readonly dynamic: readonly DynamicKind[];
  readonly degree: number;
  readonly cost: number;
  readonly tolerance: number;
  readonly maxEpochs: number;
  readonly seed: number;
  /** How many partial trees the decoder keeps. */
  readonly beam: number;
  readonly chunker: boolean;
  readonly linkTypes: boolean;
  /** Whether the treebank was carried over to the raw-text tokenizer. */
  readonly retokenize: boolean;
  /** Whether the classifiers are compiled for parsing speed once trained. */
  readonly compile: boolean;
  /** The pretrained encoder that it, or its last member, reads: a name on the Hugging Face Hub, or a folder. */
  readonly encoder?: string;
  /** The hidden units of a `preference` network. Default: `USUAL_UNITS`. */
  readonly units?: number;
  /** Train on this many sentences, drawn by the seed. */
  readonly size?: number;
  /** An SVM with more examples than this learns from a weighted sample of so many. Default: by their number. */
  readonly maxExamples?: number;
  /** Train on every `of`-th sentence, starting at `index`. */
  readonly shard?: { readonly index: number; readonly of: number };
  /** A committee's members. */
  readonly members?: readonly Settings[];
}

/** Whether the links come from a network that has learnt to choose among a dependent's candidates. */
export const isRanker = ({ algorithm, learner }: Partial<Pick<Settings, 'algorithm' | 'learner'>>): boolean =>
  algorithm === 'preference' && learner === 'network';
