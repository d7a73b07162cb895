/* The open text that is labelled, parsed and taught with. */
import { buffer } from 'node:stream/consumers';
import { listFiles, readBytes } from '../../src/formats/io/input/files.js';
import { sharedCorpus } from '../../test/support/corpora.js';

export const NEEDS_TEXT = '../shared/corpora/text or KAKARI_BENCH_TEXT';

/** A folder with a sentence on each line of its files. */
export const textFolder = (): string | undefined => process.env.KAKARI_BENCH_TEXT ?? sharedCorpus('text');

export async function readText(folder: string): Promise<Buffer> {
  const files = await listFiles(folder);
  return Buffer.concat(await Promise.all(files.map(({ path }) => buffer(readBytes(path)))));
}
