/** Raw text: sentences on lines, or in paragraphs that blank lines part. */
import { LIMITS, pastLimit } from '../../sentence/limits.js';
import type { Sentence } from '../../sentence/sentence.js';
import { asGiven } from '../../sentence/trim.js';
import { segment, type Passage, type SegmentOptions } from '../../text/segment.js';
import type { Tokenizer } from '../../text/tokenizer.js';
import { linesOf, type Lines } from '../io/input/lines.js';
import type { Reader, Sink } from '../io/reading/base-reader.js';

const LIST_ITEM = /^\s*(?:[・•●○■□◆◇※]|[-*+] |#+ |\d+[.)] )/;
/** Characters. Past this, a paragraph is handed on at the next line that ends a sentence, so that memory stays flat. */
const LONG_PARAGRAPH = 50_000;

/** Whether a line carries on the paragraph of the one before it. Japanese opens a paragraph with an indent. */
export function continuesParagraph(previous: string, line: string): boolean {
  if (previous.trim() === '' || line.trim() === '' || /^#+ /.test(previous)) return false;
  return (
    !LIST_ITEM.test(line) && (line[0] !== '　' || (previous[0] === '　' && !/[。！？」]\s*$/.test(previous)))
  );
}

export class TextReader implements Reader {
  private paragraph: string[] = [];
  private firstLine = 0;
  private held = 0;

  constructor(
    private readonly sink: Pick<Sink, 'file' | 'sentence'>,
    private readonly tokenizer: Tokenizer,
    private readonly options: SegmentOptions = {},
  ) {}

  read(lines: Lines): void {
    while (lines.next()) this.readLine(lines.text(), lines.number);
  }

  readLine(text: string, line: number): void {
    if (this.options.split !== 'paragraphs') return this.emit(text, line);
    if (!continuesParagraph(this.paragraph.at(-1) ?? '', text)) this.end();
    if (text.trim() === '') return;
    if (this.paragraph.push(text) === 1) this.firstLine = line;
    this.held += text.length;
    if (this.held > LONG_PARAGRAPH && text.endsWith('。')) this.end();
    else if (this.held > LIMITS.paragraph)
      throw pastLimit('paragraph', { file: this.sink.file, line: this.firstLine });
  }

  end(): void {
    this.held = 0;
    if (this.paragraph.length > 0) this.emit(this.paragraph.splice(0).join('\n'), this.firstLine);
  }

  private emit(text: string, line: number): void {
    const place = { file: this.sink.file, line, offset: 0 };
    const lineBreak = this.options.split === 'paragraphs' ? /\n$/ : undefined;
    for (const sentence of placedSentences({ text }, place, this.tokenizer, this.options, lineBreak))
      this.sink.sentence(sentence);
  }
}

/**
 * The sentences of a passage that starts at a line and an offset, each with its own. A passage that may span lines
 * comes with `lineBreak`, which matches one at the end of a sentence: as between lines, it belongs to no sentence.
 */
export function placedSentences(
  { text, marks }: Passage,
  { file, line, offset }: { file?: string; line: number; offset: number },
  tokenizer: Tokenizer,
  options: SegmentOptions,
  lineBreak?: RegExp,
): Sentence[] {
  return segment(text, tokenizer, options, { file, line }, marks).map((morphemes) => {
    const sentence: Sentence = { tagSet: 'ipadic', morphemes, bunsetsu: [], file, line, offset };
    for (const { surface } of morphemes) {
      offset += surface.length;
      if (!lineBreak || !surface.includes('\n')) continue;
      line += surface.split('\n').length - 1;
      offset = surface.length - surface.lastIndexOf('\n') - 1;
    }
    const last = lineBreak && morphemes.at(-1);
    if (last?.normal) morphemes.splice(-1, 1, asGiven(last.normal, last.surface.replace(lineBreak!, '')));
    return sentence;
  });
}

/** Sentences with IPADIC tags and no bunsetsu. An empty line gives a sentence with no morphemes. */
export function textToSentences(text: string, tokenizer: Tokenizer, options?: SegmentOptions): Sentence[] {
  const sentences: Sentence[] = [];
  const reader = new TextReader({ sentence: (sentence) => sentences.push(sentence) }, tokenizer, options);
  linesOf(text).forEach((line, index) => reader.readLine(line, index + 1));
  reader.end();
  return sentences;
}
