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

/** Writes a row for each bunsetsu, from the start of `out`. */
export function writeBunsetsu(
  sentence: Sentence,
  vectors: TokenVectors,
  width: number,
  out: Float32Array,
): void {
  let [offset, used] = [0, 0];
  for (const { start, end } of sentence.bunsetsu) {
    const text = sentence.morphemes.slice(start, end).map(spelling).join('');
    const wordEnd = offset + text.replace(TRAILING_MARKS, '').length;
    meanVector(vectors, offset, (offset += text.length), out.subarray(used, (used += width)));
    meanVector(vectors, wordEnd - 1, wordEnd, out.subarray(used, (used += width)));
  }
}
