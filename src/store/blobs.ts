import { createHash } from 'node:crypto';
import { KakariError } from '../base/errors.js';

export interface BlobEntry {
  readonly key: string;
  /** In milliseconds since 1970. */
  readonly modified: number;
}

/** Bytes under keys such as `a/b.json`. A reader sees a whole blob or none. */
export interface Blobs {
  /** The folder or the bucket's URL, with no secret in it. */
  readonly location: string;
  get(key: string): Promise<Uint8Array | undefined>;
  has(key: string): Promise<boolean>;
  put(key: string, bytes: Uint8Array): Promise<void>;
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

/** Reads a few at a time, so that a large store does not use up file handles or sockets. */
export async function getRecords<T>(blobs: Blobs, keys: readonly string[]): Promise<T[]> {
  const records: (T | undefined)[] = [];
  for (let start = 0; start < keys.length; start += 32) {
    records.push(
      ...(await Promise.all(keys.slice(start, start + 32).map((key) => getRecord<T>(blobs, key)))),
    );
  }
  return records.filter((record) => record !== undefined);
}

export function sha256(content: Uint8Array | string): string {
  return createHash('sha256').update(content).digest('hex');
}
