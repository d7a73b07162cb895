/** What must not sway a sentence's analysis: the spaces around it, and how its words happen to be encoded. */
import { isSpace, type Sentence } from './sentence.js';

export function hasNormalForms({ morphemes }: Sentence): boolean {
  for (let at = 0; at < morphemes.length; at++) if (morphemes[at].normal !== undefined) return true;
  return false;
}

/** The sentence to analyse. One that has bunsetsu, or nothing but spaces, keeps its spaces. */
export function trimSpaces(sentence: Sentence): Sentence {
  if (hasNormalForms(sentence)) {
    sentence = { ...sentence, morphemes: sentence.morphemes.map((each) => each.normal ?? each) };
  }
  const { morphemes, bunsetsu } = sentence;
  if (bunsetsu.length > 0) return sentence;
  const start = morphemes.findIndex((morpheme) => !isSpace(morpheme));
  const end = morphemes.findLastIndex((morpheme) => !isSpace(morpheme)) + 1;
  if (start < 0 || end - start === morphemes.length) return sentence;
  return { ...sentence, morphemes: morphemes.slice(start, end) };
}

/** Puts the given morphemes back. The trimmed spaces go to the first and last bunsetsu of the analysis. */
export function restoreSpaces(analysed: Sentence, { morphemes }: Sentence): Sentence {
  if (analysed.morphemes === morphemes) return analysed;
  if (analysed.morphemes.length === morphemes.length) return { ...analysed, morphemes };
  const indent = morphemes.findIndex((morpheme) => !isSpace(morpheme));
  const bunsetsu = analysed.bunsetsu.map((each, index, all) => ({
    ...each,
    start: index === 0 ? 0 : each.start + indent,
    end: index === all.length - 1 ? morphemes.length : each.end + indent,
  }));
  return { ...analysed, morphemes, bunsetsu };
}
