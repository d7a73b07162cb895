/** Spaces around a sentence, such as a paragraph's indent, which must not sway its analysis. */
import { isSpace, type Sentence } from './sentence.js';

/** Sentences that have bunsetsu, or nothing but spaces, are returned as they are. */
export function trimSpaces(sentence: Sentence): Sentence {
  const { morphemes, bunsetsu } = sentence;
  if (bunsetsu.length > 0) return sentence;
  const start = morphemes.findIndex((morpheme) => !isSpace(morpheme));
  const end = morphemes.findLastIndex((morpheme) => !isSpace(morpheme)) + 1;
  if (start < 0 || end - start === morphemes.length) return sentence;
  return { ...sentence, morphemes: morphemes.slice(start, end) };
}

/** Gives the trimmed spaces to the first and last bunsetsu of the analysis. */
export function restoreSpaces(analysed: Sentence, { morphemes }: Sentence): Sentence {
  if (analysed.morphemes.length === morphemes.length) return analysed;
  const indent = morphemes.findIndex((morpheme) => !isSpace(morpheme));
  const bunsetsu = analysed.bunsetsu.map((each, index, all) => ({
    ...each,
    start: index === 0 ? 0 : each.start + indent,
    end: index === all.length - 1 ? morphemes.length : each.end + indent,
  }));
  return { ...analysed, morphemes, bunsetsu };
}
