/* Reading and writing files whole, with errors that name the cause. */
import { randomBytes } from 'node:crypto';
import { access, constants, mkdir, open, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { codeOf, fileError, KakariError } from './errors.js';

export type Content =
  string | Uint8Array | Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

/** With its parents. Node's own recursive mkdir never ends where a parent refuses children, as /proc does. */
export async function makeFolder(path: string): Promise<void> {
  const make = (): Promise<void> =>
    mkdir(path).catch(async (error: unknown) => {
      if (!(await stat(path).catch(() => undefined))?.isDirectory()) throw error;
    });
  await make().catch(async (error: unknown) => {
    if (codeOf(error) !== 'ENOENT' || dirname(path) === path) throw error;
    await makeFolder(dirname(path));
    await make();
  });
}

/** Writes a file whole or not at all, making its folder if need be. */
export async function writeWhole(path: string, content: Content): Promise<void> {
  const draft = join(dirname(path), `.${basename(path)}.${randomBytes(6).toString('hex')}.tmp`);
  try {
    // Renaming over a device or a pipe, such as /dev/null, would replace it.
    const existing = await stat(path).catch(() => undefined);
    if (existing && !existing.isFile()) return await writeFile(path, content);
    await makeFolder(dirname(path));
    const file = await open(draft, 'wx');
    try {
      await writeFile(file, content);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    throw fileError(error, path);
  }
}

/** Refuses, before long work, an output that could not be written or that would replace one of the `inputs`. */
export async function checkWritable(path: string, inputs: readonly string[] = []): Promise<void> {
  const existing = await stat(path).catch(() => undefined);
  if (existing?.isDirectory()) throw fileError({ code: 'EISDIR' }, path);
  if (existing && !existing.isFile()) return;
  for (const input of existing ? inputs : []) {
    const other = await stat(input).catch(() => undefined);
    if (other?.ino !== existing!.ino || other.dev !== existing!.dev) continue;
    throw new KakariError('it is an input, and the output would replace it', 'Choose another path', {
      file: path,
    });
  }
  try {
    await makeFolder(dirname(path));
    await access(dirname(path), constants.W_OK);
  } catch (error) {
    throw fileError(error, path);
  }
}

export const exists = (path: string): Promise<boolean> => stat(path).then(Boolean, () => false);

/** A pipe counts as one. */
export const isFile = (path: string): Promise<boolean> =>
  stat(path).then(
    (found) => !found.isDirectory(),
    () => false,
  );

export async function readWhole(path: string): Promise<Buffer> {
  try {
    return await readFile(path);
  } catch (error) {
    throw fileError(error, path);
  }
}

// Tests run this file from src/, users from dist/src/.
const PACKAGE_ROOT = new URL(import.meta.url.endsWith('.ts') ? '../../' : '../../../', import.meta.url);

/** The path of a file that ships in the package, given from the package's root. */
export function packageFile(path: string): string {
  return fileURLToPath(new URL(path, PACKAGE_ROOT));
}
