/** What the writers share. */
import { isSpace, type Morpheme, type Sentence } from '../sentence/sentence.js';
import { hasNormalForms } from '../sentence/trim.js';
import { keyWords, wordClass } from '../sentence/word-classes.js';
import { Output } from './output.js';

/** Output is `open`, then `sentence` for each in order, then `close`. A writer serves one output. */
export interface Writer {
  readonly open: string;
  sentence(sentence: Sentence): string;
  /** The same as `sentence` for each, but faster, and as UTF-8. */
  batch(sentences: readonly Sentence[]): Uint8Array;
  /** Read this only after the last sentence: a drawing cannot be laid out before then. */
  readonly close: string;
}

export interface WriterOptions {
  /** Names documents and sentences in CaboCha and MeCab output, in comments that CaboCha itself cannot read. */
  readonly comments?: boolean;
}

export function streamingWriter(
  write: (sentence: Sentence, output: Output) => unknown,
  { keepLayout = false } = {},
): Writer {
  const output = new Output();
  function batch(sentences: readonly Sentence[]): Buffer {
    for (const sentence of sentences) write(keepLayout ? sentence : withoutLayout(sentence), output);
    return output.take();
  }
  return { open: '', sentence: (sentence) => batch([sentence]).toString(), batch, close: '' };
}

export function textWriter(sentence: (sentence: Sentence) => string): Writer {
  return {
    ...streamingWriter((each, output) => output.text(sentence(each))),
    sentence: (each) => sentence(withoutLayout(each)),
  };
}

function unwrapped(morpheme: Morpheme): Morpheme {
  const { normal, surface } = morpheme;
  if (!normal || !/[ \r\n]/.test(surface)) return morpheme;
  return isSpace(normal) || normal.surface.includes(' ')
    ? normal
    : { ...normal, surface: surface.replace(/[^\S\ufeff]/g, '') };
}

/** Without the line breaks and word spacing of raw text, for which only JSON has a place inside a word. */
export function withoutLayout(sentence: Sentence): Sentence {
  return hasNormalForms(sentence) ? { ...sentence, morphemes: sentence.morphemes.map(unwrapped) } : sentence;
}

/** Numbers sentences from 1. The k best trees of a sentence share its number. */
export function sentenceCounter(): (sentence: Sentence) => number {
  let count = 0;
  return ({ rank = 1 }) => (rank === 1 || count === 0 ? ++count : count);
}

/** The head word and function word of a bunsetsu, as indices into the sentence's morphemes. */
export function keyWordsOf(sentence: Sentence, index: number): { head: number; func: number } {
  const { start, end } = sentence.bunsetsu[index];
  return keyWords(start, end, (at) => wordClass(sentence.morphemes[at], sentence.tagSet));
}

/** Which of the k best trees this is, for people to read. */
export function describeRank({ rank, probability }: Sentence): string {
  const parts = [];
  if (rank !== undefined) parts.push(`rank ${rank}`);
  if (probability !== undefined) parts.push(`probability ${probability.toPrecision(3)}`);
  return parts.join(', ');
}

const ESCAPES: Record<string, string> = { '\t': '\\t', '\n': '\\n', '\r': '\\r' };

/** Spells out the characters that would break a line into fields or lines. */
export function escapeControls(text: string): string {
  return /[\t\n\r]/.test(text) ? text.replace(/[\t\n\r]/g, (control) => ESCAPES[control]) : text;
}

/** Apply it to spaces only: in any other morpheme, a backslash is a backslash. */
export function unescapeControls(text: string): string {
  return text.replace(/\\[tnr]/g, (escape) => JSON.parse(`"${escape}"`));
}

/** Shows control characters as their symbols, so that text cannot steer a terminal or break XML. */
export function showControls(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, (control) =>
    control < ' ' ? String.fromCharCode(0x2400 + control.charCodeAt(0)) : '\ufffd',
  );
}

const WIDE =
  /[\u1100-\u115f\u2010-\u27bf\u2e80-\ud7a3\uf900-\ufaff\uff01-\uff60\uffe0-\uffe6\u{10000}-\u{3ffff}]/u;

/** Columns in a Japanese terminal, where symbols of ambiguous width are wide. */
export function widthOf(text: string): number {
  let width = 0;
  for (const character of text) {
    if (character >= 'ぁ' && character <= '鿿' && character !== '\u3099' && character !== '\u309a')
      width += 2;
    else if (!/[\p{Mn}\p{Cf}]/u.test(character)) width += WIDE.test(character) ? 2 : 1;
  }
  return width;
}
