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

/** A bunsetsu's head word and last word that is no symbol, supposing that it ends at some morpheme. */
interface Ending {
  readonly content: Word;
  readonly last: Word;
  /** How many predicates the sentence has had so far. */
  readonly predicates: number;
}

function endingsOf(words: Words): Ending[] {
  let ending: Ending = { content: words[0], last: words[0], predicates: 0 };
  return words.map((word) => {
    if (word.wordClass === 'function') ending = { ...ending, last: word };
    if (word.wordClass === 'content')
      ending = { content: word, last: word, predicates: ending.predicates + Number(word.predicate) };
    return ending;
  });
}

/** What the windows miss when function words and punctuation push the head word out of them. */
function endingWriter(encoder: Encoder): (dependent: Ending, candidate: Ending) => void {
  const names = ['lemma', 'pos', 'tag', 'form', 'lastCharacter', 'script', 'lastTag', 'lastForm'] as const;
  const [left, right] = ['dependent', 'candidate'].map((role) => encoder.templates(`${role}.ending`, names));
  const same = encoder.templates('same', ['lemma', 'tag', 'lastCharacter', 'form']);
  const predicates = encoder.template('gap.predicates');
  const write = (t: typeof left, { content, last }: Ending): void => {
    encoder.add(t.lemma, content.lemma);
    encoder.add(t.pos, content.pos);
    encoder.add(t.tag, content.tag);
    encoder.add(t.lastCharacter, content.lastCharacter);
    encoder.add(t.script, content.script);
    if (content.predicate) encoder.add(t.form, content.conjugationForm);
    encoder.add(t.lastTag, last.tag);
    encoder.add(t.lastForm, last.functionalForm);
  };
  return (a, b) => {
    write(left, a);
    write(right, b);
    encoder.flag(same.lemma, a.content.lemma === b.content.lemma);
    encoder.flag(same.tag, a.content.tag === b.content.tag);
    encoder.flag(same.lastCharacter, a.content.lastCharacter === b.content.lastCharacter);
    encoder.flag(same.form, a.last.functionalForm === b.last.functionalForm);
    encoder.add(predicates, Math.min(b.predicates - a.predicates, 3));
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

/** Those of Sassano and Kurohashi (2009); if `rich`, with each end's `Ending` too. */
export function morphemePairFeatures(encoder: Encoder, rich: boolean): Extractor<MorphemePair> {
  const writeDependent = windowWriter(encoder, 'dependent');
  const writeCandidate = windowWriter(encoder, 'candidate');
  const writeEndings = rich ? endingWriter(encoder) : undefined;
  const gap = encoder.templates('gap', ['distance', 'sign']);
  return ({ words }) => {
    const signs = lastSigns(words);
    const endings = rich ? endingsOf(words) : [];
    return (pair) => {
      const { dependent, candidate } = pair;
      writeDependent(words, dependent);
      writeCandidate(words, candidate);
      writeEndings?.(endings[dependent], endings[candidate]);
      const distance = candidate - dependent;
      encoder.add(gap.distance, distance < 4 ? distance : distance < 11 ? 4 : 11);
      for (const at of signs[candidate]) {
        if (at <= dependent) break;
        encoder.add(gap.sign, words[at].surface);
      }
    };
  };
}
