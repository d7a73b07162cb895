/** Markdown: the sentences of its prose, each with its place in the file. */
import { LIMITS, pastLimit } from '../../sentence/limits.js';
import { isBlank } from '../../sentence/trim.js';
import type { SegmentOptions } from '../../text/segment.js';
import type { Tokenizer } from '../../text/tokenizer.js';
import type { Lines } from '../io/input/lines.js';
import { SentenceFault, type Reader, type Sink } from '../io/reading/base-reader.js';
import { placedSentences } from '../text/reader.js';
import { Blocks } from './blocks.js';
import { findProse, linesOfProse } from './prose.js';

/** What lies between two sentences of a paragraph, where a line ends there. */
const LINE_BREAK = /\\?\n[ \t>]*$/;
const MARKS = /[*_[]|>(?= ?>)/g;
const NEW_PARAGRAPH = /^[\s>]*(?:$|\||[-*+] |\d+[.)] )/;

export class MarkdownReader implements Reader {
  private blocks?: Blocks;
  private held: string[] = [];
  private length = 0;
  private firstLine = 0;
  private marks = 0;

  constructor(
    private readonly sink: Sink,
    private readonly tokenizer: Tokenizer,
    private readonly options: SegmentOptions,
  ) {}

  read(lines: Lines): void {
    // Reading may start inside a file.
    const blocks = (this.blocks ??= new Blocks(lines.number === 0));
    while (lines.next()) {
      const text = lines.text();
      if (blocks.opens(text)) this.flush();
      if (NEW_PARAGRAPH.test(text)) this.marks = 0;
      if (!blocks.isInCode && (this.marks += text.match(MARKS)?.length ?? 0) > LIMITS.markdownMarks)
        throw pastLimit('markdownMarks', { file: this.sink.file, line: lines.number });
      if (blocks.see(text)) this.held = [];
      else if (this.held.push(text) === 1) [this.firstLine, this.length] = [lines.number, 0];
      if ((this.length += text.length + 1) > LIMITS.paragraph)
        throw pastLimit('paragraph', { file: this.sink.file, line: this.firstLine });
    }
  }

  end(): void {
    this.flush();
    if (!this.blocks?.isInFrontMatter) return;
    const place = { file: this.sink.file, line: this.firstLine };
    this.sink.fault(
      new SentenceFault('the front matter is never closed', place, 'End it with a line of ---'),
    );
  }

  private flush(): void {
    const source = this.held.splice(0).join('\n');
    const found = findProse(source);
    let line = this.firstLine;
    let lineStart = 0;
    for (const prose of this.options.split === 'lines' ? found.flatMap(linesOfProse) : found) {
      for (let end; (end = source.indexOf('\n', lineStart)) >= 0 && end < prose.start; line++)
        lineStart = end + 1;
      const place = { file: this.sink.file, line, offset: prose.start - lineStart };
      const sentences = placedSentences(prose, place, this.tokenizer, this.options, LINE_BREAK);
      for (const sentence of sentences) if (!isBlank(sentence)) this.sink.sentence(sentence);
    }
  }
}
