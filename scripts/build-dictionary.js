/*
 * Adds the supplement to IPADIC. It writes the whole as the file that src/text/dictionary/paged-dictionary.ts reads, and the
 * difference as the patch that kakari-parser and browsers load. It needs the compiled code.
 */
import { mkdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { gzipSync } from 'node:zlib';

const compiled = new URL('../dist/src/', import.meta.url);
const { writeWhole } = await import(`${compiled}base/files.js`);
const { dictionaryFile, PAGED_FILE } = await import(`${compiled}text/dictionary/dictionary-files.js`);
const { indexByKey, SUPPLEMENT } = await import(`${compiled}text/dictionary/dictionary.js`);
const { unpackIpadic } = await import(`${compiled}text/load-tokenizer.js`);
const { layOut } = await import(`${compiled}text/dictionary/paged-dictionary.js`);
const { patchOf } = await import(`${compiled}text/dictionary/patch.js`);
const { withSupplement } = await import(`${compiled}text/dictionary/supplement.js`);

const ipadic = await unpackIpadic();
const parts = withSupplement(
  ipadic,
  readFileSync(new URL('../dictionary/supplement.csv', import.meta.url), 'utf8'),
);
mkdirSync(dirname(dictionaryFile(SUPPLEMENT)), { recursive: true });
await writeWhole(dictionaryFile(SUPPLEMENT), [gzipSync(patchOf(ipadic, parts))]);
await writeWhole(PAGED_FILE, layOut({ ...parts, tid_index: indexByKey(parts.tid_map) }));
