/* Finds near copies of held-out sentences, by the pairs of kana that their readings share. */
import type { Morpheme } from '../src/sentence/sentence.js';
import { toHiragana } from '../src/text/kana.js';

/** Dice's coefficient, from which two sentences count as one. */
const ALIKE = 0.6;
/** A sentence of any length is a copy if it holds this share of a held-out one. */
const CONTAINED = 0.8;

/** Readings, so that a copy in another spelling or with other punctuation is still one. */
function pairsOf(morphemes: readonly Morpheme[]): Set<string> {
  const reading = morphemes.map(({ surface, reading }) => (reading === '*' ? surface : reading)).join('');
  const kana = toHiragana(reading.normalize('NFKC')).replace(/[^\p{L}\p{N}]/gu, '');
  const pairs = new Set<string>();
  for (let at = 1; at < kana.length; at++) pairs.add(kana.slice(at - 1, at + 1));
  return pairs;
}

export function nearCopyTest(
  heldOut: readonly (readonly Morpheme[])[],
): (morphemes: readonly Morpheme[]) => boolean {
  const owners = new Map<string, number[]>();
  const sizes = heldOut.map((morphemes, index) => {
    const pairs = pairsOf(morphemes);
    for (const pair of pairs) owners.set(pair, [...(owners.get(pair) ?? []), index]);
    return pairs.size;
  });
  return (morphemes) => {
    const pairs = pairsOf(morphemes);
    const shared = sizes.map(() => 0);
    for (const pair of pairs) for (const index of owners.get(pair) ?? []) shared[index]++;
    return sizes.some(
      (size, at) => 2 * shared[at] >= ALIKE * (size + pairs.size) || shared[at] >= CONTAINED * size,
    );
  };
}
