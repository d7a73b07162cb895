/** Sentences as JSON. */
import { textOf, type LinkType, type Morpheme, type Sentence, type TagSet } from '../sentence/sentence.js';
import { writerMemo } from '../sentence/morpheme.js';
import type { Output } from './output.js';
import { keyWordsOf, streamingWriter, type Writer } from './writer.js';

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

/** A document's sentence has that document's other fields, as they were given, in place of `id` and `document`. */
export interface JsonSentence {
  id?: string;
  document?: string;
  /** The line of the input where the sentence starts. */
  line?: number;
  /** In raw text, where `text` starts on that line, or in its document's text. */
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
  const { id, document, fields, line, offset, tagSet, rank, probability } = sentence;
  const origin = fields === undefined ? { id, document } : JSON.parse(`{${fields}}`);
  const morphemes = bunsetsu.length === 0 && words.length > 0 ? words : undefined;
  return { ...origin, line, offset, text, tagSet, rank, probability, bunsetsu, morphemes };
}

/** A morpheme's JSON before and after its offsets, and its surface as it stands inside a string. */
const pieces = writerMemo(({ surface, lemma, reading, pos, subpos, conjugationType, conjugationForm }) => {
  const opening = Buffer.from(`{"surface":${JSON.stringify(surface)},"start":`);
  const tags = JSON.stringify({ lemma, reading, pos, subpos, conjugationType, conjugationForm });
  const text = opening.subarray('{"surface":"'.length, -'","start":'.length);
  return { opening, closing: Buffer.from(`,${tags.slice(1)}`), text };
});

function writeMorphemes(
  { morphemes }: Sentence,
  from: number,
  to: number,
  offset: number,
  output: Output,
): void {
  output.ascii(',"morphemes":[');
  for (let index = from; index < to; index++) {
    const { opening, closing } = pieces(morphemes[index]);
    output
      .ascii(index > from ? ',' : '')
      .bytes(opening)
      .integer(offset);
    output
      .ascii(',"end":')
      .integer((offset += morphemes[index].surface.length))
      .bytes(closing);
  }
  output.ascii(']');
}

/** Writes what `JSON.stringify(toJson(sentence))` gives, without building the objects. */
function writeSentence(sentence: Sentence, output: Output): void {
  const { id, document, fields, line, offset, tagSet, rank, probability, morphemes, bunsetsu } = sentence;
  const opening = JSON.stringify({
    id: fields === undefined ? id : undefined,
    document: fields === undefined ? document : undefined,
    line,
    offset,
    text: textOf(sentence),
    tagSet,
    rank,
    probability,
  });
  output.text(fields ? `{${fields},${opening.slice(1, -1)}` : opening.slice(0, -1)).ascii(',"bunsetsu":[');
  let next = 0;
  bunsetsu.forEach(({ start, end, head, type, confidence }, index) => {
    const first = next;
    output.ascii(index > 0 ? ',{"text":"' : '{"text":"');
    for (let at = start; at < end; next += morphemes[at++].surface.length)
      output.bytes(pieces(morphemes[at]).text);
    output.ascii('","start":').integer(first).ascii(',"end":').integer(next);
    output.ascii(',"head":').integer(head).ascii(',"type":"').ascii(type).ascii('"');
    if (confidence !== undefined) output.ascii(',"confidence":').ascii(JSON.stringify(confidence));
    const key = keyWordsOf(sentence, index);
    output
      .ascii(',"headWord":')
      .integer(key.head - start)
      .ascii(',"functionWord":')
      .integer(key.func - start);
    writeMorphemes(sentence, start, end, first, output);
    output.ascii('}');
  });
  output.ascii(']');
  if (bunsetsu.length === 0 && morphemes.length > 0) writeMorphemes(sentence, 0, morphemes.length, 0, output);
  output.ascii('}\n');
}

/** JSON Lines: one object for each sentence. */
export function jsonWriter(): Writer {
  return streamingWriter(writeSentence, { keepLayout: true });
}
