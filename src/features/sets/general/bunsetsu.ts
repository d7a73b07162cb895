/* A sentence's bunsetsu as the `general` features see them, and how alike they are. */
import type { Analysis, BunsetsuSummary } from '../../analysis.js';
import { ABSENT } from '../../numbering/vectorizer.js';
import { generalWordOf } from './words.js';
import type { GeneralWord } from '../../words/lexicon.js';

export interface GeneralBunsetsu {
  readonly summary: BunsetsuSummary;
  readonly head: GeneralWord;
  readonly func: GeneralWord;
  readonly first: GeneralWord;
  /** The word that carries its meaning: the noun of 勉強する, the suffix of 研究者, or else the head word. */
  readonly stem: GeneralWord;
  /** Its function words but ます, joined. */
  readonly tail: number;
  /** Its functional form, and the same with its comma if it has one. */
  readonly form: number;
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

export function generalBunsetsuOf({ words, lexicon }: Analysis, summary: BunsetsuSummary): GeneralBunsetsu {
  const { start, end, headAt, beforeHead, predicate } = summary;
  const head = generalWordOf(summary.head, lexicon);
  const func = generalWordOf(summary.func, lexicon);
  let stem = head.light && beforeHead?.wordClass === 'content' ? generalWordOf(beforeHead, lexicon) : head;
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
    const own = generalWordOf(word, lexicon);
    if (own.mark !== ABSENT) marks = [...marks, own.mark];
    if (word.wordClass === 'symbol') continue;
    numeral ||= own.numeral;
    spelt ||= own.spelt;
    if (at <= headAt || own.nounSuffix) {
      kanji = kanji.length === 0 ? own.kanji : kanji.concat(own.kanji);
      contentWords++;
    }
    if (at >= headAt && word.conjugates) {
      conjugation = own.conjugation;
      polite ||= own.polite;
    }
    if (at <= headAt || own.masu) continue;
    if (own.nounSuffix) stem = own;
    tail = tail === 0 ? own.reading : lexicon.join(tail, own.reading);
  }
  const ending = summary.comma ? lexicon.join(func.form, 1) : func.form;
  const kind = !predicate ? 0 : !summary.head.predicate ? 3 : summary.head.morpheme.pos === '動詞' ? 1 : 2;
  const first = generalWordOf(summary.first, lexicon);
  return {
    summary,
    head,
    func,
    first,
    stem,
    tail,
    form: func.form,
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
export function sharedKanji(left: GeneralBunsetsu, right: GeneralBunsetsu, spelt: boolean): number {
  if (!spelt) return Number(left.stem.rhyme === right.stem.rhyme || left.stem.onset === right.stem.onset);
  let shared = 0;
  for (let at = 0; at < left.kanji.length && shared < 2; at++)
    if (right.kanji.includes(left.kanji[at])) shared++;
  return shared;
}

export function likeness(left: GeneralBunsetsu, right: GeneralBunsetsu, spelt: boolean): number {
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
