/* Words by their readings, which every treebank has, and which do not vary with spelling. */
import type { Morpheme } from '../sentence/sentence.js';
import { foldWidth } from './lexicon.js';

function toHiragana(text: string): string {
  return foldWidth(text).replace(/[ァ-ヶ]/g, (kana) => String.fromCharCode(kana.charCodeAt(0) - 0x60));
}

/** A word that the dictionary lacks has no reading, and its surface stands in. */
export function readingOf({ surface, reading }: Morpheme): string {
  return toHiragana(reading === '*' || reading === '' ? surface : reading);
}

/** The reading of the lemma: 書い, read かい, with the lemma 書く, gives かく. */
export function lemmaReadingOf(morpheme: Morpheme): string {
  const { surface, lemma } = morpheme;
  const reading = readingOf(morpheme);
  if (lemma === '*' || lemma === surface) return reading;
  let stem = 0;
  while (stem < surface.length && surface[stem] === lemma[stem]) stem++;
  const ending = toHiragana(surface.slice(stem));
  if (!reading.endsWith(ending)) return toHiragana(lemma);
  return reading.slice(0, reading.length - ending.length) + toHiragana(lemma.slice(stem));
}
