/**
 * CSV and TSV, as MeCab and spreadsheets write them. A quote that does not enclose a whole field is
 * an ordinary character, as it is in MeCab's features and in most TSV.
 */
const QUOTE = 0x22;
const NEEDS_QUOTES = /[",]/;
const INSIDE_QUOTES = '[^"]*(?:""[^"]*)*';

export const DELIMITERS = [',', '\t', ';'] as const;
export type Delimiter = (typeof DELIMITERS)[number];

const byDelimiter = (source: (delimiter: string) => string): Record<string, RegExp> =>
  Object.fromEntries(DELIMITERS.map((delimiter) => [delimiter, new RegExp(source(delimiter), 'y')]));

const FIELD = byDelimiter((delimiter) => `"(${INSIDE_QUOTES})"(?=${delimiter}|$)|[^${delimiter}]*`);
const OPEN_FIELD = new RegExp(`"${INSIDE_QUOTES}$`, 'y');

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

export function splitCsv(line: string, delimiter: Delimiter = ','): string[] {
  // For a short line, this loop is twice as quick as `split`.
  const fields: string[] = [];
  const separator = delimiter.charCodeAt(0);
  let start = 0;
  for (let at = 0; at < line.length; at++) {
    const code = line.charCodeAt(at);
    if (code === QUOTE) return splitQuoted(line, delimiter);
    if (code !== separator) continue;
    fields.push(line.slice(start, at));
    start = at + 1;
  }
  fields.push(line.slice(start));
  return fields;
}

function splitQuoted(line: string, delimiter: Delimiter): string[] {
  const fields: string[] = [];
  for (let start = 0; start <= line.length;) {
    const [field, quoted] = matchAt(FIELD[delimiter], line, start)!;
    fields.push(quoted?.replaceAll('""', '"') ?? field);
    start += field.length + 1;
  }
  return fields;
}

/** Whether a line ends inside a quoted field, which so goes on to the next line. */
export function endsInQuotes(line: string, delimiter: Delimiter): boolean {
  for (let start = 0; start < line.length; start += matchAt(FIELD[delimiter], line, start)![0].length + 1) {
    if (matchAt(OPEN_FIELD, line, start)) return true;
  }
  return false;
}

/** Whether a line that starts inside a quoted field keeps it open or closes it soundly. */
export function continuesQuotes(line: string, delimiter: Delimiter): boolean {
  const text = `"${line}`;
  return matchAt(OPEN_FIELD, text, 0) !== null || matchAt(FIELD[delimiter], text, 0)![1] !== undefined;
}

export function joinCsv(fields: readonly string[]): string {
  if (!fields.some((field) => NEEDS_QUOTES.test(field))) return fields.join(',');
  return fields
    .map((field) => (NEEDS_QUOTES.test(field) ? `"${field.replaceAll('"', '""')}"` : field))
    .join(',');
}
