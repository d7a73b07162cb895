/* The features of the single-scan parser, which sees morphemes and no bunsetsu. */
import type { Encoder } from './encoder.js';
import type { Extractor } from './feature-set.js';
import type { Word } from './lexicon.js';

/** Two morphemes, by their places in the sentence. */
export interface MorphemePair {
  readonly dependent: number;
  readonly candidate: number;
}

type Words = readonly Word[];
type Writer = (words: Words, at: number) => void;

const OFFSETS = [-2, -1, 0, 1, 2];
/** How far back a morpheme's content word is looked for. */
const CONTENT_REACH = 8;

/** Punctuation and brackets are sub-POS, so `tag` holds them. */
function windowWriter(encoder: Encoder, role: string): Writer {
  const names = ['surface', 'pos', 'tag', 'type', 'form', 'function', 'outside'] as const;
  const templates = OFFSETS.map((offset) => encoder.templates(`${role}[${offset}]`, names));
  return (words, centre) => {
    for (let place = 0; place < OFFSETS.length; place++) {
      const t = templates[place];
      const at = centre + OFFSETS[place];
      if (at < 0 || at >= words.length) {
        encoder.flag(t.outside, true);
        continue;
      }
      const word = words[at];
      encoder.add(t.surface, word.surface);
      encoder.add(t.pos, word.pos);
      encoder.add(t.tag, word.tag);
      encoder.flag(t.function, word.wordClass === 'function');
      if (word.morpheme.conjugationForm === '*') continue;
      encoder.add(t.type, word.conjugationType);
      encoder.add(t.form, word.conjugationForm);
    }
  };
}

/** The nearest content word at or before a morpheme: its bunsetsu's head word, if the bunsetsu ends there. */
function contentWord(words: Words, at: number): Word {
  const furthest = Math.max(0, at - CONTENT_REACH);
  while (at > furthest && words[at].wordClass !== 'content') at--;
  return words[at];
}

function contentWriter(encoder: Encoder): (words: Words, pair: MorphemePair) => void {
  const names = ['lemma', 'pos', 'tag', 'form', 'lastCharacter', 'script'] as const;
  const [left, right] = ['dependent', 'candidate'].map((role) => encoder.templates(`${role}.content`, names));
  const same = encoder.templates('same', ['lemma', 'tag', 'lastCharacter']);
  const write = (t: typeof left, word: Word): void => {
    encoder.add(t.lemma, word.lemma);
    encoder.add(t.pos, word.pos);
    encoder.add(t.tag, word.tag);
    encoder.add(t.lastCharacter, word.lastCharacter);
    encoder.add(t.script, word.script);
    if (word.predicate) encoder.add(t.form, word.conjugationForm);
  };
  return (words, { dependent, candidate }) => {
    const a = contentWord(words, dependent);
    const b = contentWord(words, candidate);
    write(left, a);
    write(right, b);
    encoder.flag(same.lemma, a.lemma === b.lemma);
    encoder.flag(same.tag, a.tag === b.tag);
    encoder.flag(same.lastCharacter, a.lastCharacter === b.lastCharacter);
  };
}

/**
 * For each morpheme, where each distinct particle or mark last came before it, the nearest first.
 * A gap is then read in a time that does not grow with its length.
 */
function lastSigns(words: Words): (readonly number[])[] {
  let signs: readonly number[] = [];
  return words.map(({ particle, mark, surface }, at) => {
    const before = signs;
    if (particle || mark) signs = [at, ...signs.filter((other) => words[other].surface !== surface)];
    return before;
  });
}

/** Those of Sassano and Kurohashi (2009); if `rich`, with each end's content word too. */
export function morphemePairFeatures(encoder: Encoder, rich: boolean): Extractor<MorphemePair> {
  const writeDependent = windowWriter(encoder, 'dependent');
  const writeCandidate = windowWriter(encoder, 'candidate');
  const writeContent = rich ? contentWriter(encoder) : undefined;
  const gap = encoder.templates('gap', ['distance', 'sign']);
  return ({ words }) => {
    const signs = lastSigns(words);
    return (pair) => {
      const { dependent, candidate } = pair;
      writeDependent(words, dependent);
      writeCandidate(words, candidate);
      writeContent?.(words, pair);
      const distance = candidate - dependent;
      encoder.add(gap.distance, distance < 4 ? distance : distance < 11 ? 4 : 11);
      for (const at of signs[candidate]) {
        if (at <= dependent) break;
        encoder.add(gap.sign, words[at].surface);
      }
    };
  };
}
