/** The morphemes that readers make, and what is remembered of each. */
import type { Morpheme } from './sentence.js';

type Derive<T> = (morpheme: Morpheme) => T;

function weakMemo<T>(derive: Derive<T>): Derive<T> {
  const known = new WeakMap<Morpheme, T>();
  return (morpheme) => known.get(morpheme) ?? known.set(morpheme, derive(morpheme)).get(morpheme)!;
}

/**
 * Each has room for the latest thing that the lexicon, the gists and a writer
 * derived from it: a WeakMap would cost two more cache misses for every word parsed.
 */
export class ReadMorpheme implements Morpheme {
  #featureOwner?: object;
  #feature?: unknown;
  #gistOwner?: object;
  #gist?: unknown;
  #writerOwner?: object;
  #writer?: unknown;
  declare readonly normal?: Morpheme;

  constructor(
    readonly surface: string,
    readonly lemma: string,
    readonly reading: string,
    readonly pos: string,
    readonly subpos: string,
    readonly conjugationType: string,
    readonly conjugationForm: string,
    readonly feature: string,
  ) {}

  static featureMemo<T>(derive: Derive<T>): Derive<T> {
    const foreign = weakMemo(derive);
    return (morpheme) => {
      if (!(#feature in morpheme)) return foreign(morpheme);
      if (morpheme.#featureOwner !== derive) {
        morpheme.#feature = derive(morpheme);
        morpheme.#featureOwner = derive;
      }
      return morpheme.#feature as T;
    };
  }

  static gistMemo<T>(derive: Derive<T>): Derive<T> {
    const foreign = weakMemo(derive);
    return (morpheme) => {
      if (!(#gist in morpheme)) return foreign(morpheme);
      if (morpheme.#gistOwner !== derive) {
        morpheme.#gist = derive(morpheme);
        morpheme.#gistOwner = derive;
      }
      return morpheme.#gist as T;
    };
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
export const { featureMemo, gistMemo, writerMemo } = ReadMorpheme;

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
