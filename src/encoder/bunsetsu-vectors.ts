/* What an encoder reads of a sentence, and what a scorer reads of its vectors. */
import type { Morpheme, Sentence } from '../sentence/sentence.js';
import { meanVector, type TokenVectors } from './token-vectors.js';

const spelling = (morpheme: Morpheme): string => (morpheme.normal ?? morpheme).surface;

export function encodedText({ morphemes }: Sentence): string {
  return morphemes.map(spelling).join('');
}

/** Vectors for each bunsetsu: the mean of its tokens, and the token at the end of its last word. */
export const VECTORS_EACH = 2;

const TRAILING_MARKS = /(?<=.)[\p{P}\p{S}\s]{1,16}$/su;

function writeRows(
  texts: readonly string[],
  offset: number,
  vectors: TokenVectors,
  width: number,
  out: Float32Array,
): void {
  let used = 0;
  for (const text of texts) {
    const wordEnd = offset + text.replace(TRAILING_MARKS, '').length;
    meanVector(vectors, offset, (offset += text.length), out.subarray(used, (used += width)));
    meanVector(vectors, wordEnd - 1, wordEnd, out.subarray(used, (used += width)));
  }
}

/** Writes a row for each bunsetsu, from the start of `out`. */
export function writeBunsetsu(
  { morphemes, bunsetsu }: Sentence,
  vectors: TokenVectors,
  width: number,
  out: Float32Array,
): void {
  const texts = bunsetsu.map(({ start, end }) => morphemes.slice(start, end).map(spelling).join(''));
  writeRows(texts, 0, vectors, width, out);
}

/** The same for `count` morphemes, each taken alone. */
export function writeWords(
  { morphemes }: Sentence,
  first: number,
  count: number,
  vectors: TokenVectors,
  width: number,
  out: Float32Array,
): void {
  const texts = morphemes.slice(0, first + count).map(spelling);
  writeRows(texts.slice(first), texts.slice(0, first).join('').length, vectors, width, out);
}
