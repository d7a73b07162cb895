/* A phrase is a bunsetsu with all that lies under it. */
import { spell, wordsOf, type Parsed } from './bunsetsu-grammar.js';
import { checkIndex } from './navigation.js';

/** A stretch of the sentence's text. Offsets count UTF-16 code units, so `text.slice(start, end)` is the stretch. */
export interface TextSpan {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export interface Phrase extends TextSpan {
  /** The indices of its first and last bunsetsu. */
  readonly first: number;
  readonly last: number;
}

/** The sentence's text, where each bunsetsu starts in it, and last its length. */
export function offsetsOf(sentence: Parsed): { text: string; starts: number[] } {
  let text = '';
  const starts = [0];
  for (const words of wordsOf(sentence)) starts.push((text += spell(words)).length);
  return { text, starts };
}

/** The phrase under each bunsetsu. Where links cross, a phrase also covers the bunsetsu that interrupt it. */
export function phrasesOf(sentence: Parsed): Phrase[] {
  const { bunsetsu } = sentence;
  const firsts = bunsetsu.map((_, index) => index);
  const lasts = [...firsts];
  bunsetsu.forEach(({ head }, index) => {
    // It stops at a phrase that has this bunsetsu already, so a faulty treebank's circle of heads ends too.
    for (; bunsetsu[head] && (index < firsts[head] || index > lasts[head]); { head } = bunsetsu[head]) {
      firsts[head] = Math.min(firsts[head], index);
      lasts[head] = Math.max(lasts[head], index);
    }
  });
  const { text, starts } = offsetsOf(sentence);
  return firsts.map((first, index) => {
    const [start, end] = [starts[first], starts[lasts[index] + 1]];
    return { first, last: lasts[index], start, end, text: text.slice(start, end) };
  });
}

/** This bunsetsu, with all that modifies it directly or through others. */
export function phraseOf(sentence: Parsed, index: number): Phrase {
  checkIndex(sentence, index);
  return phrasesOf(sentence)[index];
}
