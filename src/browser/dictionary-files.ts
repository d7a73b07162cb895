/* Takes the place of text/dictionary/dictionary-files.ts. */
import type * as node from '../text/dictionary/dictionary-files.js';
import { assetUrl } from './assets.js';
import { download } from './download.js';

/** After their 2 KB of entries, the files of unknown words hold only zeros. */
const UNKNOWN_WORDS_BYTES = 65_536;

export const openUnpacked: typeof node.openUnpacked = () => undefined;

export const unpackDictionaryFile: typeof node.unpackDictionaryFile = async (name) => {
  const bytes = await download(
    assetUrl(`${name}.dat.gz`),
    name.startsWith('unk') ? UNKNOWN_WORDS_BYTES : undefined,
  );
  return Buffer.from(bytes.buffer, 0, bytes.length);
};
