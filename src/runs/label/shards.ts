/* Dividing a stored text into shards, and reading one. Shards are ranges of the text: nothing is copied. */
import { findParts, type FilePart } from '../../formats/io/reading/cuts.js';
import { readInput, type ReadOptions } from '../../formats/io/reading/read-sentences.js';
import type { Sentence } from '../../sentence/sentence.js';
import type { ByteRange } from '../../store/blobs.js';
import type { TextRecord, Texts } from '../../store/texts.js';
import { MOST_JOBS } from '../definition.js';

/** Whole files, or a part of one. */
export interface Shard extends ByteRange {
  readonly part?: Omit<FilePart, 'start'>;
}

export const SHARD_BYTES = 1_000_000;
/** An encoder takes about a minute over this much raw text. */
export const ENCODER_SHARD_BYTES = 150_000;

/**
 * A reader makes a batch of each block. A small one is parsed and dropped while its objects are young, where
 * a large one would outlive that, and swell the heap with garbage between its full collections.
 */
const BLOCK_BYTES = 16_384;

export const shardId = (index: number): string => `shard-${index + 1}`;

/** There is at least one. A large text gets larger shards than were asked for, to keep within `MOST_JOBS`. */
export async function planShards(
  texts: Texts,
  text: TextRecord,
  wanted: number,
  options: ReadOptions,
): Promise<Shard[]> {
  // A large file can leave a small shard on each side of its own.
  const size = Math.max(wanted, Math.ceil((3 * text.bytes) / (MOST_JOBS - 1)));
  const shards: Shard[] = [];
  for (const file of await texts.files(text)) {
    const isLarge = file.end - file.start > size && !file.isIncidental;
    const parts = isLarge ? await findParts(texts.read(text, file), file.path, size, options) : [];
    const last = shards.at(-1);
    if (parts.length > 1) {
      parts.forEach(({ start, ...part }, index) =>
        shards.push({
          start: file.start + start,
          end: file.start + (parts[index + 1]?.start ?? file.end - file.start),
          part,
        }),
      );
    } else if (last && !last.part && last.end - last.start < size)
      shards[shards.length - 1] = { ...last, end: file.end };
    else if (file.end > file.start) shards.push({ start: file.start, end: file.end });
  }
  return shards.length > 0 ? shards : [{ start: 0, end: 0 }];
}

/** A shard's sentences, as `readSentences` gave them from the files. `onRead` hears the share that has been read. */
export async function* readShard(
  texts: Texts,
  text: TextRecord,
  shard: Shard,
  options: ReadOptions,
  onRead?: (share: number) => void,
): AsyncGenerator<Sentence[]> {
  const { part } = shard;
  // One stream for all the files, since a bucket is slow to give thousands of small ranges.
  const source = texts.read(text, shard);
  let held: Buffer = Buffer.alloc(0);
  let at = shard.start;
  async function take(end: number): Promise<Buffer> {
    if (held.length === 0) {
      onRead?.((at - shard.start) / (shard.end - shard.start));
      held = (await source.next()).value;
    }
    const block = held.subarray(
      0,
      Math.min(end - at, (part && held.indexOf('\n', BLOCK_BYTES) + 1) || Infinity),
    );
    held = held.subarray(block.length);
    at += block.length;
    return block;
  }

  for (const file of await texts.files(text)) {
    const [start, end] = [Math.max(file.start, shard.start), Math.min(file.end, shard.end)];
    if (start >= end) continue;
    // A reader may have left the file before this one early.
    while (at < start) await take(start);
    async function* blocks(): AsyncGenerator<Buffer> {
      if (part?.header !== undefined) yield Buffer.from(`${part.header}\n`);
      while (at < end) yield await take(end);
    }
    const linesBefore = part ? part.line - (part.header === undefined ? 1 : 2) : 0;
    yield* readInput(blocks(), part ? { ...options, format: part.format } : options, file, linesBefore);
  }
}
