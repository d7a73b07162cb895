/** What must not sway a sentence's analysis: the spaces around it, and how its words happen to be encoded. */
import { ReadMorpheme } from './morpheme.js';
import { isSpace, type Morpheme, type Sentence } from './sentence.js';
import { spaceMorpheme } from './tag-sets.js';

/** An empty line, or one of raw text with nothing but spaces and markup, which one morpheme then holds. */
export function isBlank({ morphemes }: Pick<Sentence, 'morphemes'>): boolean {
  return morphemes.length === 0 || (morphemes.length === 1 && morphemes[0].normal?.surface === '');
}

/** A morpheme under the surface that the input gave it. */
export function asGiven(normal: Morpheme, surface: string): Morpheme {
  if (surface === normal.surface) return normal;
  const {
    lemma,
    reading,
    pos,
    subpos,
    conjugationType: type,
    conjugationForm: form,
    feature,
    listed,
  } = normal;
  return new ReadMorpheme(surface, lemma, reading, pos, subpos, type, form, feature, listed, normal);
}

export function hasNormalForms({ morphemes }: Sentence): boolean {
  for (let at = 0; at < morphemes.length; at++) if (morphemes[at].normal !== undefined) return true;
  return false;
}

/** The sentence in its words as they are analysed. */
export function inNormalForms(sentence: Sentence): Sentence {
  if (!hasNormalForms(sentence)) return sentence;
  return { ...sentence, morphemes: sentence.morphemes.map((each) => each.normal ?? each) };
}

/** The spaces around a sentence of raw text, but for line breaks, as morphemes of its first and last bunsetsu. */
export function withSpacesApart(sentence: Sentence): Sentence {
  if (!sentence.morphemes[0]?.normal && !sentence.morphemes.at(-1)?.normal) return sentence;
  const morphemes = [...sentence.morphemes];
  function detach(at: number, pattern: RegExp): Morpheme[] {
    const { normal, surface } = morphemes[at];
    const space = normal && !isSpace(normal) && pattern.exec(surface)?.[0];
    if (!space) return [];
    morphemes[at] = asGiven(normal, surface.replace(pattern, ''));
    return /[\r\n]/.test(space) ? [] : [spaceMorpheme(space, sentence.tagSet)];
  }
  const before = detach(0, /^[^\S\ufeff]+/);
  const after = detach(morphemes.length - 1, /(?<![^\S\ufeff])[^\S\ufeff]+$/);
  return widened(sentence, [...before, ...morphemes, ...after], before.length);
}

/** The sentence to analyse. One that has bunsetsu, or nothing but spaces, keeps its spaces. */
export function trimSpaces(given: Sentence): Sentence {
  const sentence = inNormalForms(given);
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
  return widened(
    analysed,
    morphemes,
    morphemes.findIndex((morpheme) => !isSpace(morpheme)),
  );
}

/** With more morphemes at its ends, `indent` of them at the start. */
function widened(sentence: Sentence, morphemes: readonly Morpheme[], indent: number): Sentence {
  const bunsetsu = sentence.bunsetsu.map((each, index, all) => ({
    ...each,
    start: index === 0 ? 0 : each.start + indent,
    end: index === all.length - 1 ? morphemes.length : each.end + indent,
  }));
  return { ...sentence, morphemes, bunsetsu };
}
