/*
 * Chunker features for treebanks that disagree, as newspapers and encyclopedias do on 3月|5日. Words are known
 * by their readings, so that a treebank with no surfaces teaches real text, and the sentence's register
 * (polite, casual, a title, plain prose) tells the chunker whose conventions to follow.
 */
import { weakMemo } from '../../../base/memo.js';
import { ABSENT, type Vectorizer } from '../../numbering/vectorizer.js';
import type { Extractor } from '../../feature-set.js';
import type { Lexicon, Word } from '../../words/lexicon.js';
import { readingOf } from '../../words/readings.js';
import { REACH, windowWriter } from '../common/boundaries.js';

/** These many of `TRAITS` are read of each word, by offset from -3. */
const DEPTHS = [1, 4, 9, 9, 5, 2, 1];
const TRAITS = [
  'tag',
  'reading',
  'class',
  'script',
  'form',
  'lastCharacter',
  'length',
  'lemma',
  'firstCharacter',
];
export const REGISTERS = { polite: 1, casual: 2, unstopped: 3, plain: 4, nominal: 5 };

/** A word as the chunker sees it. */
export interface BoundaryWord {
  readonly traits: readonly number[];
  readonly reading: number;
  /** The first two levels of its POS. */
  readonly wordClass: number;
  /** A function word's reading, or a content word's class. */
  readonly key: number;
  readonly nominal: boolean;
  readonly polite: boolean;
}

function boundaryWordOf(word: Word, lexicon: Lexicon): BoundaryWord {
  const { surface, lemma, pos, subpos } = word.morpheme;
  const numeral = subpos === '数' || subpos === '数詞';
  const spoken = numeral
    ? '0'
    : (word.wordClass === 'symbol' ? surface : readingOf(word.morpheme)).normalize('NFKC');
  const reading = lexicon.symbol(spoken);
  const wordClass = lexicon.symbol(`${pos}-${subpos.split('-')[0]}`);
  // Kanji and hiragana are not told apart, or the script would give away which treebank a word is from.
  const native = numeral || /^[\p{Script=Han}ぁ-ゖ]+$/u.test(surface);
  const kanji = !numeral && /\p{Script=Han}/u.test(surface);
  const content = word.wordClass === 'content';
  return {
    traits: [
      word.tag,
      reading,
      wordClass,
      native ? ABSENT : word.script,
      word.conjugates ? word.conjugationForm : ABSENT,
      kanji ? word.lastCharacter : ABSENT,
      content ? Math.min(spoken.length, 5) : ABSENT,
      word.conjugates || kanji ? word.lemma : ABSENT,
      kanji ? word.firstCharacter : ABSENT,
    ],
    reading,
    wordClass,
    key: content && !/非自立|接尾/.test(subpos) ? wordClass : reading,
    nominal: pos === '名詞' || pos.startsWith('接頭') || surface === '・',
    polite: word.conjugates && /^(です|ます|くださる|下さる)$/.test(lemma),
  };
}

function registerOf(words: readonly Word[], described: readonly BoundaryWord[]): number {
  if (described.some(({ polite }) => polite)) return REGISTERS.polite;
  if (words.some(({ morpheme }) => morpheme.subpos === '終助詞')) return REGISTERS.casual;
  if (words.at(-1)?.mark !== 'period') return REGISTERS.unstopped;
  return words.at(-2)?.predicate ? REGISTERS.plain : REGISTERS.nominal;
}

/** The nouns on each side of a boundary that follows one: how many, and what lies at their ends. */
function compoundWriter(vectorizer: Vectorizer): (described: readonly BoundaryWord[], start: number) => void {
  const run = vectorizer.run('compound', [
    'before',
    'lengthBefore',
    'after',
    'afterClass',
    'lengthAfter',
    'last',
  ]);
  return (described, start) => {
    let first = start;
    let end = start;
    while (first > 0 && first > start - REACH && described[first - 1].nominal) first--;
    if (first === start) return;
    while (end < described.length && end < start + REACH && described[end].nominal) end++;
    vectorizer.addRun(run, [
      first > 0 ? described[first - 1].key : 0,
      Math.min(start - first, 4),
      end < described.length ? described[end].key : 0,
      end < described.length ? described[end].wordClass : 0,
      Math.min(end - start, 4),
      end > start + 1 ? described[end - 1].key : ABSENT,
    ]);
  };
}

export function registerBoundaries(vectorizer: Vectorizer): Extractor<number> {
  const { lexicon } = vectorizer;
  const describe = weakMemo((word: Word) => boundaryWordOf(word, lexicon));
  const writeWindow = windowWriter(vectorizer, DEPTHS, TRAITS);
  const sentence = vectorizer.run('sentence', ['noParticle', 'noPredicate', 'register']);
  const pair = vectorizer.run('pair', [
    'tags',
    'tagReading',
    'readingTag',
    'register',
    'readingRegister',
    'after',
    'before',
    'keysAfter',
    'keysBefore',
  ]);
  const writeCompound = compoundWriter(vectorizer);
  return ({ words }) => {
    const described = words.map(describe);
    const traits = described.map((each) => each.traits);
    const register = registerOf(words, described);
    const whole = [
      words.some((word) => word.particle) ? ABSENT : 1,
      words.some((word) => word.predicate) ? ABSENT : 1,
      register,
    ];
    return (start) => {
      writeWindow(traits, start);
      const left = described[start - 1];
      const right = described[start];
      const keys = lexicon.join(left.key, right.key);
      const classes = lexicon.join(left.wordClass, right.wordClass);
      const leftWord = lexicon.join(left.reading, right.wordClass);
      vectorizer.addRun(sentence, whole);
      vectorizer.addRun(pair, [
        lexicon.join(words[start - 1].tag, words[start].tag),
        lexicon.join(left.wordClass, right.reading),
        leftWord,
        lexicon.join(classes, register),
        lexicon.join(leftWord, register),
        lexicon.join(classes, start + 1 < words.length ? described[start + 1].wordClass : 0),
        lexicon.join(classes, start > 1 ? described[start - 2].wordClass : 0),
        lexicon.join(keys, start + 1 < words.length ? described[start + 1].key : 0),
        lexicon.join(keys, start > 1 ? described[start - 2].key : 0),
      ]);
      writeCompound(described, start);
    };
  };
}
