/** A treebank in memory. */
import type { Place } from '../base/errors.js';
import type { Sentence, TagSet } from '../sentence/sentence.js';
import type { UserDictionary } from '../text/dictionary/user-dictionary.js';

export interface SkippedSentence extends Place {
  readonly reason: string;
}

export interface CorpusSource {
  /** The base name of the file or folder. */
  readonly name: string;
  /** The SHA-256 of its usable sentences, which is the same however the file was saved. */
  readonly digest: string;
  readonly sentences: number;
}

/** Gold trees in one tag set. Every link runs rightward; links may cross. */
export interface Corpus {
  readonly sentences: Sentence[];
  readonly tagSet: TagSet;
  readonly skipped: SkippedSentence[];
  readonly sources: CorpusSource[];
  /** What else the user should hear of: ids that were not found, sources with no listed document. */
  readonly warnings?: string[];
  /** Words for the tokenizer, when the corpus is retokenized. A model trained on it carries them. */
  readonly userDictionary?: UserDictionary;
}

export interface CorpusFacts {
  readonly sentences: number;
  /** A sentence that belongs to no document counts as one. */
  readonly documents: number;
  readonly mostBunsetsu: number;
  readonly tagSet: TagSet;
}

export function factsOf({ sentences, tagSet }: Corpus): CorpusFacts {
  return {
    sentences: sentences.length,
    documents: new Set(sentences.map(({ document }, index) => document ?? index)).size,
    mostBunsetsu: sentences.reduce((most, { bunsetsu }) => Math.max(most, bunsetsu.length), 0),
    tagSet,
  };
}
