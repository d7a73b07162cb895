/* A sentence's bunsetsu as the `lean` features see them, and how alike they are. */
import { weakMemo } from '../../../base/memo.js';
import type { Analysis } from '../../analysis.js';
import { ABSENT } from '../../numbering/vectorizer.js';
import * as is from './words.js';
import { leanWordsFor, shareLetters, type LeanWord } from './words.js';
import type { Lexicon } from '../../words/lexicon.js';

/** A bunsetsu. The fields that `GeneralBunsetsu` has too mean the same. */
export interface LeanBunsetsu {
  /** Its head word's lemma, where that is not the stem's. */
  readonly head: number;
  readonly tag: number;
  readonly lastCharacter: number;
  readonly stem: number;
  /** The stem's index among the sentence's words. */
  readonly stemAt: number;
  readonly category: number;
  readonly usage: number;
  readonly domain: number;
  /** Its first word's lemma and tag. */
  readonly first: number;
  readonly firstTag: number;
  readonly funcTag: number;
  readonly form: number;
  readonly ending: number;
  readonly tail: number;
  readonly conjugation: number;
  readonly kind: number;
  /** The flags of all its words. */
  readonly flags: number;
  /** A bit for its function word, if that is a particle. */
  readonly particle: number;
  /** Opening brackets less closing ones. */
  readonly brackets: number;
  readonly contentWords: number;
  readonly letters: number;
}

function leanBunsetsuOf(
  words: readonly LeanWord[],
  start: number,
  end: number,
  lexicon: Lexicon,
): LeanBunsetsu {
  let headAt = -1;
  let funcAt = -1;
  let flags = 0;
  let brackets = 0;
  for (let at = start; at < end; at++) {
    const own = words[at].flags;
    if (own & is.CONTENT) headAt = at;
    if (own & is.FUNCTION) funcAt = at;
    if (own & (is.OPENING | is.CLOSING)) brackets += own & is.OPENING ? 1 : -1;
    flags |= own;
  }
  if (headAt < 0) headAt = Math.max(start, funcAt);
  const head = words[headAt];
  const func = words[Math.max(headAt, funcAt)];
  const afterNoun = head.flags & is.LIGHT && headAt > start && words[headAt - 1].flags & is.CONTENT;
  let stemAt = afterNoun ? headAt - 1 : headAt;
  let { letters, conjugation } = head;
  let contentWords = 1;
  for (let at = start; at < headAt; at++) {
    if (!(words[at].flags & (is.CONTENT | is.FUNCTION))) continue;
    letters |= words[at].letters;
    contentWords++;
  }
  let tail = 0;
  let later = 0;
  for (let at = headAt + 1; at < end; at++) {
    const word = words[at];
    later |= word.flags;
    if (word.flags & is.CONJUGATES) conjugation = word.conjugation;
    if ((word.flags & (is.FUNCTION | is.MASU)) !== is.FUNCTION) continue;
    if (word.flags & is.NOUN_SUFFIX) {
      stemAt = at;
      letters |= word.letters;
    }
    tail = tail === 0 ? word.reading : lexicon.join(tail, word.reading);
  }
  const stem = words[stemAt];
  const copula = later & (is.PREDICATE | is.CONJUGATES) ? 3 : 0;
  return {
    head: head === stem ? ABSENT : head.lemma,
    tag: head.tag,
    lastCharacter: head.lastCharacter,
    stem: stem.lemma,
    stemAt,
    category: stem.category,
    usage: stem.usage,
    domain: stem.domain,
    first: words[start].lemma,
    firstTag: words[start].tag,
    funcTag: func.tag,
    form: func.form,
    ending: later & is.COMMA ? func.commaForm : func.form,
    tail,
    conjugation,
    kind: head.flags & is.VERB ? 1 : head.flags & is.PREDICATE ? 2 : copula,
    flags,
    particle: func.flags >> is.PARTICLE_SHIFT,
    brackets,
    contentWords,
    letters,
  };
}

type BunsetsuOf = (analysis: Analysis) => readonly LeanBunsetsu[];

/** A model's classifiers share one, so that each word and each sentence is worked out once. */
export const leanBunsetsuFor = weakMemo((lexicon: Lexicon): BunsetsuOf => {
  const wordOf = leanWordsFor(lexicon);
  const bunsetsuOf: BunsetsuOf = ({ sentence: { morphemes, bunsetsu: spans } }) => {
    const words = new Array<LeanWord>(morphemes.length);
    for (let at = 0; at < words.length; at++) words[at] = wordOf(morphemes[at]);
    const bunsetsu = new Array<LeanBunsetsu>(spans.length);
    for (let at = 0; at < bunsetsu.length; at++)
      bunsetsu[at] = leanBunsetsuOf(words, spans[at].start, spans[at].end, lexicon);
    return bunsetsu;
  };
  return (analysis) => analysis.derived(bunsetsuOf);
});

/** Five bits: what two bunsetsu have in common of their classes and endings. */
export function sameClasses(a: LeanBunsetsu, b: LeanBunsetsu): number {
  return (
    +(a.tag === b.tag) |
    (+(a.category === b.category) << 1) |
    (+(a.form === b.form) << 2) |
    (+(a.ending === b.ending) << 3) |
    (+((a.flags & b.flags & is.NUMERAL) !== 0) << 4)
  );
}

/** Five bits: the same of their words. */
export function sameWords(a: LeanBunsetsu, b: LeanBunsetsu): number {
  return (
    +(a.stem === b.stem) |
    (+(a.lastCharacter === b.lastCharacter) << 1) |
    (+(a.first === b.first) << 2) |
    (+shareLetters(a.letters, b.letters) << 3) |
    (+(a.domain !== ABSENT && a.domain === b.domain) << 4)
  );
}

export function likeness(a: LeanBunsetsu, b: LeanBunsetsu): number {
  const weighty =
    +(a.tag === b.tag) +
    +(a.kind === b.kind) +
    +((a.flags & b.flags & is.NUMERAL) !== 0) +
    +(a.category === b.category) +
    +shareLetters(a.letters, b.letters);
  const slight =
    +(a.lastCharacter === b.lastCharacter) +
    +(a.firstTag === b.firstTag) +
    +(a.domain !== ABSENT && a.domain === b.domain) +
    +(a.contentWords === b.contentWords);
  return 3 * +(a.stem === b.stem) + 2 * weighty + slight;
}
