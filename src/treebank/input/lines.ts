import { KakariError } from '../../base/errors.js';
import { LIMITS, pastLimit } from '../limits.js';
import { Decoder, UndecodableBytes } from './encodings.js';
import { nameOf, readBytes } from './files.js';

/** Splits at LF, CRLF and CR, and drops byte-order marks, which joined files have in the middle too. */
function splitLines(text: string): string[] {
  if (text.includes('\r')) text = text.replace(/\r{1,2}\n|\r/g, '\n');
  if (text.includes('\ufeff')) text = text.replace(/(?<![^\n])\ufeff+/g, '');
  return text.split('\n');
}

/** The lines of text that is already in memory. */
export function linesOf(text: string): string[] {
  const lines = splitLines(text);
  if (lines.at(-1) === '') lines.pop();
  const long = lines.findIndex((line) => line.length > LIMITS.line);
  if (long >= 0) throw pastLimit('line', { line: long + 1 });
  return lines;
}

/** The lines of a file, as many at a time as have arrived. */
export async function* readLines(path: string, encoding?: string): AsyncGenerator<string[]> {
  const decoder = new Decoder(encoding);
  const file = nameOf(path);
  let count = 0;
  let unfinished = '';

  function* finishedLines(text: string): Generator<string[]> {
    // A carriage return at the very end may be half of a line end.
    const end = text.endsWith('\r\r') ? -2 : text.endsWith('\r') ? -1 : text.length;
    const joinFirst = unfinished.endsWith('\r') || unfinished === '';
    const lines = splitLines((joinFirst ? unfinished : '') + text.slice(0, end));
    if (!joinFirst) lines[0] = unfinished + lines[0];
    if (lines[0].length > LIMITS.line) throw pastLimit('line', { file, line: count + 1 });
    unfinished = lines.pop()! + text.slice(end);
    count += lines.length;
    if (lines.length > 0) yield lines;
  }

  try {
    for await (const chunk of readBytes(path)) {
      const text = decoder.decode(chunk);
      if (text !== '') yield* finishedLines(text);
    }
    const rest = decoder.decode(Buffer.alloc(0), true);
    if (rest !== '') yield* finishedLines(rest);
    // DOS editors end a file with Ctrl-Z.
    if (unfinished !== '' && unfinished !== '\x1a') yield* finishedLines('\n');
  } catch (error) {
    if (!(error instanceof UndecodableBytes)) throw error;
    if (error.before !== '') yield* finishedLines(error.before);
    const placed = count > 0 || error.before !== '';
    throw new KakariError(error.message, error.remedy, { file, line: placed ? count + 1 : undefined });
  }
}
