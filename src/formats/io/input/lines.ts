/** From bytes to lines. A block is UTF-8 in whole lines, each ended by one line feed. */
import { KakariError } from '../../../base/errors.js';
import { LIMITS, pastLimit } from '../../../sentence/limits.js';
import { Decoder, UndecodableBytes } from './encodings.js';
import { nameOf, readBytes } from './files.js';

const LF = 0x0a;
const CR = 0x0d;
const BOM = Buffer.from('\ufeff');
const EMPTY = Buffer.alloc(0);
/** DOS editors end a file with Ctrl-Z. */
const END_OF_FILE = 0x1a;
const FEEDS = 0x0a0a0a0a;

const mixIn = (hash: number, word: number): number => Math.imul(hash ^ (hash >>> 15) ^ word, 0x2c1b3c6d);

/** Thirty bits, which every engine keeps as a small integer. */
function lastMix(hash: number, word: number): number {
  const mixed = mixIn(mixIn(hash, word), 0);
  return (mixed ^ (mixed >>> 16)) & 0x3fffffff;
}

/** Steps through the lines of blocks. Most lines are never decoded, so a line is a range of `bytes`. */
export class Lines {
  bytes: Buffer = EMPTY;
  view: DataView = new DataView(new ArrayBuffer(0));
  start = 0;
  end = 0;
  /** The current line's number, from 1, counted over all blocks. */
  number = 0;
  /** Of the current line's bytes. */
  hash = 0;
  private length = 0;

  constructor(private readonly file?: string) {}

  open(block: Buffer): this {
    this.bytes = block;
    this.length = block.length;
    this.view = new DataView(block.buffer, block.byteOffset, block.length);
    this.end = -1;
    return this;
  }

  next(): boolean {
    const { view, length } = this;
    let at = this.end + 1;
    if (at >= length) return false;
    this.start = at;
    let hash = 0;
    let word: number;
    let feeds: number;
    // Four bytes at a time, until one of them is a line feed.
    for (; ; at += 4) {
      word = at + 4 <= length ? view.getInt32(at, true) : this.wordBefore(at, length);
      const others = word ^ FEEDS;
      feeds = ((others - 0x01010101) | 0) & ~others & (0x80808080 | 0);
      if (feeds !== 0) break;
      hash = mixIn(hash, word);
    }
    const lowest = feeds & -feeds;
    this.hash = lastMix(hash, word & ((lowest >>> 7) - 1));
    this.end = at += (31 - Math.clz32(lowest)) >> 3;
    this.number++;
    if (at - this.start > LIMITS.line) throw pastLimit('line', { file: this.file, line: this.number });
    return true;
  }

  /** What `hash` would be if the line ended at the byte `end`. */
  hashTo(end: number): number {
    let hash = 0;
    let at = this.start;
    for (; at + 4 <= end; at += 4) hash = mixIn(hash, this.view.getInt32(at, true));
    return lastMix(hash, this.wordBefore(at, end) & ((1 << (8 * (end - at))) - 1));
  }

  /** Four bytes, with line feeds for those from `end` on. */
  private wordBefore(at: number, end: number): number {
    let word = FEEDS;
    for (let from = end - 1; from >= at; from--) word = (word << 8) | this.bytes[from];
    return word;
  }

  /** The current line, or the part of it before the byte `end`. */
  text(end = this.end): string {
    return this.bytes.toString('utf8', this.start, end);
  }
}

const LINE_END = /\r{1,2}\n|\r/g;

/** Makes every line end a line feed, and drops byte-order marks, which joined files have in the middle too. */
export function toBlock(bytes: Buffer): Buffer {
  if (!bytes.includes(CR) && !bytes.includes(BOM)) return bytes;
  const text = bytes.toString('latin1').replace(LINE_END, '\n');
  return Buffer.from(text.replace(/(?<![^\n])(\xef\xbb\xbf)+/g, ''), 'latin1');
}

/** The same for text that is already in memory, where even a lone surrogate must be kept. */
export function linesOf(text: string): string[] {
  const lines = text
    .replace(LINE_END, '\n')
    .replace(/(?<![^\n])\ufeff+/g, '')
    .split('\n');
  if (lines.at(-1) === '') lines.pop();
  const long = lines.findIndex(
    (line) => 3 * line.length > LIMITS.line && Buffer.byteLength(line) > LIMITS.line,
  );
  if (long >= 0) throw pastLimit('line', { line: long + 1 });
  return lines;
}

/** Bytes that cannot become lines. Whoever counts the lines of the blocks before them can say where. */
export class InputFault extends Error {
  constructor(readonly at: (line: number) => KakariError) {
    super();
  }
}

function endOfLastLine(bytes: Buffer): number {
  // A carriage return at the very end may be half of a line end.
  let end = bytes.length;
  while (bytes[end - 1] === CR && end > bytes.length - 2) end--;
  return end === 0 ? 0 : Math.max(bytes.lastIndexOf(LF, end - 1), bytes.lastIndexOf(CR, end - 1)) + 1;
}

/** Visits each line of a small file, such as a list. */
export async function readLines(path: string, visit: (lines: Lines) => void): Promise<void> {
  const lines = new Lines(nameOf(path));
  try {
    for await (const block of readBlocks(path)) for (lines.open(block); lines.next();) visit(lines);
  } catch (error) {
    throw error instanceof InputFault ? error.at(lines.number + 1) : error;
  }
}

/** The lines of a file, as many at a time as have arrived. Throws `InputFault`. */
export async function* readBlocks(path: string, encoding?: string): AsyncGenerator<Buffer> {
  const decoder = new Decoder(encoding, path);
  const file = nameOf(path);
  let unfinished: Buffer = EMPTY;

  function* finished(more: Buffer): Generator<Buffer> {
    const bytes = unfinished.length > 0 ? Buffer.concat([unfinished, more]) : more;
    const end = endOfLastLine(bytes);
    unfinished = bytes.subarray(end);
    if (end > 0) yield toBlock(bytes.subarray(0, end));
    if (unfinished.length > LIMITS.line + 2)
      throw new InputFault((line) => pastLimit('line', { file, line }));
  }

  try {
    for await (const chunk of readBytes(path)) yield* finished(decoder.decode(chunk));
    yield* finished(decoder.decode(EMPTY, true));
    const isEmpty =
      toBlock(unfinished).length === 0 || (unfinished.length === 1 && unfinished[0] === END_OF_FILE);
    if (!isEmpty) yield* finished(Buffer.of(LF));
  } catch (error) {
    if (!(error instanceof UndecodableBytes)) throw error;
    yield* finished(Buffer.from(error.before));
    const placed = (line: number): boolean => line > 1 || error.before !== '';
    throw new InputFault(
      (line) => new KakariError(error.message, error.remedy, { file, line: placed(line) ? line : undefined }),
    );
  }
}
