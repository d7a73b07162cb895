import { openUnpacked, unpackDictionaryFile } from './dictionary/dictionary-files.js';
import {
  dictionaryOf,
  indexByKey,
  IPADIC_FILES,
  SUPPLEMENT,
  type Dictionary,
  type PackedParts,
  type Parts,
} from './dictionary/dictionary.js';
import { applyPatch } from './dictionary/patch.js';
import { Tokenizer } from './tokenizer.js';

/** Without the supplement. */
export async function unpackIpadic(): Promise<PackedParts> {
  const files = IPADIC_FILES.map(async (name) => [name, await unpackDictionaryFile(name)]);
  return Object.fromEntries(await Promise.all(files));
}

export async function unpackParts(): Promise<Parts> {
  const [parts, patch] = await Promise.all([unpackIpadic(), unpackDictionaryFile(SUPPLEMENT)]);
  applyPatch(parts, patch);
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
