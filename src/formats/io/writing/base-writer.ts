/** What the writers share. */
import { isSpace, type Morpheme, type Sentence } from '../../../sentence/sentence.js';
import { asGiven, hasNormalForms, isBlank, withSpacesApart } from '../../../sentence/trim.js';
import { keyWords, outputClass } from '../../../sentence/word-classes.js';
import { Output } from './output-buffer.js';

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
  /** Adds relations, phrases, predicates and clauses to JSON output. */
  readonly syntax?: boolean;
  /** Says that the trees have runners-up, so that a format with no place for them is refused. */
  readonly probabilities?: boolean;
  /** What `bunsetsu` output puts between bunsetsu. Default `|`. */
  readonly separator?: string;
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

/** With `keepSpaces`, those around a sentence of raw text come as morphemes. */
export function textWriter(write: (sentence: Sentence) => string, { keepSpaces = false } = {}): Writer {
  const sentence = (each: Sentence): string =>
    write(withoutLayout(keepSpaces ? withSpacesApart(each) : each));
  return {
    ...streamingWriter((each, output) => output.text(sentence(each)), { keepLayout: true }),
    sentence,
  };
}

/** With the marks that carry a quotation of Markdown over a line break. */
const LAYOUT = /\n[ \t>]*|[^\S\ufeff]|\u0085/g;

function unwrapped(morpheme: Morpheme): Morpheme {
  const { normal, surface } = morpheme;
  if (!normal || surface.search(LAYOUT) < 0) return morpheme;
  return isSpace(normal) || normal.surface.includes(' ')
    ? normal
    : asGiven(normal, surface.replace(LAYOUT, ''));
}

/** Without the white space that raw text has in or beside a word, for which only JSON has a place. */
export function withoutLayout(sentence: Sentence): Sentence {
  if (!hasNormalForms(sentence)) return sentence;
  return { ...sentence, morphemes: isBlank(sentence) ? [] : sentence.morphemes.map(unwrapped) };
}

/** Numbers sentences from 1. The k best trees of a sentence share its number. */
export function sentenceCounter(): (sentence: Sentence) => number {
  let count = 0;
  return ({ rank = 1 }) => (rank === 1 || count === 0 ? ++count : count);
}

/** The head word and function word of a bunsetsu, as indices into the sentence's morphemes. */
export function keyWordsOf(sentence: Sentence, index: number): { head: number; func: number } {
  const { start, end } = sentence.bunsetsu[index];
  return keyWords(start, end, (at) => outputClass(sentence.morphemes[at], sentence.tagSet));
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
