import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';

/** What its publisher says of a file. */
export interface Expected {
  readonly size?: number;
  /** A `git-blob` is the SHA-1 that Git names a file by. */
  readonly digest?: { readonly kind: 'sha256' | 'git-blob'; readonly hex: string };
}

/** Whether the file is there, with the size and the digest as far as they are known. */
export async function isAsExpected(
  path: string,
  { size, digest }: Expected,
  signal?: AbortSignal,
): Promise<boolean> {
  const found = await stat(path).catch(() => undefined);
  if (!found?.isFile() || found.size !== (size ?? found.size)) return false;
  if (!digest) return true;
  const hash =
    digest.kind === 'sha256' ? createHash('sha256') : createHash('sha1').update(`blob ${found.size}\0`);
  for await (const piece of createReadStream(path, { highWaterMark: 1 << 20 })) {
    signal?.throwIfAborted();
    hash.update(piece);
  }
  return hash.digest('hex') === digest.hex;
}
