import type { LinkType, Morpheme, Sentence, TagSet } from '../sentence.js';
import { keyWordsOf } from './writer.js';

/** Offsets count UTF-16 code units in the sentence's `text`, so `text.slice(start, end)` is the span. */
export interface Span {
  start: number;
  end: number;
}

export interface JsonMorpheme extends Span, Omit<Morpheme, 'feature'> {}

export interface JsonBunsetsu extends Span {
  text: string;
  /** The index of the bunsetsu that it modifies, or -1 for the root. */
  head: number;
  type: LinkType;
  confidence?: number;
  /** Indices into `morphemes`. */
  headWord: number;
  functionWord: number;
  morphemes: JsonMorpheme[];
}

export interface JsonSentence {
  id?: string;
  document?: string;
  /** The line of the input where the sentence starts. */
  line?: number;
  /** In raw text, where `text` starts on that line. */
  offset?: number;
  text: string;
  tagSet: TagSet;
  rank?: number;
  probability?: number;
  bunsetsu: JsonBunsetsu[];
  /** Only in a sentence that has not been chunked. */
  morphemes?: JsonMorpheme[];
}

export function toJson(sentence: Sentence): JsonSentence {
  let text = '';
  const words = sentence.morphemes.map((morpheme): JsonMorpheme => {
    const { surface, lemma, reading, pos, subpos, conjugationType, conjugationForm } = morpheme;
    const start = text.length;
    text += surface;
    return {
      surface,
      start,
      end: text.length,
      lemma,
      reading,
      pos,
      subpos,
      conjugationType,
      conjugationForm,
    };
  });
  const bunsetsu = sentence.bunsetsu.map(({ start: first, end: after, head, type, confidence }, index) => {
    const start = words[first].start;
    const end = words[after - 1].end;
    const key = keyWordsOf(sentence, index);
    return {
      text: text.slice(start, end),
      start,
      end,
      head,
      type,
      confidence,
      headWord: key.head - first,
      functionWord: key.func - first,
      morphemes: words.slice(first, after),
    };
  });
  const { id, document, line, offset, tagSet, rank, probability } = sentence;
  const morphemes = bunsetsu.length === 0 && words.length > 0 ? words : undefined;
  return { id, document, line, offset, text, tagSet, rank, probability, bunsetsu, morphemes };
}
