/* What a store needs of a folder or a bucket, and the records and streams that are built on it. */
import { KakariError } from '../base/errors.js';
import { MissingError } from './errors.js';

export interface BlobEntry {
  readonly key: string;
  /** In milliseconds since 1970. */
  readonly modified: number;
}

/** From `start` up to `end`. */
export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

export type BlobContent = Uint8Array | AsyncIterable<Uint8Array>;

/** Bytes under keys such as `a/b.json`. A reader sees a whole blob or none. */
export interface Blobs {
  /** The folder or the bucket's URL, with no secret in it. */
  readonly location: string;
  /** A range must not be empty. */
  get(key: string, range?: ByteRange): Promise<Uint8Array | undefined>;
  has(key: string): Promise<boolean>;
  put(key: string, content: BlobContent): Promise<void>;
  /** Writes only if the key is free, and says whether it did. */
  create(key: string, bytes: Uint8Array): Promise<boolean>;
  /** Everything under a folder of keys, at any depth. */
  list(folder: string): Promise<BlobEntry[]>;
  remove(key: string): Promise<void>;
  removeFolder(folder: string): Promise<void>;
}

/** The version of every JSON record in the store and in Redis. */
export const RECORD_FORMAT = 1;

export function encodeRecord(record: object): Uint8Array {
  return Buffer.from(`${JSON.stringify({ format: RECORD_FORMAT, ...record })}\n`);
}

export function decodeRecord<T>(bytes: Uint8Array | string, file: string): T {
  let format: number, record: unknown;
  try {
    ({ format, ...record } = JSON.parse(Buffer.from(bytes).toString()));
    if (!Number.isInteger(format)) throw new TypeError();
  } catch {
    throw new KakariError('the record is damaged', 'Restore it from a backup, or delete it', { file });
  }
  if (format <= RECORD_FORMAT) return record as T;
  const cause = `the record is in a newer format (${format}) than this Kakari reads (${RECORD_FORMAT})`;
  throw new KakariError(cause, 'Upgrade Kakari', { file });
}

export function placeOf(blobs: Blobs, key: string): string {
  return `${blobs.location}/${key}`;
}

export async function getRecord<T>(blobs: Blobs, key: string): Promise<T | undefined> {
  const bytes = await blobs.get(key);
  return bytes && decodeRecord<T>(bytes, placeOf(blobs, key));
}

/** Maps a few at a time, so that a large store does not use up file handles or sockets. */
export async function inGroups<T, R>(items: readonly T[], action: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  for (let start = 0; start < items.length; start += 32)
    results.push(...(await Promise.all(items.slice(start, start + 32).map(action))));
  return results;
}

export async function getRecords<T>(blobs: Blobs, keys: readonly string[]): Promise<T[]> {
  const records = await inGroups<string, T | undefined>(keys, (key) => getRecord<T>(blobs, key));
  return records.filter((record) => record !== undefined);
}

const PIECE_BYTES = 4 << 20;

/** A range of a blob in pieces. Each is a request of its own, so a slow reader holds no connection open. */
export async function* streamBlob(blobs: Blobs, key: string, range: ByteRange): AsyncGenerator<Buffer> {
  const place = { file: placeOf(blobs, key) };
  for (let start = range.start; start < range.end; start += PIECE_BYTES) {
    const end = Math.min(start + PIECE_BYTES, range.end);
    const piece = await blobs.get(key, { start, end });
    if (!piece) throw new MissingError('it is not in the store', 'Give every process the same store', place);
    if (piece.length !== end - start) throw new KakariError('the file is truncated', 'Delete it', place);
    yield Buffer.from(piece.buffer, piece.byteOffset, piece.length);
  }
}

/** Refuses a blob that is gone or cut short. A stream would find that out only after its start had been passed on. */
export async function checkBlob(blobs: Blobs, key: string, bytes: number): Promise<void> {
  await streamBlob(blobs, key, { start: Math.max(0, bytes - 1), end: bytes }).next();
}
