/**
 * IPADIC, as `@patdx/kuromoji` compiles it. All numbers are little-endian.
 *
 * - `base`, `check`: a double-array trie over UTF-8 bytes. The child of a node by byte 0 holds `-key - 1`.
 * - `tid_map`: a count, then for each key the key, a count and the byte offsets of its entries in `tid`.
 * - `tid_index`, which is ours: for each key, where its count is in `tid_map`.
 * - `tid`: entries of ten bytes: left id, right id and cost (int16), and an offset (int32) in `tid_pos`.
 * - `tid_pos`: for each entry, `surface,features` and a zero byte.
 * - `unk`, `unk_pos`: the same for unknown words, with a character class in place of the surface.
 * - `cc`: two dimensions, then the cost of each right id followed by each left id (int16).
 */

export const ENTRY_BYTES = 10;

/** Bytes that begin with those at an offset in a file of fields. They hold until the next call. */
type FieldsAt = (start: number) => Buffer;

/** An entry is named by its byte offset. */
export class Entries {
  private readonly shorts: Int16Array;

  constructor(
    private readonly records: Buffer,
    private readonly fieldsAt: FieldsAt,
  ) {
    this.shorts = new Int16Array(records.buffer, records.byteOffset, records.length >> 1);
  }

  /** No fewer than its entries. */
  get capacity(): number {
    return Math.ceil(this.records.length / ENTRY_BYTES);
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
    const bytes = this.fieldsAt(this.records.readInt32LE(entry + 6));
    return bytes.toString('utf8', 0, bytes.indexOf(0)).split(',');
  }
}

/** Fills a dictionary's arrays as they are needed. What it has not been asked for reads as 0. */
export interface Pager {
  /** All that a search of these characters can reach. */
  fetch(codes: Uint16Array, length: number): void;
  fetchAll(): void;
}

export interface Dictionary {
  /** If it has one, call it before reading the arrays or `words`. */
  readonly pager?: Pager;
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

export const PARTS = [
  'tid_pos',
  'base',
  'check',
  'tid_map',
  'tid_index',
  'tid',
  'cc',
  'unk',
  'unk_pos',
] as const;
export type Parts = Record<(typeof PARTS)[number], Buffer>;

/** The parts that kuromoji has. */
export type PackedParts = Omit<Parts, 'tid_index'>;
export const IPADIC_FILES = PARTS.filter((name) => name !== 'tid_index');
/** The patch that the build makes of dictionary/supplement.csv. */
export const SUPPLEMENT = 'supplement';
export const DICTIONARY_FILES = [...IPADIC_FILES, SUPPLEMENT];

export const int32sOf = (bytes: Buffer): Int32Array =>
  new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);

export function indexByKey(map: Buffer): Buffer {
  const homographs = int32sOf(map);
  const starts = new Int32Array(homographs.length >> 1);
  for (let left = homographs[0], at = 1; left > 0; left--, at += 2 + homographs[at + 1]) {
    starts[homographs[at]] = at + 1;
  }
  return Buffer.from(starts.buffer);
}

/** The entries with a spelling. A paged dictionary must have been read whole. */
export function entriesOf({ base, check, homographs, homographsAt }: Dictionary, spelling: string): number[] {
  let state = 0;
  for (const byte of [...Buffer.from(spelling), 0]) {
    if (check[base[state] + byte] !== state) return [];
    state = base[state] + byte;
  }
  const at = homographsAt[-base[state] - 1];
  return [...homographs.subarray(at + 1, at + 1 + homographs[at])];
}

export function dictionaryOf(parts: Omit<Parts, 'tid_pos'>, fieldsAt: FieldsAt): Dictionary {
  const { cc: costs } = parts;
  return {
    base: int32sOf(parts.base),
    check: int32sOf(parts.check),
    homographs: int32sOf(parts.tid_map),
    homographsAt: int32sOf(parts.tid_index),
    words: new Entries(parts.tid, fieldsAt),
    unknownWords: new Entries(parts.unk, (start) => parts.unk_pos.subarray(start)),
    connections: new Int16Array(costs.buffer, costs.byteOffset + 4, (costs.length >> 1) - 2),
    leftIds: costs.readInt16LE(2),
  };
}
