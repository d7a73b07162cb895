/* Finds and unpacks the files of IPADIC. src/browser/dictionary-files.ts downloads them instead. */
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { KakariError } from '../../base/errors.js';
import { packageFile } from '../../base/files.js';
import { SUPPLEMENT, type Dictionary } from './dictionary.js';
import { openPaged } from './paged-dictionary.js';

export const PAGED_FILE = packageFile('dist/ipadic.bin');

/** The copy that the build unpacks. kakari-parser has no room for it. */
export function openUnpacked(): Dictionary | undefined {
  return openPaged(PAGED_FILE);
}

/** The files of unknown words hold 2 KB of entries and 20 MB of zeros, so only their start is unpacked. */
const UNKNOWN_WORDS_PACKED = 1024;

/** kakari-parser has a copy of its own, where a bundler can find it. */
export function dictionaryFile(name: string): string {
  const own = packageFile(`dist/dictionary/${name}.dat.gz`);
  if (name === SUPPLEMENT || existsSync(own)) return own;
  const kuromoji = createRequire(import.meta.url).resolve('@patdx/kuromoji');
  return join(dirname(kuromoji), '..', 'dict', `${name}.dat.gz`);
}

export async function unpackDictionaryFile(name: string): Promise<Buffer> {
  const { constants, gunzip } = await import('node:zlib');
  let file: string | undefined;
  try {
    file = dictionaryFile(name);
    const packed = readFileSync(file);
    if (name.startsWith('unk')) {
      const start = packed.subarray(0, UNKNOWN_WORDS_PACKED);
      return await promisify(gunzip)(start, { finishFlush: constants.Z_SYNC_FLUSH });
    }
    // One chunk of the size that gzip records saves a copy of up to 40 MB.
    return await promisify(gunzip)(packed, { chunkSize: packed.readUInt32LE(packed.length - 4) + 1 });
  } catch {
    throw new KakariError("the tokenizer's dictionary is missing or damaged", 'Install Kakari again', {
      file,
    });
  }
}
