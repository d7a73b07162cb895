/** Tells a table from prose, which has commas, tabs and quotes too. */
import { continuesQuotes, DELIMITERS, endsInQuotes, splitCsv, type Delimiter } from '../../base/csv.js';
import { headerDelimiter, likeliestDelimiter, MOST_TITLE_ROWS } from './reader.js';

export type TableFormat = 'csv' | 'tsv';

const SAMPLE = 20;
const COLUMN_NAME = /^\s*([A-Za-z_][\w .-]{0,30}|[^\s。、！？]{1,8}|)\s*$/;
const KEY = /^[\w.:/-]+$/;
const NUMBER = /^-?\d+(\.\d+)?$/;
const QUOTED = /^"[^]*"$/;

/** What people call a column of text. */
export const TEXT_COLUMN =
  /^\s*"?((text|body|content|comment|review|sentence|message|tweet|description)s?|本文|テキスト|コメント|レビュー|口コミ|自由記述|回答)"?\s*$/i;

export const isTableName = (file: string): boolean => /\.[ct]sv(\.gz)?$/i.test(file);

const formatOf = (delimiter: Delimiter): TableFormat => (delimiter === '\t' ? 'tsv' : 'csv');

/** The first rows. A quoted cell may span lines, if it is soundly closed. */
function rowsOf(lines: readonly string[]): string[] {
  const rows: string[] = [];
  for (let at = 0; at < lines.length && rows.length < SAMPLE; at++) {
    const start = at;
    const delimiter = DELIMITERS.find((each) => endsInQuotes(lines[start], each));
    for (let end = start + 1; delimiter && end < lines.length; end++) {
      const closers = DELIMITERS.filter((each) => continuesQuotes(lines[end], each));
      if (closers.length === 0) break;
      if (closers.some((each) => endsInQuotes(`"${lines[end]}`, each))) continue;
      at = end;
      break;
    }
    rows.push(lines.slice(start, at + 1).join('\n'));
  }
  return rows;
}

/** A table whose header has the field of text. */
export function tableByHeader(
  lines: readonly string[],
  file: string,
  field?: string,
): TableFormat | undefined {
  const rows = rowsOf(lines);
  for (const [index, row] of rows.slice(0, MOST_TITLE_ROWS + 1).entries()) {
    const delimiter = headerDelimiter(row, field);
    if (!delimiter) continue;
    if (field !== undefined || isTableName(file)) return formatOf(delimiter);
    const names = splitCsv(row, delimiter);
    const next = rows[index + 1];
    const fits =
      next === undefined
        ? index === 0 && names.every((name) => KEY.test(name))
        : next.includes(delimiter) || endsInQuotes(next, delimiter);
    if (names.length > 1 && fits && names.every((name) => COLUMN_NAME.test(name))) return formatOf(delimiter);
  }
  return undefined;
}

function isOneColumn([first, ...rest]: readonly string[]): boolean {
  if (rest.length === 0) return false;
  if (TEXT_COLUMN.test(first)) return true;
  const quoted = rest.filter((row) => QUOTED.test(row));
  const isAllQuoted = QUOTED.test(first) && quoted.length === rest.length;
  if (isAllQuoted && COLUMN_NAME.test(first.slice(1, -1)) && KEY.test(first.slice(1, -1))) return true;
  const hasCsvQuoting = [first, ...quoted].some((row) => row.includes('\n') || /^".+"".*"$/s.test(row));
  return hasCsvQuoting && (isAllQuoted || COLUMN_NAME.test(first));
}

function hasColumns(rows: readonly string[], delimiter: Delimiter): boolean {
  const table = rows.map((row) => splitCsv(row, delimiter));
  const [first, ...rest] = table;
  if (
    first.filter((cell) => cell.trim()).length < 2 &&
    !(first.length > 1 && delimiter !== '\t' && first[0] === '')
  )
    return false;
  if (rest.some((cells) => cells.length !== first.length)) return false;
  if (rows.some((row) => row.includes('\n'))) return true;
  if (delimiter === '\t') return rest.length > 0 || first.some((cell) => KEY.test(cell.trim()));
  // Prose has no column of names, ids or labels; 1,000円 starts with no id, and 約1,000 ends in no label.
  const isLabelled = (pattern: RegExp, cells: string[]): boolean =>
    pattern.test(cells.at(-1)!) && !(/\d$/.test(cells.at(-2)!) && /^\d{3}$/.test(cells.at(-1)!));
  if (rest.length === 0) return isLabelled(NUMBER, first) && first.some((cell) => /[ぁ-ヿ一-鿿]/.test(cell));
  return (
    rest.every(([key, next]) => KEY.test(key) && !/^( |\d{3})/.test(next)) ||
    rest.every((cells) => isLabelled(KEY, cells)) ||
    first.every((name) => KEY.test(name)) ||
    (first.some((name) => TEXT_COLUMN.test(name)) && first.every((name) => COLUMN_NAME.test(name)))
  );
}

/** Any other table, by its name or its rows, so that the reader can ask for the field. */
export function tableByRows(lines: readonly string[], file: string, field?: string): TableFormat | undefined {
  const rows = rowsOf(lines);
  const delimiter = likeliestDelimiter(rows[0]);
  const isTable =
    field !== undefined ||
    isTableName(file) ||
    hasColumns(rows, delimiter) ||
    (!/\.txt(\.gz)?$/i.test(file) && isOneColumn(rows));
  return isTable ? formatOf(delimiter) : undefined;
}
