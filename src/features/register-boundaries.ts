/*
 * Chunker features for treebanks that disagree, as newspapers and encyclopedias do on 3月|5日. Words are known
 * by their readings, so that a treebank with no surfaces teaches real text, and the sentence's register
 * (polite, casual, a title, plain prose) tells the chunker whose conventions to follow.
 */
import { ABSENT, type Encoder } from './encoder.js';
import type { Extractor } from './feature-set.js';
import type { Lexicon, Word } from './lexicon.js';
import { readingOf } from './readings.js';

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
/** How far a compound is followed to its ends. */
const REACH = 8;
const REGISTERS = { polite: 1, casual: 2, unstopped: 3, plain: 4, nominal: 5 };

interface Profile {
  readonly traits: readonly number[];
  readonly reading: number;
  /** The first two levels of its POS. */
  readonly wordClass: number;
  /** A function word's reading, or a content word's class. */
  readonly key: number;
  readonly nominal: boolean;
  readonly polite: boolean;
}

function profileOf(word: Word, lexicon: Lexicon): Profile {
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

function registerOf(words: readonly Word[], profiles: readonly Profile[]): number {
  if (profiles.some(({ polite }) => polite)) return REGISTERS.polite;
  if (words.some(({ morpheme }) => morpheme.subpos === '終助詞')) return REGISTERS.casual;
  if (words.at(-1)?.mark !== 'period') return REGISTERS.unstopped;
  return words.at(-2)?.predicate ? REGISTERS.plain : REGISTERS.nominal;
}

/** The nouns on each side of a boundary that follows one: how many, and what lies at their ends. */
function compoundWriter(encoder: Encoder): (profiles: readonly Profile[], start: number) => void {
  const run = encoder.run('compound', [
    'before',
    'lengthBefore',
    'after',
    'afterClass',
    'lengthAfter',
    'last',
  ]);
  return (profiles, start) => {
    let first = start;
    let end = start;
    while (first > 0 && first > start - REACH && profiles[first - 1].nominal) first--;
    if (first === start) return;
    while (end < profiles.length && end < start + REACH && profiles[end].nominal) end++;
    encoder.addRun(run, [
      first > 0 ? profiles[first - 1].key : 0,
      Math.min(start - first, 4),
      end < profiles.length ? profiles[end].key : 0,
      end < profiles.length ? profiles[end].wordClass : 0,
      Math.min(end - start, 4),
      end > start + 1 ? profiles[end - 1].key : ABSENT,
    ]);
  };
}

export function registerBoundaries(encoder: Encoder): Extractor<number> {
  const { lexicon } = encoder;
  const known = new WeakMap<Word, Profile>();
  const runs = DEPTHS.map((depth, place) => encoder.run(`word[${place - 3}]`, TRAITS.slice(0, depth)));
  const outside = DEPTHS.map((_, place) => encoder.template(`word[${place - 3}].outside`));
  const sentence = encoder.run('sentence', ['noParticle', 'noPredicate', 'register']);
  const pair = encoder.run('pair', [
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
  const writeCompound = compoundWriter(encoder);
  return ({ words }) => {
    const profiles = words.map(
      (word) => known.get(word) ?? known.set(word, profileOf(word, lexicon)).get(word)!,
    );
    const register = registerOf(words, profiles);
    const whole = [
      words.some((word) => word.particle) ? ABSENT : 1,
      words.some((word) => word.predicate) ? ABSENT : 1,
      register,
    ];
    return (start) => {
      for (let place = 0; place < DEPTHS.length; place++) {
        const at = start + place - 3;
        if (at >= 0 && at < words.length) encoder.addRun(runs[place], profiles[at].traits);
        else encoder.flag(outside[place], true);
      }
      const left = profiles[start - 1];
      const right = profiles[start];
      const keys = lexicon.join(left.key, right.key);
      const classes = lexicon.join(left.wordClass, right.wordClass);
      const leftWord = lexicon.join(left.reading, right.wordClass);
      encoder.addRun(sentence, whole);
      encoder.addRun(pair, [
        lexicon.join(words[start - 1].tag, words[start].tag),
        lexicon.join(left.wordClass, right.reading),
        leftWord,
        lexicon.join(classes, register),
        lexicon.join(leftWord, register),
        lexicon.join(classes, start + 1 < words.length ? profiles[start + 1].wordClass : 0),
        lexicon.join(classes, start > 1 ? profiles[start - 2].wordClass : 0),
        lexicon.join(keys, start + 1 < words.length ? profiles[start + 1].key : 0),
        lexicon.join(keys, start > 1 ? profiles[start - 2].key : 0),
      ]);
      writeCompound(profiles, start);
    };
  };
}
