/* The sentences of each open text that the large model labels. */
import { hexDigest } from '../src/base/digest.js';
import { textToSentences } from '../src/formats/text/reader.js';
import type { Sentence } from '../src/sentence/sentence.js';
import type { Tokenizer } from '../src/text/tokenizer.js';

/** The most sentences of each text. */
export const SAMPLES = {
  speeches: 7000,
  advice: 2700,
  booking: 5000,
  wikipedia: 32_000,
  literature: 28_000,
  history: 16_000,
  captions: 10_000,
  chat: 105_000,
};

export type Texts = Record<keyof typeof SAMPLES, Sentence[]>;

/** Shorter ones leave a parser little to choose. */
const SHORTEST = 15;

/** In the order of their digests, so that the sample does not depend on the order of the file. */
export function sampleOf(lines: readonly string[], most: number, tokenizer: Tokenizer): Sentence[] {
  const usable = new Set(lines.map((line) => line.trim()).filter(({ length }) => length >= SHORTEST));
  const ranked = [...usable].map((line) => ({ line, rank: hexDigest(line) }));
  const chosen = ranked.sort((a, b) => (a.rank < b.rank ? -1 : 1)).slice(0, most);
  return textToSentences(chosen.map(({ line }) => line).join('\n'), tokenizer, { split: 'lines' });
}
