/* Writing an export that is a folder. */
import { randomBytes } from 'node:crypto';
import { readdir, realpath, rename, rm } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { codeOf, fileError, KakariError } from '../base/errors.js';
import { writeWhole, type Content } from '../base/files.js';

/** Tells an earlier export, which can be made again, from a model that the target trained itself. */
const MARK = 'exported-by-kakari.txt';
const MARK_TEXT = 'Another `kakari export` to this folder replaces all of it.\n';

/**
 * Writes a folder whole or not at all, and returns its files' paths. It replaces only an empty
 * folder, or an earlier export in which every name matches `own`.
 */
export async function writeFolder(
  path: string,
  own: RegExp,
  files: Record<string, Content>,
): Promise<string[]> {
  const folder = await realpath(path).catch(() => resolve(path));
  const draft = join(dirname(folder), `.${basename(folder)}.${randomBytes(6).toString('hex')}.tmp`);
  const old = `${draft}.old`;
  const entries = Object.entries({ ...files, [MARK]: MARK_TEXT });
  try {
    const present: string[] = await readdir(folder).catch((error) =>
      codeOf(error) === 'ENOENT' ? [] : Promise.reject(error),
    );
    const foreign = present.find((name) => !present.includes(MARK) || (name !== MARK && !own.test(name)));
    if (foreign !== undefined) {
      const cause = `the folder holds ${foreign}, which no export wrote`;
      throw new KakariError(cause, 'Name a new or empty folder', { file: path });
    }
    for (const [name, content] of entries) await writeWhole(join(draft, name), content);
    if (present.length > 0) await rename(folder, old);
    await rename(draft, folder);
  } catch (error) {
    await rename(old, folder).catch(() => undefined);
    await rm(draft, { recursive: true, force: true }).catch(() => undefined);
    throw fileError(error, path);
  }
  await rm(old, { recursive: true, force: true });
  return entries.map(([name]) => join(path, name));
}
