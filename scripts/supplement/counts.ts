/** How often words occur in texts, as IPADIC alone cuts them. */
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import type { Tokenizer } from '../../src/text/tokenizer.js';

/** Every tenth line is never read, so that the supplement can be measured on it. */
export const isHeldBack = (line: number): boolean => line % 10 === 9;

const MOST_PIECES = 4;

export interface Run {
  count: number;
  /** A bit for each text that has it. */
  texts: number;
  /** How often it stands before する, before な, and straight after a kanji. */
  verbal: number;
  adjectival: number;
  afterKanji: number;
}

export interface Counts {
  /** Whole runs of katakana. */
  readonly runs: Map<string, Run>;
  /** The wanted spellings, where they are several words or an unknown one. */
  readonly pieces: Map<string, number>;
  /** Common nouns with kanji, as `surface,tags,reading`. */
  readonly nouns: Map<string, number>;
}

const increment = (counts: Map<string, number>, key: string): unknown =>
  counts.set(key, (counts.get(key) ?? 0) + 1);

function countRuns(line: string, text: number, runs: Map<string, Run>): void {
  for (const { 0: word, index } of line.matchAll(/[ァ-ヴー]{2,}/g)) {
    const run = runs.get(word) ?? { count: 0, texts: 0, verbal: 0, adjectival: 0, afterKanji: 0 };
    const after = line.slice(index + word.length);
    run.count++;
    run.texts |= 1 << text;
    if (/^(する|し[たてま]|され|でき)/.test(after)) run.verbal++;
    if (/^な[^どらんのいくかっりる]/.test(after)) run.adjectival++;
    if (/\p{sc=Han}/u.test(line[index - 1] ?? '')) run.afterKanji++;
    runs.set(word, run);
  }
}

/** Each file has a sentence on each line, and is gzipped. */
export function countWords(
  files: readonly string[],
  tokenizer: Tokenizer,
  wanted: ReadonlySet<string>,
): Counts {
  const counts: Counts = { runs: new Map(), pieces: new Map(), nouns: new Map() };
  const prefixes = new Set([...wanted].flatMap((word) => [...word].map((_, at) => word.slice(0, at + 1))));
  files.forEach((file, text) => {
    const lines = gunzipSync(readFileSync(file)).toString().split('\n');
    for (const line of lines.filter((_, at) => !isHeldBack(at))) {
      countRuns(line, text, counts.runs);
      const words = tokenizer.tokenize(line).map((word) => word.listed ?? word);
      words.forEach(({ surface, pos, subpos, reading }, start) => {
        if (
          pos === '名詞' &&
          reading !== '*' &&
          /^(一般|サ変|形容動詞|副詞可能)/.test(subpos) &&
          /[一-鿿]/.test(surface)
        )
          increment(counts.nouns, `${surface},${subpos},${reading}`);
        let joined = '';
        for (let at = start; at < Math.min(words.length, start + MOST_PIECES); at++) {
          if (!prefixes.has((joined += words[at].surface))) break;
          if ((at > start || reading === '*') && wanted.has(joined)) increment(counts.pieces, joined);
        }
      });
    }
  });
  return counts;
}
