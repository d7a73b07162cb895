import { openUnpacked, unpackDictionaryFile } from './dictionary-files.js';
import { DICTIONARY_FILES, dictionaryOf, indexByKey, type Dictionary, type Parts } from './dictionary.js';
import { Tokenizer } from './tokenizer.js';

export async function unpackParts(): Promise<Parts> {
  const files = await Promise.all(
    DICTIONARY_FILES.map(async (name) => [name, await unpackDictionaryFile(name)]),
  );
  const parts = Object.fromEntries(files);
  return { ...parts, tid_index: indexByKey(parts.tid_map) };
}

async function loadDictionary(): Promise<Dictionary> {
  const unpacked = openUnpacked();
  if (unpacked) return unpacked;
  const parts = await unpackParts();
  return dictionaryOf(parts, (start) => parts.tid_pos.subarray(start));
}

let loading: Promise<Tokenizer> | undefined;

/** The dictionary is read once, at the first call. */
export function loadTokenizer(): Promise<Tokenizer> {
  loading ??= loadDictionary().then(
    (dictionary) => new Tokenizer(dictionary),
    (error: unknown) => {
      loading = undefined;
      throw error;
    },
  );
  return loading;
}
