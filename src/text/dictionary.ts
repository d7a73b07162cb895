/**
 * IPADIC, as `@patdx/kuromoji` compiles it. All numbers are little-endian.
 *
 * - `base`, `check`: a double-array trie over UTF-8 bytes. The child of a node by byte 0 holds `-key - 1`.
 * - `tid_map`: a count, then for each key the key, a count and the byte offsets of its entries in `tid`.
 * - `tid`: entries of ten bytes: left id, right id and cost (int16), and an offset (int32) in `tid_pos`.
 * - `tid_pos`: for each entry, `surface,features` and a zero byte.
 * - `unk`, `unk_pos`: the same for unknown words, with a character class in place of the surface.
 * - `cc`: two dimensions, then the cost of each right id followed by each left id (int16).
 */
import { unpackDictionaryFile } from './dictionary-files.js';

export const ENTRY_BYTES = 10;

/** An entry is named by its byte offset. */
export class Entries {
  private readonly shorts: Int16Array;

  constructor(
    private readonly records: Buffer,
    private readonly strings: Buffer,
  ) {
    this.shorts = new Int16Array(records.buffer, records.byteOffset, records.length >> 1);
  }

  leftId(entry: number): number {
    return this.shorts[entry >> 1];
  }

  rightId(entry: number): number {
    return this.shorts[(entry >> 1) + 1];
  }

  cost(entry: number): number {
    return this.shorts[(entry >> 1) + 2];
  }

  /** The surface, then MeCab's fields. */
  fields(entry: number): string[] {
    const start = this.records.readInt32LE(entry + 6);
    return this.strings.toString('utf8', start, this.strings.indexOf(0, start)).split(',');
  }
}

export interface Dictionary {
  readonly base: Int32Array;
  readonly check: Int32Array;
  /** At `homographs[homographsAt[key]]` is a count, and after it that many entries of `words`. */
  readonly homographs: Int32Array;
  readonly homographsAt: Int32Array;
  readonly words: Entries;
  readonly unknownWords: Entries;
  /** The cost of joining two words is at `rightId * leftIds + leftId`. */
  readonly connections: Int16Array;
  readonly leftIds: number;
}

export const DICTIONARY_FILES = ['tid_pos', 'base', 'check', 'tid_map', 'tid', 'cc', 'unk', 'unk_pos'];

const int32sOf = (bytes: Buffer): Int32Array =>
  new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);

function indexByKey(homographs: Int32Array): Int32Array {
  const starts = new Int32Array(homographs.length >> 1);
  for (let left = homographs[0], at = 1; left > 0; left--, at += 2 + homographs[at + 1]) {
    starts[homographs[at]] = at + 1;
  }
  return starts;
}

export async function loadDictionary(): Promise<Dictionary> {
  const [strings, base, check, map, records, costs, unknownRecords, unknownStrings] = await Promise.all(
    DICTIONARY_FILES.map(unpackDictionaryFile),
  );
  const homographs = int32sOf(map);
  return {
    base: int32sOf(base),
    check: int32sOf(check),
    homographs,
    homographsAt: indexByKey(homographs),
    words: new Entries(records, strings),
    unknownWords: new Entries(unknownRecords, unknownStrings),
    connections: new Int16Array(costs.buffer, costs.byteOffset + 4, (costs.length >> 1) - 2),
    leftIds: costs.readInt16LE(2),
  };
}
