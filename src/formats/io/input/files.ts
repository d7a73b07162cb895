/** From a path to bytes: folders, gzip and standard input. */
import { createReadStream, fstatSync, readFileSync, statSync } from 'node:fs';
import { readdir, realpath, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { pipeline, Readable } from 'node:stream';
import { codeOf, fileError, KakariError, messageOf } from '../../../base/errors.js';

export const STDIN = '-';
const CHUNK_SIZE = 1 << 18;

const NOT_DATA =
  /^[.#]|^(readme|licen[cs]e|copying|notice|changelog|makefile|thumbs\.db$|desktop\.ini$|__MACOSX$)|(~|\.(ids?|bak|orig|swp))$/i;
const ANNOTATED = /\.(knp|num|cabocha|conllu|mecab|juman|jumanpp|jmn)(\.gz)?$/i;

export interface InputFile {
  readonly path: string;
  /** Lies beside files named as treebanks, so it is read only if it proves to be one. */
  readonly isIncidental: boolean;
}

export function nameOf(path: string): string {
  return path === STDIN ? '<stdin>' : path;
}

/** A file's name without its folder and extensions. */
export function stemOf(path: string): string {
  return basename(path).replace(/(\.[a-z]+)?(\.gz)?$/i, '');
}

async function walk(folder: string, visited: Set<string>, paths: string[]): Promise<void> {
  // A link may lead back to a folder above.
  const real = await realpath(folder);
  if (visited.has(real)) return;
  visited.add(real);
  const entries = await readdir(folder, { withFileTypes: true });
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    if (NOT_DATA.test(entry.name)) continue;
    const path = join(folder, entry.name);
    const kind = entry.isSymbolicLink() ? await stat(path) : entry;
    if (kind.isDirectory()) await walk(path, visited, paths);
    else if (kind.isFile()) paths.push(path);
  }
}

export async function listFiles(source: string): Promise<InputFile[]> {
  const paths: string[] = [];
  try {
    if (source === STDIN || !(await stat(source)).isDirectory()) {
      return [{ path: source, isIncidental: false }];
    }
    await walk(source, new Set(), paths);
  } catch (error) {
    throw fileError(error, (error as NodeJS.ErrnoException).path ?? source);
  }
  if (paths.length === 0)
    throw new KakariError('the folder has no files to read', 'Check the path', { file: source });
  const named = paths.some((path) => ANNOTATED.test(path));
  return paths.map((path) => ({ path, isIncidental: named && !ANNOTATED.test(path) }));
}

async function* open(path: string): AsyncGenerator<Buffer, void> {
  if (path === STDIN) {
    const options = { fd: 0, autoClose: false, highWaterMark: CHUNK_SIZE };
    return yield* fstatSync(0).isFile() ? createReadStream('', options) : process.stdin;
  }
  // A treebank can be thousands of small files, and a stream costs more than reading one.
  const file = statSync(path);
  if (file.isFile() && file.size <= CHUNK_SIZE) yield readFileSync(path);
  else yield* createReadStream(path, { highWaterMark: CHUNK_SIZE });
}

async function* gunzip(first: Buffer, rest: AsyncIterable<Buffer>, file: string): AsyncGenerator<Buffer> {
  const { createGunzip } = await import('node:zlib');
  const inflater = createGunzip({ chunkSize: CHUNK_SIZE });
  inflater.write(first);
  try {
    yield* pipeline(Readable.from(rest), inflater, () => undefined);
  } catch (error) {
    if (!codeOf(error)?.startsWith('Z_')) throw error;
    const state = codeOf(error) === 'Z_BUF_ERROR' ? 'truncated' : `damaged (${messageOf(error)})`;
    throw new KakariError(`the gzip data is ${state}`, 'Copy or download the file again', { file });
  }
}

/** The bytes as they come, or unpacked if they are gzip. */
export async function* unpacked(chunks: AsyncGenerator<Buffer, void>, file: string): AsyncGenerator<Buffer> {
  try {
    let first: Buffer = (await chunks.next()).value ?? Buffer.alloc(0);
    if (first.length === 1 && first[0] === 0x1f) {
      first = Buffer.concat([first, (await chunks.next()).value ?? Buffer.alloc(0)]);
    }
    if (first[0] === 0x1f && first[1] === 0x8b) return yield* gunzip(first, chunks, file);
    yield first;
    yield* chunks;
  } catch (error) {
    throw fileError(error, file);
  } finally {
    // Not awaited: the pipe may be open and silent.
    chunks.return().catch(() => undefined);
  }
}

/** The content of a file or of standard input, unpacked if it is gzip, whatever its name. */
export function readBytes(path: string): AsyncGenerator<Buffer> {
  return unpacked(open(path), nameOf(path));
}
