/* A sentence's bunsetsu as the `general` features see them, and how alike they are. */
import type { Analysis, BunsetsuSummary } from './analysis.js';
import { ABSENT } from './encoder.js';
import { lexemeOf } from './lexemes.js';
import type { Lexeme } from './lexicon.js';

export interface PhraseTraits {
  readonly summary: BunsetsuSummary;
  readonly head: Lexeme;
  readonly func: Lexeme;
  readonly first: Lexeme;
  /** The word that carries its meaning: the noun of 勉強する, the suffix of 研究者, or else the head word. */
  readonly stem: Lexeme;
  /** Its function words but ます, joined. */
  readonly tail: number;
  /** Its functional form, with its comma if it has one. */
  readonly ending: number;
  /** The form of its last word that conjugates. */
  readonly conjugation: number;
  /** 0 if it is no predicate; else 1 for a verb, 2 for an adjective and 3 for a copula. */
  readonly kind: number;
  readonly marks: readonly number[];
  readonly kanji: readonly number[];
  readonly contentWords: number;
  readonly numeral: boolean;
  readonly polite: boolean;
  readonly spelt: boolean;
}

const NONE: readonly number[] = [];

export function phraseOf({ words, lexicon }: Analysis, summary: BunsetsuSummary): PhraseTraits {
  const { start, end, headAt, beforeHead, predicate } = summary;
  const head = lexemeOf(summary.head, lexicon);
  const func = lexemeOf(summary.func, lexicon);
  let stem = head.light && beforeHead?.wordClass === 'content' ? lexemeOf(beforeHead, lexicon) : head;
  let marks = NONE;
  let kanji = NONE;
  let tail = 0;
  let conjugation = ABSENT;
  let contentWords = 0;
  let numeral = false;
  let polite = false;
  let spelt = false;
  for (let at = start; at < end; at++) {
    const word = words[at];
    const lexeme = lexemeOf(word, lexicon);
    if (lexeme.mark !== ABSENT) marks = [...marks, lexeme.mark];
    if (word.wordClass === 'symbol') continue;
    numeral ||= lexeme.numeral;
    spelt ||= lexeme.spelt;
    if (at <= headAt || lexeme.nounSuffix) {
      kanji = kanji.length === 0 ? lexeme.kanji : kanji.concat(lexeme.kanji);
      contentWords++;
    }
    if (at >= headAt && word.conjugates) {
      conjugation = lexeme.conjugation;
      polite ||= lexeme.polite;
    }
    if (at <= headAt || lexeme.masu) continue;
    if (lexeme.nounSuffix) stem = lexeme;
    tail = tail === 0 ? lexeme.reading : lexicon.join(tail, lexeme.reading);
  }
  const ending = summary.comma ? lexicon.join(func.form, 1) : func.form;
  const kind = !predicate ? 0 : !summary.head.predicate ? 3 : summary.head.morpheme.pos === '動詞' ? 1 : 2;
  const first = lexemeOf(summary.first, lexicon);
  return {
    summary,
    head,
    func,
    first,
    stem,
    tail,
    ending,
    conjugation,
    kind,
    marks,
    kanji,
    contentWords,
    numeral,
    polite,
    spelt,
  };
}

/** 0, 1, or 2 for more. Without spellings, the ends of the readings stand in. */
export function sharedKanji(left: PhraseTraits, right: PhraseTraits, spelt: boolean): number {
  if (!spelt) return Number(left.stem.rhyme === right.stem.rhyme || left.stem.onset === right.stem.onset);
  let shared = 0;
  for (let at = 0; at < left.kanji.length && shared < 2; at++)
    if (right.kanji.includes(left.kanji[at])) shared++;
  return shared;
}

function likeness(left: PhraseTraits, right: PhraseTraits, spelt: boolean): number {
  const a = left.summary;
  const b = right.summary;
  const weighty =
    Number(a.head.tag === b.head.tag) +
    Number(left.kind === right.kind) +
    Number(left.numeral && right.numeral) +
    Number(left.stem.category === right.stem.category) +
    sharedKanji(left, right, spelt);
  const slight =
    Number(spelt && a.head.script === b.head.script) +
    Number(a.first.tag === b.first.tag) +
    Number(left.stem.domain !== ABSENT && left.stem.domain === right.stem.domain) +
    Number(left.contentWords === right.contentWords);
  return 3 * Number(left.stem.lemma === right.stem.lemma) + 2 * weighty + slight;
}

/** How far back two runs of bunsetsu are matched. */
const LONGEST_RUN = 5;

/** Conjuncts resemble each other, and so do the bunsetsu that lead up to them (Kurohashi and Nagao 1994). */
export function parallelism(
  phrases: readonly PhraseTraits[],
  left: number,
  right: number,
  spelt: boolean,
): number {
  let points = likeness(phrases[left], phrases[right], spelt);
  for (let back = 1; back < LONGEST_RUN && back <= left && right - back > left; back++) {
    const a = phrases[left - back];
    const b = phrases[right - back];
    if (a.func.form !== b.func.form) break;
    points += 2 + (likeness(a, b, spelt) >> 1);
  }
  return points;
}
