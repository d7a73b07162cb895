/* A word as the `lean` features see it: one small record, made straight from its morpheme. */
import { weakMemo } from '../../../base/memo.js';
import { mix } from '../../../base/random.js';
import { byTags, leanMemo } from '../../../sentence/morpheme.js';
import type { Morpheme } from '../../../sentence/sentence.js';
import { isParticle, isPredicate, markOf, wordClass } from '../../../sentence/word-classes.js';
import { ABSENT } from '../../numbering/vectorizer.js';
import { COPULA_SERIES, LIGHT_VERBS, UNINFLECTED } from '../general/words.js';
import { foldWidth, type Lexicon } from '../../words/lexicon.js';
import { meaningOf, type Meaning } from '../../words/meanings.js';
import { lemmaReadingOf, readingOf } from '../../words/readings.js';
import type { BoundaryWord } from '../registers/boundaries.js';

/** A word's flags. The first four are its marks. */
export const COMMA = 1;
export const PERIOD = 2;
export const OPENING = 4;
export const CLOSING = 8;
export const CONTENT = 1 << 4;
export const FUNCTION = 1 << 5;
export const CONJUGATES = 1 << 6;
export const PREDICATE = 1 << 7;
export const VERB = 1 << 8;
export const NUMERAL = 1 << 9;
export const NOUN_SUFFIX = 1 << 10;
export const POLITE = 1 << 11;
/** ます, which adds nothing but politeness. */
export const MASU = 1 << 12;
/** する and its like, whose meaning lies in the noun before. */
export const LIGHT = 1 << 13;
/** The bits from here up say which of `PARTICLES` it is, or that it is another. */
export const PARTICLE_SHIFT = 16;

const PARTICLES = ['は', 'が', 'を', 'に', 'と'];
const MARK_FLAGS = { comma: COMMA, period: PERIOD, open: OPENING, close: CLOSING };

/** Numbers are symbols, or `ABSENT`, but for `flags` and `letters`. */
export interface LeanWord {
  readonly flags: number;
  /** The reading of its lemma. */
  readonly lemma: number;
  readonly tag: number;
  /** Its reading, if it is no content word. */
  readonly reading: number;
  /** Its functional form, and the same before a comma. */
  readonly form: number;
  readonly commaForm: number;
  readonly conjugation: number;
  readonly lastCharacter: number;
  /** Its category, or else its tag. */
  readonly category: number;
  readonly usage: number;
  readonly domain: number;
  /** A bit in each half for each of its kanji, or for each end of its reading: see `shareLetters`. */
  readonly letters: number;
  /** Worked out when the chunker first asks. */
  atBoundary: LeanBoundaryWord | undefined;
  /** Worked out when the `lexical` features first ask. */
  spelling: Spelling | undefined;
}

/** More of a word, from ../lexical/words.ts. `lemma` is absent if the reading says as much. */
export type Spelling = Readonly<Record<'lemma' | 'firstCharacter' | 'script', number>>;

/** More of a word, from boundaries.ts. */
export interface LeanBoundaryWord extends Omit<BoundaryWord, 'polite'> {
  readonly flags: number;
  readonly casual: boolean;
  /** Whether it nearly always stays with the word before. */
  readonly clings: boolean;
}

/** What all words of one POS and conjugation form have in common. `form` is absent where it is the word's reading. */
type Class = Pick<LeanWord, 'flags' | 'tag' | 'form' | 'commaForm' | 'conjugation'>;

function classOf(morpheme: Morpheme, lexicon: Lexicon): Class {
  const { pos, subpos, conjugationForm } = morpheme;
  const mark = markOf(morpheme);
  const conjugates = conjugationForm !== '*';
  const conjugation = conjugates ? lexicon.symbol(conjugationForm.replace(COPULA_SERIES, '')) : ABSENT;
  const form = UNINFLECTED.has(pos) ? ABSENT : conjugates ? conjugation : lexicon.symbol(pos);
  return {
    flags:
      (mark ? MARK_FLAGS[mark] : 0) |
      { content: CONTENT, function: FUNCTION, symbol: 0 }[wordClass(morpheme, lexicon.tagSet)] |
      (conjugates ? CONJUGATES : 0) |
      (isPredicate(morpheme) ? PREDICATE : 0) |
      (pos === '動詞' ? VERB : 0) |
      (subpos.includes('数') ? NUMERAL : 0) |
      (pos === '接尾辞' && !conjugates && subpos.startsWith('名詞性') ? NOUN_SUFFIX : 0) |
      (conjugationForm.startsWith('デス列') ? POLITE : 0),
    tag: lexicon.symbol(`${pos}-${subpos}`),
    form,
    commaForm: form === ABSENT ? ABSENT : lexicon.join(form, 1),
    conjugation,
  };
}

function letterBits(code: number): number {
  const mixed = mix(code);
  return (1 << (mixed & 15)) | (0x10000 << ((mixed >> 4) & 15));
}

function lettersOf(surface: string, reading: string): number {
  let bits = 0;
  for (let at = 0; at < surface.length; at++) {
    const code = surface.charCodeAt(at);
    if (code >= 0x3400 && code <= 0x9fff) bits |= letterBits(code);
  }
  const pairAt = (at: number): number => (reading.charCodeAt(at) << 16) | reading.charCodeAt(at + 1);
  return bits || letterBits(pairAt(0)) | letterBits(pairAt(reading.length - 2));
}

/** Whether two words probably have a kanji in common (Bloom 1970). */
export function shareLetters(left: number, right: number): boolean {
  return (left & right & 0xffff) !== 0 && (left & right) >> 16 !== 0;
}

function ownFlags(morpheme: Morpheme, flags: number, lemma: string): number {
  if (isParticle(morpheme)) return 1 << (PARTICLE_SHIFT + PARTICLES.indexOf(lemma) + 1);
  if (!(flags & CONJUGATES)) return 0;
  return lemma === 'ます' ? MASU | POLITE : lemma === 'です' ? POLITE : LIGHT_VERBS.has(lemma) ? LIGHT : 0;
}

/** A model's classifiers share one, so that each word is worked out once. */
export const leanWordsFor = weakMemo((lexicon: Lexicon): ((morpheme: Morpheme) => LeanWord) => {
  const symbol = (text: string): number => (text === '' ? ABSENT : lexicon.symbol(text));
  const classes = byTags((morpheme) => classOf(morpheme, lexicon));
  const senses = weakMemo(({ category, usage, domain }: Meaning) => [category, usage, domain].map(symbol));
  /** The symbol of each code unit, or 0. */
  const characters = new Int32Array(0x10000);
  return leanMemo((morpheme) => {
    const { surface } = morpheme;
    const { flags, tag, form, commaForm, conjugation } = classes(morpheme);
    const lemma = lemmaReadingOf(morpheme);
    const reading = flags & CONTENT && form !== ABSENT ? ABSENT : symbol(readingOf(morpheme));
    const sense = senses(meaningOf(morpheme));
    const last = surface.charCodeAt(surface.length - 1) | 0;
    return {
      flags: flags | ownFlags(morpheme, flags, lemma),
      lemma: symbol(lemma),
      tag,
      reading,
      form: form === ABSENT ? reading : form,
      commaForm: form === ABSENT ? lexicon.join(reading, 1) : commaForm,
      conjugation,
      lastCharacter: (characters[last] ||= symbol(foldWidth(String.fromCharCode(last)))),
      category: sense[0] === ABSENT ? tag : sense[0],
      usage: sense[1],
      domain: sense[2],
      letters: lettersOf(surface, lemma),
      atBoundary: undefined,
      spelling: undefined,
    };
  });
});
