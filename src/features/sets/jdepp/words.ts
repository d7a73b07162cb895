/* A word as J.DepP sees it, and the fields that it reads in each place. */
import { weakMemo } from '../../../base/memo.js';
import type { Vectorizer } from '../../numbering/vectorizer.js';
import type { Word } from '../../words/lexicon.js';

/** Numbers are symbols. */
export interface Token {
  readonly word: Word;
  readonly surface: number;
  readonly subpos: number;
}

type Field = 'surface' | 'pos' | 'subpos' | 'form';

const ALL_FIELDS: readonly Field[] = ['surface', 'pos', 'subpos', 'form'];
const ALL_BUT_POS: readonly Field[] = ['surface', 'subpos', 'form'];

/** The fields that are read of each word: of the dependent, of a candidate, and around a boundary. */
export const JDEPP_FIELDS = {
  dependent: { previous: ['surface'], head: ALL_BUT_POS, tail: ALL_FIELDS, last: ['surface'] },
  candidate: { first: ['surface', 'subpos'], head: ALL_FIELDS, tail: ALL_BUT_POS, last: ['subpos'] },
  next: { first: ['surface'], head: ['surface'], last: ['surface'] },
  word: { '-2': ALL_BUT_POS, '-1': ALL_FIELDS, '+0': ALL_FIELDS, '+1': ['surface'], '+2': ['surface'] },
} satisfies Record<string, Record<string, readonly Field[]>>;

type TokenWriter = (token: Token | undefined) => void;

export function tokenWriters(
  vectorizer: Vectorizer,
  role: string,
  words: Record<string, readonly Field[]>,
): TokenWriter[] {
  return Object.entries(words).map(([name, fields]) => {
    const [surface, pos, subpos, form] = ALL_FIELDS.map((field) =>
      fields.includes(field) ? vectorizer.template(`${role}.${name}.${field}`) : -1,
    );
    return (token) => {
      if (token === undefined) return;
      if (surface >= 0) vectorizer.add(surface, token.surface);
      if (pos >= 0) vectorizer.add(pos, token.word.pos);
      if (subpos >= 0) vectorizer.add(subpos, token.subpos);
      if (form >= 0) vectorizer.add(form, token.word.conjugationForm);
    };
  });
}

export function tokenCache({ lexicon }: Vectorizer): (word: Word) => Token {
  return weakMemo((word: Word) => ({
    word,
    surface: lexicon.symbol(word.morpheme.surface),
    subpos: lexicon.symbol(word.morpheme.subpos),
  }));
}
