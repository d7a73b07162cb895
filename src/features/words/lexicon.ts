/* Turns words and strings into integers. */
import { PairIndex } from '../../base/pair-index.js';
import { mix } from '../../base/random.js';
import { featureMemo } from '../../sentence/morpheme.js';
import type { Morpheme, TagSet } from '../../sentence/sentence.js';
import {
  functionalForm,
  isCaseParticle,
  isParticle,
  isPredicate,
  markOf,
  wordClass,
  type Mark,
  type WordClass,
} from '../../sentence/word-classes.js';
import type { Dictionary } from '../numbering/dictionary.js';
import { scriptOf } from './script.js';

/** A morpheme's fields as symbols, worked out once for each distinct morpheme. */
export interface Word {
  readonly morpheme: Morpheme;
  readonly surface: number;
  readonly lemma: number;
  readonly pos: number;
  /** The POS with its sub-POS. */
  readonly tag: number;
  readonly conjugationType: number;
  readonly conjugationForm: number;
  readonly functionalForm: number;
  readonly firstCharacter: number;
  readonly lastCharacter: number;
  readonly script: number;
  readonly wordClass: WordClass;
  readonly mark: Mark | undefined;
  readonly particle: boolean;
  readonly caseParticle: boolean;
  readonly predicate: boolean;
  readonly conjugates: boolean;
  /** Worked out when a feature set first asks. */
  general: GeneralWord | undefined;
}

/** More of a word, from sets/general/words.ts. Numbers are symbols, or `ABSENT`. */
export interface GeneralWord {
  readonly reading: number;
  /** The reading of its lemma, and the first and last two characters of that. */
  readonly lemma: number;
  readonly onset: number;
  readonly rhyme: number;
  /** Its conjugation form and its functional form, with です and である taken as だ. */
  readonly conjugation: number;
  readonly form: number;
  /** Its kind of punctuation or bracket, however it is written. */
  readonly mark: number;
  /** Its category, or else its tag. */
  readonly category: number;
  readonly usage: number;
  readonly domain: number;
  /** The codes of its kanji. */
  readonly kanji: readonly number[];
  /** Whether its surface says more than its reading. */
  readonly spelt: boolean;
  readonly polite: boolean;
  /** ます, which adds nothing but politeness. */
  readonly masu: boolean;
  /** する and its like, whose meaning lies in the noun before. */
  readonly light: boolean;
  readonly nounSuffix: boolean;
  readonly numeral: boolean;
}

/** The integers below this are their own symbols. */
export const SMALL_NUMBERS = 64;
export const JOINER = '‖';
const JOINER_CODE = JOINER.charCodeAt(0);

/** Where a joined text parts in two. It is not positive for a plain one. */
export function jointOf(text: string): number {
  let at = text.length - 2;
  while (at > 0 && text.charCodeAt(at) !== JOINER_CODE) at--;
  return at;
}

/** Turns strings into integers, called symbols, so that features are built without touching text. */
export class Lexicon {
  /** A joined symbol that came in pieces is empty here until `texts` is read, which parsing never does. */
  private readonly spelt: string[] = [];
  private speltPairs = 0;
  private readonly symbols = new Map<string, number>();
  readonly word = featureMemo((morpheme) => this.analyse(morpheme));
  private readonly pairs = new PairIndex();
  private readonly joined: number[] = [];
  private frozen = false;

  constructor(readonly tagSet: TagSet) {
    for (let number = 0; number < SMALL_NUMBERS; number++) this.symbol(String(number));
  }

  get texts(): string[] {
    const { spelt, joined, pairs } = this;
    for (let pair = this.speltPairs; pair < joined.length; this.speltPairs = ++pair)
      spelt[joined[pair]] ||= spelt[pairs.firsts.items[pair]] + JOINER + spelt[pairs.seconds.items[pair]];
    return spelt;
  }

  /** Stops learning strings, so that memory stays flat however much is parsed. */
  freeze(): void {
    this.frozen = true;
  }

  /** Once frozen, an unknown string gets a negative hash: it makes no feature, but still equals itself. */
  symbol(text: string): number {
    const known = this.symbols.get(text);
    if (known !== undefined) return known;
    // A model keeps a joined symbol as text. `join` must find it by its pieces.
    const joint = jointOf(text);
    if (joint > 0) {
      const [left, right] = [this.symbol(text.slice(0, joint)), this.symbol(text.slice(joint + 1))];
      const pair = left < 0 || right < 0 ? -1 : this.pairs.find(left, right);
      if (pair >= 0) return this.joined[pair];
      if (!this.frozen) return this.join(left, right);
    }
    if (this.frozen) return -1 - hash(text);
    this.symbols.set(text, this.spelt.length);
    return this.spelt.push(text) - 1;
  }

  /** The symbol of each of a dictionary's values. */
  symbolsOf(dictionary: Dictionary): Int32Array {
    if (!dictionary.pieces) return Int32Array.from(dictionary.valueTexts, (text) => this.symbol(text));
    const { words, lefts, rights, values } = dictionary.pieces;
    const { spelt, pairs, joined } = this;
    const symbols = new Int32Array(lefts.length + 1);
    pairs.reserve(lefts.length - words.length);
    for (let at = 0, next = 0; at < lefts.length; at++) {
      const left = symbols[lefts[at]];
      const right = symbols[rights[at]];
      symbols[at + 1] = lefts[at]
        ? (joined[pairs.add(left, right)] ??= spelt.push('') - 1)
        : this.symbol(words[next++]);
    }
    const chosen = new Int32Array(values.length);
    for (let at = 0; at < values.length; at++) chosen[at] = symbols[values[at]];
    return chosen;
  }

  /** The symbol of two symbols in a row. Only `left` may itself be joined. */
  join(left: number, right: number): number {
    const known = left < 0 || right < 0 ? -1 : this.pairs.find(left, right);
    if (known >= 0) return this.joined[known];
    if (this.frozen) return -1 - (mix(mix(left) + right) >>> 3);
    const { texts } = this;
    const [before, after] = [texts[left], texts[right]];
    const text = before + JOINER + after;
    // `symbol` finds the text by its pieces, unless it would part it elsewhere.
    const partsHere = before !== '' && after !== '' && !after.slice(0, -1).includes(JOINER);
    const symbol = partsHere ? texts.push(text) - 1 : this.symbol(text);
    return (this.joined[this.pairs.add(left, right)] = symbol);
  }

  private analyse(morpheme: Morpheme): Word {
    const surface = foldWidth(morpheme.surface);
    const symbol = this.symbol(surface);
    const { lemma } = morpheme;
    return {
      morpheme,
      surface: symbol,
      lemma: lemma === '*' || lemma === morpheme.surface ? symbol : this.symbol(foldWidth(lemma)),
      pos: this.symbol(morpheme.pos),
      tag: this.symbol(`${morpheme.pos}-${morpheme.subpos}`),
      conjugationType: this.symbol(morpheme.conjugationType),
      conjugationForm: this.symbol(morpheme.conjugationForm),
      functionalForm: this.symbol(functionalForm(morpheme)),
      firstCharacter: this.symbol(surface.slice(0, 1)),
      lastCharacter: this.symbol(surface.slice(-1)),
      script: this.symbol(scriptOf(surface)),
      wordClass: wordClass(morpheme, this.tagSet),
      mark: markOf(morpheme),
      particle: isParticle(morpheme),
      caseParticle: isCaseParticle(morpheme),
      predicate: isPredicate(morpheme),
      conjugates: morpheme.conjugationForm !== '*',
      general: undefined,
    };
  }
}

/** Treebanks write ２０ and ＡＢ where people type 20 and AB. */
export function foldWidth(text: string): string {
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === 0x3000 || (code >= 0xff01 && code <= 0xff9f)) return text.normalize('NFKC');
  }
  return text;
}

function hash(text: string): number {
  let sum = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) sum = Math.imul(sum ^ text.charCodeAt(at), 0x01000193);
  return sum >>> 3;
}
