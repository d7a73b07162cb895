/** Documents in CSV or TSV, one in each row. */
import { continuesQuotes, DELIMITERS, endsInQuotes, splitCsv, type Delimiter } from '../../base/csv.js';
import { KakariError } from '../../base/errors.js';
import { LIMITS } from '../../sentence/limits.js';
import type { Tokenizer } from '../../text/tokenizer.js';
import { describeMissingField, indexOfText, NAME_THE_FIELD, readDocument } from '../io/reading/documents.js';
import type { DocumentOptions, Field } from '../io/reading/documents.js';
import type { Lines } from '../io/input/lines.js';
import { SentenceFault, type Reader, type Sink } from '../io/reading/base-reader.js';

/** Rows that may stand above the header, such as a title. */
export const MOST_TITLE_ROWS = 10;

/** The delimiter under which a line is a header that has the field. */
export function headerDelimiter(line: string, field?: string): Delimiter | undefined {
  return DELIMITERS.find((delimiter) => indexOfText(splitCsv(line, delimiter), field) >= 0);
}

/** A tab is seldom part of a text, and a comma often is. */
export function likeliestDelimiter(line: string): Delimiter {
  const bare = line.replace(/"[^"]*"/g, '');
  return bare.includes('\t') ? '\t' : bare.split(';').length > bare.split(',').length ? ';' : ',';
}

interface Header {
  readonly names: readonly string[];
  readonly column: number;
  readonly delimiter: Delimiter;
  /** Absent where the columns have only numbers. */
  readonly text?: string;
}

export class TableReader implements Reader {
  private header?: Header;
  private readonly titles: { text: string; line: number }[] = [];
  /** The lines of a row whose quotes are still open. */
  private open: string[] = [];
  private openLength = 0;
  private firstLine = 0;

  constructor(
    private readonly sink: Sink,
    private readonly tokenizer: Tokenizer,
    private readonly options: DocumentOptions,
    private readonly format: 'csv' | 'tsv',
  ) {}

  read(lines: Lines): void {
    while (lines.next()) this.take(lines.text(), lines.number);
  }

  end(): void {
    if (!this.header && this.titles.length > 0) throw this.missingField();
    if (this.open.length > 0) this.abandonQuotes();
  }

  private take(text: string, line: number): void {
    if (!this.header && !this.takeHeader(text, line)) return;
    const { delimiter } = this.header!;
    if (this.open.length > 0 && (this.openLength > LIMITS.line || !continuesQuotes(text, delimiter)))
      this.abandonQuotes();
    if (this.open.push(text) === 1) [this.firstLine, this.openLength] = [line, 0];
    this.openLength += text.length + 1;
    if (endsInQuotes(this.open.length > 1 ? `"${text}` : text, delimiter)) return;
    this.takeRow(this.open.splice(0).join('\n'), this.firstLine);
  }

  /** Whether the rows have begun. */
  private takeHeader(text: string, line: number): boolean {
    const { field } = this.options;
    if (/^[\s,;]*$|^sep=.$/.test(text)) return false;
    const named = headerDelimiter(text, field);
    if (!named && !/^[1-9]\d*$/.test(field ?? '')) {
      if (this.titles.push({ text, line }) > MOST_TITLE_ROWS) throw this.missingField();
      return false;
    }
    const delimiter = this.format === 'tsv' ? '\t' : (named ?? likeliestDelimiter(text));
    const cells = splitCsv(text, delimiter);
    // Data frames write their index under no name.
    const names = cells.map((cell, index) =>
      named && cell.trim() && cells.indexOf(cell) === index ? cell.trim() : `${index + 1}`,
    );
    const column = named ? indexOfText(cells, field) : Number(field) - 1;
    if (column < 0)
      throw new KakariError('the header has no tabs', 'Give --input csv', { file: this.sink.file, line });
    this.header = { names, column, delimiter, text: named && text };
    return true;
  }

  private missingField(): KakariError {
    const cellsOf = (text: string): string[] => splitCsv(text, likeliestDelimiter(text));
    const { text, line } =
      this.titles.find((title) => cellsOf(title.text).filter(Boolean).length > 1) ?? this.titles[0];
    const remedy = `${NAME_THE_FIELD}, by its number if there is no header, or give --input text`;
    return new KakariError(describeMissingField(cellsOf(text), this.options.field), remedy, {
      file: this.sink.file,
      line,
    });
  }

  /** In TSV a field may well start with a quote that is never closed. In CSV it may not. */
  private abandonQuotes(): void {
    const [first, ...rest] = this.open.splice(0);
    const line = this.firstLine;
    if (this.header!.delimiter === '\t') this.takeRow(first, line);
    else this.refuse('a quoted field is never closed', line, 'Close it, and double the quotes inside it');
    rest.forEach((text, index) => this.takeRow(text, line + 1 + index));
  }

  private takeRow(row: string, line: number): void {
    const { names, column, delimiter, text: header } = this.header!;
    let cells = splitCsv(row, delimiter);
    // Joined files repeat their header.
    if (row === header || cells.every((cell) => cell.trim() === '')) return;
    if (header !== undefined && cells.slice(names.length).some((cell) => cell.trim() !== '')) {
      const counts = `the row has ${cells.length} fields, and the header has ${names.length}`;
      if (names.length > 1)
        return this.refuse(counts, line, 'Put quotes around a field that holds the delimiter');
      cells = [row];
    }
    if (header !== undefined) cells = cells.slice(0, names.length);
    if (column >= cells.length)
      return this.refuse(`the row ends before field ${column + 1}`, line, 'Mend the row or remove it');
    const fields = cells.flatMap((cell, index): Field[] => {
      const name = names[index] ?? `${index + 1}`;
      // A delimiter at the end of each row makes a column with neither name nor content.
      return index === column || (cell === '' && name === `${index + 1}`)
        ? []
        : [[name, JSON.stringify(cell)]];
    });
    readDocument({ text: cells[column], fields, line }, this.sink, this.tokenizer, this.options);
  }

  private refuse(reason: string, line: number, remedy: string): void {
    this.sink.fault(new SentenceFault(reason, { file: this.sink.file, line }, remedy));
  }
}
