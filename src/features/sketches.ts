/* A sentence's bunsetsu as the `lean` features see them, and how alike they are. */
import type { Analysis } from './analysis.js';
import { ABSENT } from './encoder.js';
import * as is from './gists.js';
import { gistReader, shareLetters, type Gist } from './gists.js';
import type { Lexicon } from './lexicon.js';

/** A bunsetsu. The fields that `PhraseTraits` has too mean the same. */
export interface Sketch {
  /** Its head word's lemma, where that is not the stem's. */
  readonly head: number;
  readonly tag: number;
  readonly lastCharacter: number;
  readonly stem: number;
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

function sketchOf(gists: readonly Gist[], start: number, end: number, lexicon: Lexicon): Sketch {
  let headAt = -1;
  let funcAt = -1;
  let flags = 0;
  let brackets = 0;
  for (let at = start; at < end; at++) {
    const own = gists[at].flags;
    if (own & is.CONTENT) headAt = at;
    if (own & is.FUNCTION) funcAt = at;
    if (own & (is.OPENING | is.CLOSING)) brackets += own & is.OPENING ? 1 : -1;
    flags |= own;
  }
  if (headAt < 0) headAt = Math.max(start, funcAt);
  const head = gists[headAt];
  const func = gists[Math.max(headAt, funcAt)];
  const afterNoun = head.flags & is.LIGHT && headAt > start && gists[headAt - 1].flags & is.CONTENT;
  let stem = afterNoun ? gists[headAt - 1] : head;
  let { letters, conjugation } = head;
  let contentWords = 1;
  for (let at = start; at < headAt; at++) {
    if (!(gists[at].flags & (is.CONTENT | is.FUNCTION))) continue;
    letters |= gists[at].letters;
    contentWords++;
  }
  let tail = 0;
  let later = 0;
  for (let at = headAt + 1; at < end; at++) {
    const gist = gists[at];
    later |= gist.flags;
    if (gist.flags & is.CONJUGATES) conjugation = gist.conjugation;
    if ((gist.flags & (is.FUNCTION | is.MASU)) !== is.FUNCTION) continue;
    if (gist.flags & is.NOUN_SUFFIX) {
      stem = gist;
      letters |= gist.letters;
    }
    tail = tail === 0 ? gist.reading : lexicon.join(tail, gist.reading);
  }
  const copula = later & (is.PREDICATE | is.CONJUGATES) ? 3 : 0;
  return {
    head: head === stem ? ABSENT : head.lemma,
    tag: head.tag,
    lastCharacter: head.lastCharacter,
    stem: stem.lemma,
    category: stem.category,
    usage: stem.usage,
    domain: stem.domain,
    first: gists[start].lemma,
    firstTag: gists[start].tag,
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

type Sketcher = (analysis: Analysis) => readonly Sketch[];

const sketchers = new WeakMap<Lexicon, Sketcher>();

/** A model's classifiers share one, so that each word and each sentence is worked out once. */
export function sketcherFor(lexicon: Lexicon): Sketcher {
  if (sketchers.has(lexicon)) return sketchers.get(lexicon)!;
  const gistOf = gistReader(lexicon);
  const sketch: Sketcher = ({ sentence: { morphemes, bunsetsu } }) => {
    const gists = new Array<Gist>(morphemes.length);
    for (let at = 0; at < gists.length; at++) gists[at] = gistOf(morphemes[at]);
    const sketches = new Array<Sketch>(bunsetsu.length);
    for (let at = 0; at < sketches.length; at++)
      sketches[at] = sketchOf(gists, bunsetsu[at].start, bunsetsu[at].end, lexicon);
    return sketches;
  };
  return sketchers.set(lexicon, (analysis) => analysis.derived(sketch)).get(lexicon)!;
}

/** Five bits: what two bunsetsu have in common of their classes and endings. */
export function sameClasses(a: Sketch, b: Sketch): number {
  return (
    +(a.tag === b.tag) |
    (+(a.category === b.category) << 1) |
    (+(a.form === b.form) << 2) |
    (+(a.ending === b.ending) << 3) |
    (+((a.flags & b.flags & is.NUMERAL) !== 0) << 4)
  );
}

/** Five bits: the same of their words. */
export function sameWords(a: Sketch, b: Sketch): number {
  return (
    +(a.stem === b.stem) |
    (+(a.lastCharacter === b.lastCharacter) << 1) |
    (+(a.first === b.first) << 2) |
    (+shareLetters(a.letters, b.letters) << 3) |
    (+(a.domain !== ABSENT && a.domain === b.domain) << 4)
  );
}

function likeness(a: Sketch, b: Sketch): number {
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

/** How far back two runs of bunsetsu are matched. */
const LONGEST_RUN = 5;

/** As `parallelism` of phrases.ts. */
export function parallelism(sketches: readonly Sketch[], left: number, right: number): number {
  let points = likeness(sketches[left], sketches[right]);
  for (let back = 1; back < LONGEST_RUN && back <= left && right - back > left; back++) {
    const a = sketches[left - back];
    const b = sketches[right - back];
    if (a.form !== b.form) break;
    points += 2 + (likeness(a, b) >> 1);
  }
  return points;
}
