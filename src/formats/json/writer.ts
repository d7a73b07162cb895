/** Sentences as JSON. */
import {
  NO_HEAD,
  TAG_SETS,
  textOf,
  type LinkType,
  type Morpheme,
  type Sentence,
  type TagSet,
} from '../../sentence/sentence.js';
import { writerMemo } from '../../sentence/morpheme.js';
import { keyWords, outputClass, type OutputClass } from '../../sentence/word-classes.js';
import type { Output } from '../io/writing/output-buffer.js';
import { keyWordsOf, streamingWriter, type Writer, type WriterOptions } from '../io/writing/base-writer.js';
import { withSyntax } from './syntax.js';

/** Offsets count UTF-16 code units in the sentence's `text`, so `text.slice(start, end)` is the span. */
export interface Span {
  start: number;
  end: number;
}

export interface JsonMorpheme extends Span, Omit<Morpheme, 'feature'> {
  /** Where the surface holds ruby, markup or other hidden characters: the word without them. */
  word?: string;
}

export interface JsonBunsetsu extends Span {
  text: string;
  /** The index of the bunsetsu that it modifies, or -1 for the root. */
  head: number;
  type: LinkType;
  confidence?: number;
  /** The parser's second choice of head, where it was asked for. */
  runnerUp?: number;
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

function hiddenWord({ surface, normal }: Morpheme): Pick<JsonMorpheme, 'word'> | undefined {
  return normal && normal.surface !== surface ? { word: normal.surface } : undefined;
}

function tagsOf(morpheme: Morpheme): Omit<JsonMorpheme, 'surface' | 'start' | 'end'> {
  const { lemma, reading, pos, subpos, conjugationType, conjugationForm } = morpheme;
  return { lemma, reading, pos, subpos, conjugationType, conjugationForm, ...hiddenWord(morpheme) };
}

export function toJson(sentence: Sentence): JsonSentence {
  let text = '';
  const words = sentence.morphemes.map((morpheme): JsonMorpheme => {
    const { surface } = morpheme;
    const start = text.length;
    text += surface;
    return { surface, start, end: text.length, ...tagsOf(morpheme) };
  });
  const bunsetsu = sentence.bunsetsu.map(
    ({ start: first, end: after, head, type, confidence, runnerUp = NO_HEAD }, index) => {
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
        ...(runnerUp !== NO_HEAD && { runnerUp }),
        headWord: key.head - first,
        functionWord: key.func - first,
        morphemes: words.slice(first, after),
      };
    },
  );
  const { id, document, fields, line, offset, tagSet, rank, probability } = sentence;
  const origin = fields === undefined ? { id, document } : JSON.parse(`{${fields}}`);
  const morphemes = bunsetsu.length === 0 && words.length > 0 ? words : undefined;
  return { ...origin, line, offset, text, tagSet, rank, probability, bunsetsu, morphemes };
}

interface Pieces {
  /** A morpheme's JSON before and after its offsets. */
  readonly opening: Buffer;
  readonly closing: Buffer;
  /** Its surface as it stands inside a string. */
  readonly text: Buffer;
  readonly kind: OutputClass;
}

function piecesOf(morpheme: Morpheme, tagSet: TagSet): Pieces {
  const opening = Buffer.from(`{"surface":${JSON.stringify(morpheme.surface)},"start":`);
  const tags = JSON.stringify(tagsOf(morpheme));
  const text = opening.subarray('{"surface":"'.length, -'","start":'.length);
  return { opening, closing: Buffer.from(`,${tags.slice(1)}`), text, kind: outputClass(morpheme, tagSet) };
}

const PIECES = TAG_SETS.map((tagSet) => writerMemo((morpheme) => piecesOf(morpheme, tagSet)));

function writeMorphemes(
  { morphemes, tagSet }: Sentence,
  from: number,
  to: number,
  offset: number,
  output: Output,
): void {
  const pieces = PIECES[TAG_SETS.indexOf(tagSet)];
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
  const pieces = PIECES[TAG_SETS.indexOf(tagSet)];
  const classAt = (at: number): OutputClass => pieces(morphemes[at]).kind;
  let next = 0;
  bunsetsu.forEach(({ start, end, head, type, confidence, runnerUp = NO_HEAD }, index) => {
    const first = next;
    output.ascii(index > 0 ? ',{"text":"' : '{"text":"');
    for (let at = start; at < end; next += morphemes[at++].surface.length)
      output.bytes(pieces(morphemes[at]).text);
    output.ascii('","start":').integer(first).ascii(',"end":').integer(next);
    output.ascii(',"head":').integer(head).ascii(',"type":"').ascii(type).ascii('"');
    if (confidence !== undefined) output.ascii(',"confidence":').ascii(JSON.stringify(confidence));
    if (runnerUp !== NO_HEAD) output.ascii(',"runnerUp":').integer(runnerUp);
    const key = keyWords(start, end, classAt);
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

function writeWithSyntax(sentence: Sentence, output: Output): void {
  // A document's fields are never decoded, since a number may be too long for JavaScript.
  const { fields, ...own } = sentence;
  const names = fields === undefined ? {} : { id: undefined, document: undefined };
  const json = JSON.stringify(withSyntax(toJson({ ...own, ...names })));
  output.text(fields ? `{${fields},${json.slice(1)}\n` : `${json}\n`);
}

/** JSON Lines: one object for each sentence. */
export function jsonWriter({ syntax }: WriterOptions): Writer {
  return streamingWriter(syntax ? writeWithSyntax : writeSentence, { keepLayout: true });
}
