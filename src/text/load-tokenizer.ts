import { loadDictionary } from './dictionary.js';
import { Tokenizer } from './tokenizer.js';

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
