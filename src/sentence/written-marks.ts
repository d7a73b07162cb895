/**
 * Kakari writes a word with the ruby and marks that raw text gave it. In the formats that have no place for the
 * word without them, they are known again by their shape, so that such output parses and trains as its text does.
 */
import type { Morpheme } from './sentence.js';

const MARKS = new RegExp(
  [
    /<r[tp]>[^<>]*(?:<\/r[tp]>)?|<\/?[A-Za-z\d][^<>]*>|\{\\[^{}]*\}/,
    /［＃[^］]*］|《《|》》|《[^《》]+》|(?<=[\u3400-\u9fff々])[（(][ぁ-ゖー]+[）)]/,
    /^[｜|*_~`[]+|\]\(.*\)[*_~]*$|\[\^[^\]]*\]|\*+|[_~`]+$|[\u00ad\u200b\u2060\ufeff]/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'g',
);
const MAY_HAVE_MARKS = /[<{［《》（(｜|*_~`[\]\u00ad\u200b\u2060\ufeff]/;
/** A face, or a run of symbols, is a word as it stands. */
const WORD = /^(?:[ぁ-ヺー\u3400-\u9fff々]+|[、。「」『』！？])$/;

export function withMarksHidden(morpheme: Morpheme): Morpheme {
  const { surface, lemma } = morpheme;
  if (surface === lemma || surface.length > 2000 || !MAY_HAVE_MARKS.test(surface)) return morpheme;
  const word = surface.replace(MARKS, '');
  if (word === surface || (word !== lemma && !WORD.test(word))) return morpheme;
  return { ...morpheme, normal: { ...morpheme, surface: word } };
}
