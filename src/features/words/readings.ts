/* Words by their readings, which every treebank has, and which do not vary with spelling. */
import type { Morpheme } from '../../sentence/sentence.js';
import { foldWidth } from './lexicon.js';

const isKatakana = (code: number): boolean => code >= 0x30a1 && code <= 0x30f6;

function toHiragana(text: string): string {
  const folded = foldWidth(text);
  let at = 0;
  while (at < folded.length && !isKatakana(folded.charCodeAt(at))) at++;
  if (at === folded.length) return folded;
  let hiragana = folded.slice(0, at);
  // In pieces, since a call takes only so many arguments.
  while (at < folded.length) {
    const codes: number[] = [];
    for (; at < folded.length && codes.length < 1000; at++) {
      const code = folded.charCodeAt(at);
      codes.push(isKatakana(code) ? code - 0x60 : code);
    }
    hiragana += String.fromCharCode(...codes);
  }
  return hiragana;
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
