/* Cuts a file or a pipe into parts that can be parsed apart. */
import { isSilent, PATIENCE_MS } from '../../base/gather.js';
import { nameOf, type InputFile } from '../../formats/io/input/files.js';
import { readBlocks } from '../../formats/io/input/lines.js';
import { cutterFor, type FilePart } from '../../formats/io/reading/cuts.js';
import { RAW_FORMATS, type InputFormat } from '../../formats/io/reading/input-formats.js';
import type { ReadOptions } from '../../formats/io/reading/read-sentences.js';
import type { InputPart } from './part.js';

/** A part whose end has yet to come. It must be read to that end before the next is asked for. */
export type StreamedPart = InputPart<AsyncIterable<Buffer>>;

/** Where the input cannot be cut within so many bytes, it is streamed. */
const LARGEST_PART = 1 << 24;

/** About a twentieth of a second's work. */
const partBytes = (format: InputFormat): number =>
  RAW_FORMATS.includes(format) || format.startsWith('json') ? 1 << 15 : 1 << 19;

/** Some lines, and the start of the part that they are in. */
interface Piece {
  readonly cut?: FilePart;
  readonly block: Buffer;
}

async function* piecesOf({ path }: InputFile, reading: ReadOptions): AsyncGenerator<Piece> {
  let cutsIn: ((block: Buffer) => FilePart[]) | undefined;
  let cut: FilePart | undefined;
  let offset = 0;
  for await (const block of readBlocks(path, reading.encoding)) {
    let cuts: FilePart[] = [];
    try {
      if (offset === 0) cutsIn = cutterFor(block, nameOf(path), partBytes, reading);
      cuts = cutsIn?.(block) ?? [];
    } catch {
      // The part's reader will meet the same fault, and knows its line.
      cutsIn = undefined;
    }
    let used = 0;
    // The first block stays whole, since its reader detects the format from it.
    for (const each of offset === 0 ? [] : cuts) {
      yield { cut, block: block.subarray(used, each.start - offset) };
      [cut, used] = [each, each.start - offset];
    }
    yield { cut, block: block.subarray(used) };
    offset += block.length;
  }
}

/** When a pipe pauses, or the input has a fault, the part in hand is streamed: what has come is answered at once. */
export async function* partsOf(
  file: InputFile,
  reading: ReadOptions,
): AsyncGenerator<InputPart | StreamedPart> {
  const pieces = piecesOf(file, reading);
  let next = pieces.next();
  let cut: FilePart | undefined;
  /** The next block of the part in hand, if it has one. */
  async function take(): Promise<Buffer | undefined> {
    const { done, value } = await next;
    if (done || value.cut !== cut) return undefined;
    // A fault is thrown when its turn comes.
    (next = pieces.next()).catch(() => {});
    return value.block;
  }
  async function* rest(blocks: readonly Buffer[]): AsyncGenerator<Buffer> {
    yield* blocks;
    for (let block; (block = await take());) yield block;
  }
  for (;;) {
    const blocks: Buffer[] = [];
    let isWhole = false;
    for (let size = 0; size <= LARGEST_PART && !(await isSilent(next, PATIENCE_MS));) {
      const block = await take().catch(() => null);
      isWhole = block === undefined;
      if (!block) break;
      blocks.push(block);
      size += block.length;
    }
    yield isWhole ? { file, cut, blocks } : { file, cut, blocks: rest(blocks) };
    const { done, value } = await next;
    if (done) return;
    ({ cut } = value);
  }
}
