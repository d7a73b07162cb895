/* Puts the stand-in under CaboCha's own name, for scripts that cannot be changed. */
import { realpath, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileError } from '../../base/errors.js';
import { makeFolder } from '../../base/files.js';

const quoted = (word: string): string => `'${word.replaceAll("'", `'\\''`)}'`;

/** `subcommand` is what follows the running program's name. It never replaces a file. */
export async function installAsCabocha(folder: string, subcommand: readonly string[]): Promise<string> {
  const path = join(folder, 'cabocha');
  const command = [process.execPath, await realpath(process.argv[1]), ...subcommand].map(quoted).join(' ');
  try {
    await makeFolder(folder);
    await writeFile(path, `#!/bin/sh\nexec ${command} "$@"\n`, { flag: 'wx', mode: 0o755 });
  } catch (error) {
    throw fileError(error, path);
  }
  return path;
}
