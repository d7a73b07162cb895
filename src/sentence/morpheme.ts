/** The morphemes that readers make, and what is remembered of each. */
import { joinCsv } from '../base/csv.js';
import { weakMemo } from '../base/memo.js';
import type { Morpheme } from './sentence.js';

type Derive<T> = (morpheme: Morpheme) => T;

/**
 * Each has room for the latest thing that the lexicon, the `lean` features and a writer
 * derived from it: a WeakMap would cost two more cache misses for every word parsed.
 */
export class ReadMorpheme implements Morpheme {
  #featureOwner?: object;
  #feature?: unknown;
  #leanOwner?: object;
  #lean?: unknown;
  #writerOwner?: object;
  #writer?: unknown;

  constructor(
    readonly surface: string,
    readonly lemma: string,
    readonly reading: string,
    readonly pos: string,
    readonly subpos: string,
    readonly conjugationType: string,
    readonly conjugationForm: string,
    readonly feature: string,
    // Every morpheme has these two, even if empty: one of another shape would make V8 compile the parser again.
    readonly listed?: Morpheme,
    readonly normal?: Morpheme,
  ) {}

  static featureMemo<T>(derive: Derive<T>): Derive<T> {
    const foreign = weakMemo((morpheme: Morpheme) => derive(morpheme.listed ?? morpheme));
    const memo: Derive<T> = (morpheme) => {
      if (!(#feature in morpheme)) return foreign(morpheme);
      if (morpheme.#featureOwner !== derive) {
        morpheme.#feature = morpheme.listed ? memo(morpheme.listed) : derive(morpheme);
        morpheme.#featureOwner = derive;
      }
      return morpheme.#feature as T;
    };
    return memo;
  }

  static leanMemo<T>(derive: Derive<T>): Derive<T> {
    const foreign = weakMemo((morpheme: Morpheme) => derive(morpheme.listed ?? morpheme));
    const memo: Derive<T> = (morpheme) => {
      if (!(#lean in morpheme)) return foreign(morpheme);
      if (morpheme.#leanOwner !== derive) {
        morpheme.#lean = morpheme.listed ? memo(morpheme.listed) : derive(morpheme);
        morpheme.#leanOwner = derive;
      }
      return morpheme.#lean as T;
    };
    return memo;
  }

  static writerMemo<T>(derive: Derive<T>): Derive<T> {
    const foreign = weakMemo(derive);
    return (morpheme) => {
      if (!(#writer in morpheme)) return foreign(morpheme);
      if (morpheme.#writerOwner !== derive) {
        morpheme.#writer = derive(morpheme);
        morpheme.#writerOwner = derive;
      }
      return morpheme.#writer as T;
    };
  }
}

/** Each works something out once for a morpheme, for as long as no other of its kind is used on it. */
export const { featureMemo, leanMemo, writerMemo } = ReadMorpheme;

/** A word of the tokenizer with another surface, lemma or reading, and the same features. `fields` are MeCab's. */
export function withFields(
  word: Morpheme,
  changes: Partial<Pick<Morpheme, 'surface' | 'lemma' | 'reading'>>,
  fields: readonly string[],
): Morpheme {
  const { surface = word.surface, lemma = word.lemma, reading = word.reading } = changes;
  const { pos, subpos, conjugationType: type, conjugationForm: form, listed = word } = word;
  return new ReadMorpheme(surface, lemma, reading, pos, subpos, type, form, joinCsv(fields), listed);
}

/** A tag set has a few hundred. Input with more is not remembered, so that memory stays flat. */
const MOST_TAGS = 10_000;

/** Works something out once for each POS, sub-POS and conjugation form. `derive` must read nothing else. */
export function byTags<T>(derive: Derive<T>): Derive<T> {
  const bySubpos = new Map<string, Map<string, Map<string, T>>>();
  let count = 0;
  return (morpheme) => {
    const { pos, subpos, conjugationForm } = morpheme;
    const known = bySubpos.get(subpos)?.get(pos)?.get(conjugationForm);
    if (known !== undefined) return known;
    const derived = derive(morpheme);
    if (count++ >= MOST_TAGS) return derived;
    const byPos = bySubpos.get(subpos) ?? new Map<string, Map<string, T>>();
    bySubpos.set(subpos, byPos.set(pos, (byPos.get(pos) ?? new Map()).set(conjugationForm, derived)));
    return derived;
  };
}
