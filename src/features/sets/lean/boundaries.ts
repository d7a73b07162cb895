/*
 * The chunker's features for a network that must be quick. As in registers/boundaries.ts, words are known by
 * their readings, and the sentence's register says whose conventions to follow.
 */
import type { Morpheme } from '../../../sentence/sentence.js';
import { ABSENT, type Vectorizer } from '../../numbering/vectorizer.js';
import type { Extractor } from '../../feature-set.js';
import * as is from './words.js';
import { leanWordsFor, type LeanWord, type LeanBoundaryWord } from './words.js';
import { foldWidth, type Lexicon } from '../../words/lexicon.js';
import { readingOf } from '../../words/readings.js';
import { scriptOf } from '../../words/script.js';
import { REACH } from '../common/boundaries.js';
import { REGISTERS } from '../registers/boundaries.js';

/** These many of `TRAITS` are read of each word, by offset from -3. */
const DEPTHS = [1, 4, 9, 9, 5, 2, 1];
/** The same before a particle or a stop, where there is seldom any doubt. */
const SHALLOW = [0, 1, 4, 2, 2, 0, 0];
const TRAITS = [
  'tag',
  'reading',
  'category',
  'form',
  'shape',
  'lastCharacter',
  'lemma',
  'firstCharacter',
  'script',
];

function boundaryWordOf(morpheme: Morpheme, word: LeanWord, lexicon: Lexicon): LeanBoundaryWord {
  const { pos, subpos } = morpheme;
  const { flags, tag, category, conjugation, lastCharacter } = word;
  const surface = foldWidth(morpheme.surface);
  const numeral = subpos === '数' || subpos === '数詞';
  const spoken = numeral ? '0' : flags & (is.CONTENT | is.FUNCTION) ? readingOf(morpheme) : surface;
  const reading = lexicon.symbol(spoken);
  const wordClass = lexicon.symbol(`${pos}-${subpos.split('-', 1)[0]}`);
  // Kanji and hiragana are not told apart, or the script would give away which treebank a word is from.
  const native = numeral || /^[\u3400-\u9fff々ぁ-ゖ]+$/.test(surface);
  const kanji = !numeral && /[\u3400-\u9fff]/.test(surface);
  const lemma = morpheme.lemma === '*' ? surface : morpheme.lemma;
  return {
    traits: [
      tag,
      reading,
      category === tag ? ABSENT : category,
      conjugation,
      flags & is.CONTENT ? Math.min(spoken.length, 5) : ABSENT,
      kanji ? lastCharacter : ABSENT,
      kanji || flags & is.CONJUGATES ? lexicon.symbol(lemma) : ABSENT,
      kanji ? lexicon.symbol(surface[0]) : ABSENT,
      native ? ABSENT : lexicon.symbol(scriptOf(surface)),
    ],
    flags,
    reading,
    wordClass,
    key: flags & is.CONTENT && !/非自立|接尾/.test(subpos) ? wordClass : reading,
    nominal: pos === '名詞' || pos.startsWith('接頭') || surface === '・',
    casual: subpos === '終助詞',
    clings: pos === '助詞' || (flags & (is.COMMA | is.PERIOD | is.CLOSING)) !== 0,
  };
}

/** Its register, and whether it has particles and predicates: titles and readings are divided otherwise than prose. */
function describe(words: readonly LeanBoundaryWord[]): { register: number; style: number } {
  let flags = 0;
  let casual = false;
  for (const word of words) {
    flags |= word.flags;
    casual ||= word.casual;
  }
  const [last, before] = [words.at(-1)?.flags ?? 0, words.at(-2)?.flags ?? 0];
  let register = before & is.PREDICATE ? REGISTERS.plain : REGISTERS.nominal;
  if (!(last & is.PERIOD)) register = REGISTERS.unstopped;
  if (casual) register = REGISTERS.casual;
  if (flags & is.POLITE) register = REGISTERS.polite;
  return {
    register,
    style: 4 * register + (flags >> is.PARTICLE_SHIFT ? 2 : 0) + (flags & is.PREDICATE ? 1 : 0),
  };
}

/** The nouns on each side of a boundary that follows one: how many, and what lies at their ends. */
function compoundWriter(vectorizer: Vectorizer): (words: readonly LeanBoundaryWord[], start: number) => void {
  const run = vectorizer.run('compound', ['before', 'lengths', 'after', 'afterClass', 'last']);
  return (words, start) => {
    let first = start;
    let end = start;
    while (first > 0 && first > start - REACH && words[first - 1].nominal) first--;
    if (first === start) return;
    while (end < words.length && end < start + REACH && words[end].nominal) end++;
    vectorizer.addRun(run, [
      first > 0 ? words[first - 1].key : 0,
      5 * Math.min(start - first, 4) + Math.min(end - start, 4),
      end < words.length ? words[end].key : 0,
      end < words.length ? words[end].wordClass : 0,
      end > start + 1 ? words[end - 1].key : ABSENT,
    ]);
  };
}

export function leanBoundaries(vectorizer: Vectorizer): Extractor<number> {
  const { lexicon } = vectorizer;
  const wordOf = leanWordsFor(lexicon);
  const [deep, shallow] = [DEPTHS, SHALLOW].map((depths) =>
    depths.map((depth, place) => vectorizer.run(`word[${place - 3}]`, TRAITS.slice(0, depth))),
  );
  const sentence = vectorizer.run('sentence', ['style', 'ends']);
  const pair = vectorizer.run('pair', ['classReading', 'readingClass', 'register', 'readingRegister']);
  const writeCompound = compoundWriter(vectorizer);
  const atBoundary = (morpheme: Morpheme): LeanBoundaryWord => {
    const word = wordOf(morpheme);
    return (word.atBoundary ??= boundaryWordOf(morpheme.listed ?? morpheme, word, lexicon));
  };
  return ({ sentence: { morphemes } }) => {
    const words = morphemes.map(atBoundary);
    const { register, style } = describe(words);
    return (start) => {
      const left = words[start - 1];
      const right = words[start];
      const runs = right.clings ? shallow : deep;
      for (let at = Math.max(0, start - 3), end = Math.min(words.length, start + 4); at < end; at++)
        vectorizer.addRun(runs[at - start + 3], words[at].traits);
      vectorizer.addRun(sentence, [style, 5 * Math.min(start, 3) + Math.min(words.length - start, 4)]);
      if (right.clings) return;
      const leftWord = lexicon.join(left.reading, right.wordClass);
      vectorizer.addRun(pair, [
        lexicon.join(left.wordClass, right.reading),
        leftWord,
        lexicon.join(lexicon.join(left.wordClass, right.wordClass), register),
        lexicon.join(leftWord, register),
      ]);
      writeCompound(words, start);
    };
  };
}
