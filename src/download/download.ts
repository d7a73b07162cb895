/* Kakari's one downloader. docs/downloads.md says what it does about each kind of trouble. */
import { access, constants, mkdtemp, rename, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { hexDigest } from '../base/digest.js';
import { fileError } from '../base/errors.js';
import { makeFolder } from '../base/files.js';
import { cacheFolder } from './cache.js';
import { isAsExpected } from './digest.js';
import { acquireLock } from './lock.js';
import { Part, type Source } from './part.js';
import type { DownloadOptions } from './progress.js';
import { withRetries } from './retry.js';

export type { Source };

/** Puts the file at `path`, unless it is there as the source describes it. Nothing has that name until it is whole. */
export async function download(source: Source, path: string, options: DownloadOptions = {}): Promise<void> {
  const isThere = (): Promise<boolean> => isAsExpected(path, source, options.signal);
  await withWholePart(source, path, options, (part) => rename(part, path), isThere);
}

/** Gives `use` the path of the file, and then deletes it. A download that is cut short waits in the cache. */
export async function withDownload<T>(
  source: Source,
  options: DownloadOptions,
  use: (path: string) => Promise<T>,
): Promise<T> {
  const name = hexDigest(source.url).slice(0, 32);
  const cache = join(cacheFolder(), 'downloads');
  const writable = await makeFolder(cache)
    .then(() => access(cache, constants.W_OK))
    .then(
      () => true,
      () => false,
    );
  // A container's user may have no home.
  const folder = writable ? cache : await mkdtemp(join(tmpdir(), 'kakari-'));
  try {
    return (await withWholePart(source, join(folder, name), options, use)) as T;
  } finally {
    if (!writable) await rm(folder, { recursive: true, force: true });
  }
}

/** Completes the part that belongs to `path` and hands it to `use`, as the only process that does. */
async function withWholePart<T>(
  source: Source,
  path: string,
  options: DownloadOptions,
  use: (part: string) => Promise<T>,
  isNeedless?: () => Promise<boolean>,
): Promise<T | undefined> {
  const { signal } = options;
  const hidden = join(dirname(path), `.${basename(path)}`);
  const part = new Part(`${hidden}.part`, source, options);
  let told = false;
  async function onWait(): Promise<void> {
    await part.measure();
    part.report(told ? undefined : `Waiting for another process that is downloading ${source.name}`);
    told = true;
  }
  try {
    await makeFolder(dirname(path));
    for (;;) {
      const lock = await acquireLock(`${hidden}.lock`, onWait, signal);
      try {
        if (await isNeedless?.()) return undefined;
        await part.measure();
        await withRetries(async () => (await lock.isHeld()) && part.complete(), {
          ...source,
          signal,
          reached: () => part.bytes,
          onNote: (note) => part.report(note),
        });
        if (await lock.isHeld()) return await use(part.path).finally(() => part.remove());
      } catch (error) {
        // Whoever took the lock may have moved the part.
        if (signal?.aborted || (await lock.isHeld())) throw error;
      } finally {
        await lock.release();
      }
    }
  } catch (error) {
    throw fileError(error, path);
  }
}
