/* The features of the single-scan parser, which sees morphemes and no bunsetsu. */
import type { Vectorizer } from '../../numbering/vectorizer.js';
import type { Extractor } from '../../feature-set.js';
import type { Word } from '../../words/lexicon.js';

/** Two morphemes, by their places in the sentence. */
export interface MorphemePair {
  readonly dependent: number;
  readonly candidate: number;
}

type Words = readonly Word[];
type Writer = (words: Words, at: number) => void;

const OFFSETS = [-2, -1, 0, 1, 2];

/** Punctuation and brackets are sub-POS, so `tag` holds them. */
function windowWriter(vectorizer: Vectorizer, role: string): Writer {
  const names = ['surface', 'pos', 'tag', 'type', 'form', 'function', 'outside'] as const;
  const templates = OFFSETS.map((offset) => vectorizer.templates(`${role}[${offset}]`, names));
  return (words, centre) => {
    for (let place = 0; place < OFFSETS.length; place++) {
      const t = templates[place];
      const at = centre + OFFSETS[place];
      if (at < 0 || at >= words.length) {
        vectorizer.flag(t.outside, true);
        continue;
      }
      const word = words[at];
      vectorizer.add(t.surface, word.surface);
      vectorizer.add(t.pos, word.pos);
      vectorizer.add(t.tag, word.tag);
      vectorizer.flag(t.function, word.wordClass === 'function');
      if (word.morpheme.conjugationForm === '*') continue;
      vectorizer.add(t.type, word.conjugationType);
      vectorizer.add(t.form, word.conjugationForm);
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
function endingWriter(vectorizer: Vectorizer): (dependent: Ending, candidate: Ending) => void {
  const names = ['lemma', 'pos', 'tag', 'form', 'lastCharacter', 'script', 'lastTag', 'lastForm'] as const;
  const [left, right] = ['dependent', 'candidate'].map((role) =>
    vectorizer.templates(`${role}.ending`, names),
  );
  const same = vectorizer.templates('same', ['lemma', 'tag', 'lastCharacter', 'form']);
  const predicates = vectorizer.template('gap.predicates');
  const write = (t: typeof left, { content, last }: Ending): void => {
    vectorizer.add(t.lemma, content.lemma);
    vectorizer.add(t.pos, content.pos);
    vectorizer.add(t.tag, content.tag);
    vectorizer.add(t.lastCharacter, content.lastCharacter);
    vectorizer.add(t.script, content.script);
    if (content.predicate) vectorizer.add(t.form, content.conjugationForm);
    vectorizer.add(t.lastTag, last.tag);
    vectorizer.add(t.lastForm, last.functionalForm);
  };
  return (a, b) => {
    write(left, a);
    write(right, b);
    vectorizer.flag(same.lemma, a.content.lemma === b.content.lemma);
    vectorizer.flag(same.tag, a.content.tag === b.content.tag);
    vectorizer.flag(same.lastCharacter, a.content.lastCharacter === b.content.lastCharacter);
    vectorizer.flag(same.form, a.last.functionalForm === b.last.functionalForm);
    vectorizer.add(predicates, Math.min(b.predicates - a.predicates, 3));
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
export function morphemePairFeatures(vectorizer: Vectorizer, rich: boolean): Extractor<MorphemePair> {
  const writeDependent = windowWriter(vectorizer, 'dependent');
  const writeCandidate = windowWriter(vectorizer, 'candidate');
  const writeEndings = rich ? endingWriter(vectorizer) : undefined;
  const gap = vectorizer.templates('gap', ['distance', 'sign']);
  return ({ words }) => {
    const signs = lastSigns(words);
    const endings = rich ? endingsOf(words) : [];
    return (pair) => {
      const { dependent, candidate } = pair;
      writeDependent(words, dependent);
      writeCandidate(words, candidate);
      writeEndings?.(endings[dependent], endings[candidate]);
      const distance = candidate - dependent;
      vectorizer.add(gap.distance, distance < 4 ? distance : distance < 11 ? 4 : 11);
      for (const at of signs[candidate]) {
        if (at <= dependent) break;
        vectorizer.add(gap.sign, words[at].surface);
      }
    };
  };
}
