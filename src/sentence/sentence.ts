/** Sentences, their morphemes and their bunsetsu, as every other part sees them. */
import type { Place } from '../base/errors.js';

export const TAG_SETS = ['juman', 'ipadic', 'unidic'] as const;
export type TagSet = (typeof TAG_SETS)[number];

/** Plain, coordination, apposition, incomplete coordination. */
export const LINK_TYPES = ['D', 'P', 'A', 'I'] as const;
export type LinkType = (typeof LINK_TYPES)[number];

/** The head of the root, and of a bunsetsu whose head is not known. */
export const NO_HEAD = -1;

/**
 * A word. An absent field is `*`. Readers return one object for equal morphemes, so that what is
 * derived from it can be cached by identity: never change one.
 */
export interface Morpheme {
  readonly surface: string;
  readonly lemma: string;
  readonly reading: string;
  readonly pos: string;
  /** The finer levels of the POS, joined by `-`: `格助詞` in JUMAN, `格助詞-一般` in IPADIC. */
  readonly subpos: string;
  readonly conjugationType: string;
  readonly conjugationForm: string;
  /** The same fields as MeCab prints them for the tag set: one line of CSV. */
  readonly feature: string;
  /** Where the surface holds look-alike or invisible characters, or layout: the word without them, which is what is parsed. */
  readonly normal?: Morpheme;
  /** Where the tokenizer fitted the lemma or the reading to the text: the dictionary's own, which features are made of. */
  readonly listed?: Morpheme;
}

export interface Bunsetsu {
  /** Its morphemes are `morphemes.slice(start, end)`. */
  readonly start: number;
  readonly end: number;
  /** The index of the bunsetsu that it modifies, or `NO_HEAD`. */
  readonly head: number;
  readonly type: LinkType;
  /** A parser's probability that `head` is right. */
  readonly confidence?: number;
  /** The parser's second choice of head, where it was asked for. */
  readonly runnerUp?: number;
}

export interface Sentence extends Place {
  readonly id?: string;
  /** Sentences of one document stay in one fold. */
  readonly document?: string;
  /** In raw text, where the sentence starts on its line, or in its document's text, in UTF-16 code units. */
  readonly offset?: number;
  /** The other fields of the document that it comes from, as the members of a JSON object: `"id":7,"by":"me"`. */
  readonly fields?: string;
  /** Whether readings stand for its words, as in the Kyoto Text Corpus as published. */
  readonly lacksSurfaces?: boolean;
  readonly tagSet: TagSet;
  readonly morphemes: readonly Morpheme[];
  /** Empty until the sentence is chunked. */
  readonly bunsetsu: readonly Bunsetsu[];
  /** Among the k best trees of a sentence: this one's place, from 1, and its probability. */
  readonly rank?: number;
  readonly probability?: number;
}

export function headsOf(sentence: Sentence): number[] {
  return sentence.bunsetsu.map((bunsetsu) => bunsetsu.head);
}

/** The text of a sentence, or of the morphemes from `start` up to `end`. */
export function textOf(sentence: Sentence, start = 0, end = sentence.morphemes.length): string {
  let text = '';
  for (let index = start; index < end; index++) text += sentence.morphemes[index].surface;
  return text;
}

export function isSpace({ pos, subpos }: Pick<Morpheme, 'pos' | 'subpos'>): boolean {
  return pos === '空白' || subpos === '空白';
}
