/* Tables for a terminal, a spreadsheet and Markdown. */
import { showControls, widthOf } from '../formats/io/writing/base-writer.js';

export type Cell = string | number;

function holdsFigures(rows: readonly (readonly Cell[])[], column: number): boolean {
  return column > 0 && rows.slice(1).every((row) => /^[-+±<\d.,e%/ ]*$/.test(String(row[column] ?? '')));
}

/** Aligns rows for a terminal. Columns of figures are set to the right. */
export function formatTable(rows: readonly (readonly Cell[])[]): string {
  const texts = rows.map((row) => row.map((cell) => showControls(String(cell))));
  const columns = Array.from({ length: Math.max(0, ...texts.map((row) => row.length)) }, (_, column) => {
    const cells = texts.map((row) => row[column] ?? '');
    return {
      width: cells.reduce((most, cell) => Math.max(most, widthOf(cell)), 0),
      right: holdsFigures(rows, column),
    };
  });
  const pad = (cell: string, column: number): string => {
    const space = ' '.repeat(columns[column].width - widthOf(cell));
    return columns[column].right ? space + cell : cell + space;
  };
  return texts.map((row) => `${row.map(pad).join('  ').trimEnd()}\n`).join('');
}

/** Text that a spreadsheet would take for a formula is given a leading apostrophe. */
export function formatCsv(rows: readonly (readonly Cell[])[]): string {
  const field = (cell: Cell): string => {
    if (typeof cell === 'number') return String(cell);
    const text = /^\s*[=+\-@]|^[\t\r]/.test(cell) ? `'${cell}` : cell;
    return /[",\n\r]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  return rows.map((row) => `${row.map(field).join(',')}\n`).join('');
}

/** The first row holds the titles. */
export function formatMarkdown(rows: readonly (readonly Cell[])[]): string {
  const [titles, ...body] = rows.map((row) =>
    row.map((cell) => showControls(String(cell)).replace(/[\\`*_[<&|]/g, '\\$&')),
  );
  const rule = titles.map((_, column) => (holdsFigures(rows, column) ? '--:' : '---'));
  return [titles, rule, ...body].map((row) => `| ${row.join(' | ')} |\n`).join('');
}
