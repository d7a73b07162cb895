/* Trees over plain text, and the way from them to tokenized sentences. */
import { textOf, type LinkType, type Morpheme, type Sentence } from '../src/sentence/sentence.js';
import type { Tokenizer } from '../src/text/tokenizer.js';

/** A bunsetsu that is not yet tokenized. */
export interface PlainBunsetsu {
  readonly text: string;
  readonly head: number;
  readonly type: LinkType;
}

export function plainTreeOf(sentence: Sentence): PlainBunsetsu[] {
  return sentence.bunsetsu.map(({ start, end, head, type }) => ({
    text: textOf(sentence, start, end),
    head,
    type,
  }));
}

export function wordsOf({ morphemes, bunsetsu }: Sentence): Morpheme[][] {
  return bunsetsu.map(({ start, end }) => morphemes.slice(start, end));
}

/** Nothing if a bunsetsu is empty or ends inside a token: no chunker could give that tree. */
export function tokenizeTree(plain: readonly PlainBunsetsu[], tokenizer: Tokenizer): Sentence | undefined {
  const morphemes = tokenizer.tokenize(plain.map(({ text }) => text).join(''));
  const bunsetsu = [];
  let end = 0;
  for (const { text, head, type } of plain) {
    const start = end;
    let length = 0;
    while (length < text.length) length += morphemes[end++].surface.length;
    if (length > text.length || end === start) return undefined;
    bunsetsu.push({ start, end, head, type });
  }
  return { tagSet: 'ipadic', morphemes, bunsetsu };
}
