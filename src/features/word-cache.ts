import type { Word } from './lexicon.js';

/** Remembers what `describe` says of each distinct word, for as long as the word lives. */
export function wordCache<T>(describe: (word: Word) => T): (word: Word) => T {
  const known = new WeakMap<Word, T>();
  return (word) => {
    let description = known.get(word);
    if (description === undefined) known.set(word, (description = describe(word)));
    return description;
  };
}
