/* Blobs as the files of a folder. */
import { randomBytes } from 'node:crypto';
import { link, open, readdir, readFile, rm, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { codeOf, fileError } from '../base/errors.js';
import { writeWhole } from '../base/files.js';
import type { BlobContent, BlobEntry, Blobs, ByteRange } from './blobs.js';

/** Gives `undefined` where the path does not exist. */
async function ifPresent<T>(path: string, action: (path: string) => Promise<T>): Promise<T | undefined> {
  try {
    return await action(path);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw fileError(error, path);
  }
}

async function readRange(path: string, { start, end }: ByteRange): Promise<Uint8Array> {
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(end - start), 0, end - start, start);
    return buffer.subarray(0, bytesRead);
  } finally {
    await file.close();
  }
}

export class FolderBlobs implements Blobs {
  readonly location: string;

  constructor(folder: string) {
    this.location = resolve(folder);
  }

  get(key: string, range?: ByteRange): Promise<Uint8Array | undefined> {
    return ifPresent(this.path(key), (path) => (range ? readRange(path, range) : readFile(path)));
  }

  async has(key: string): Promise<boolean> {
    return (await ifPresent(this.path(key), (path) => stat(path)))?.isFile() ?? false;
  }

  put(key: string, content: BlobContent): Promise<void> {
    return writeWhole(this.path(key), content);
  }

  /** A hard link is atomic and fails if the name is taken, on NFS too. */
  async create(key: string, bytes: Uint8Array): Promise<boolean> {
    const path = this.path(key);
    const draft = join(dirname(path), `.${basename(path)}.${randomBytes(6).toString('hex')}`);
    await writeWhole(draft, bytes);
    try {
      await link(draft, path);
      return true;
    } catch (error) {
      if (codeOf(error) === 'EEXIST') return false;
      throw fileError(error, path);
    } finally {
      await rm(draft, { force: true });
    }
  }

  async list(folder: string): Promise<BlobEntry[]> {
    const names = (await ifPresent(this.path(folder), (path) => readdir(path))) ?? [];
    const visible = names.filter((name) => !name.startsWith('.'));
    const lists = visible.map(async (name): Promise<BlobEntry[]> => {
      const key = `${folder}/${name}`;
      const file = await ifPresent(this.path(key), (path) => stat(path));
      if (!file) return [];
      return file.isDirectory() ? this.list(key) : [{ key, modified: file.mtimeMs }];
    });
    return (await Promise.all(lists)).flat();
  }

  async remove(key: string): Promise<void> {
    await ifPresent(this.path(key), (path) => rm(path));
  }

  async removeFolder(folder: string): Promise<void> {
    await ifPresent(this.path(folder), (path) => rm(path, { recursive: true, maxRetries: 3 }));
  }

  private path(key: string): string {
    const segments = key.split('/');
    if (segments.some((each) => /^$|^\.|\\/.test(each))) throw new RangeError(`unsafe key ${key}`);
    return join(this.location, ...segments);
  }
}
