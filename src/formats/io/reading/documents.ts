/** Documents: records with a field of raw text, whose other fields go with each of their sentences. */
import type { TagSet } from '../../../sentence/sentence.js';
import { segment, type Passage, type SegmentOptions } from '../../../text/segment.js';
import type { Tokenizer } from '../../../text/tokenizer.js';
import type { Sink } from './base-reader.js';
import { continuesParagraph } from '../../text/reader.js';

export interface DocumentOptions extends SegmentOptions {
  /** The field that holds the text. Default `text`. In a table, a number names a column, from 1. */
  readonly field?: string;
  /** Reads each link's `confidence` and `runnerUp` too, from CaboCha's format and from JSON. */
  readonly probabilities?: boolean;
  /** The model that will parse the sentences. */
  readonly model?: { readonly tagSet: TagSet };
}

/** A name, and a value as JSON. It is never decoded, since a number may be too long for JavaScript. */
export type Field = readonly [name: string, json: string];

/** The names that a sentence has in JSON output, but for `id` and `document`. */
export const OWN_FIELDS = new Set([
  'line',
  'offset',
  'text',
  'tagSet',
  'rank',
  'probability',
  'bunsetsu',
  'morphemes',
]);

/** As `Sentence.fields` holds them. */
export function joinFields(fields: readonly Field[]): string {
  return fields
    .map(([name, json]) => `${JSON.stringify(OWN_FIELDS.has(name) ? `input_${name}` : name)}:${json}`)
    .join(',');
}

/** The index of the field of text. Where none has the very name, case does not matter. */
export function indexOfText(names: readonly string[], field = 'text'): number {
  const exact = names.indexOf(field);
  return exact >= 0 ? exact : names.findIndex((name) => name.trim().toLowerCase() === field.toLowerCase());
}

export function describeMissingField(names: readonly string[], field = 'text'): string {
  const shown = names.slice(0, 12).map((name) => JSON.stringify(name.slice(0, 30)));
  return `there is no field ${JSON.stringify(field)}${names.length > 0 ? `, only ${shown.join(', ')}` : ''}`;
}

export const NAME_THE_FIELD = 'Name the field of text with --field';

function idOf(fields: readonly Field[]): string | undefined {
  const json =
    fields[
      indexOfText(
        fields.map(([name]) => name),
        'id',
      )
    ]?.[1] ?? '';
  const id: string = json[0] === '"' ? JSON.parse(json) : /^-?\d/.test(json) ? json : '';
  return id.trim().replace(/[\s\p{Cc}]+/gu, '_') || undefined;
}

/** Lines or paragraphs, each with the line breaks after it, so that they join to the text. */
function passagesOf(text: string, { split }: SegmentOptions): string[] {
  const passages: string[] = [];
  let previous = '';
  for (const line of text.match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? ['']) {
    const joins = split === 'paragraphs' && continuesParagraph(previous, line);
    if (
      passages.length > 0 &&
      (joins || line.trim() === '' || (passages.length === 1 && passages[0].trim() === ''))
    ) {
      passages[passages.length - 1] += line;
    } else passages.push(line);
    previous = line;
  }
  return passages;
}

interface Document {
  readonly fields: readonly Field[];
  readonly line: number;
  /** Its name if it has no field `id`. */
  readonly unnamed?: string;
}

/** Hands on the sentences of one document, which join to its text. Their offsets count from its start. */
export function readDocument(
  { text, ...document }: Document & { readonly text: string },
  sink: Sink,
  tokenizer: Tokenizer,
  options: SegmentOptions,
): void {
  const passages = passagesOf(text, options).map((each) => ({ text: each }));
  readPassages({ ...document, passages }, sink, tokenizer, options);
}

/** The same for a document that its format has divided. No sentence spans two passages. */
export function readPassages(
  document: Document & { readonly passages: readonly Passage[] },
  sink: Sink,
  tokenizer: Tokenizer,
  options: SegmentOptions,
): void {
  const { passages, line } = document;
  const { file } = sink;
  const name = idOf(document.fields) ?? document.unnamed;
  const fields = joinFields(document.fields);
  let offset = 0;
  let number = 0;
  for (const { text, marks } of passages) {
    for (const morphemes of segment(text, tokenizer, options, { file, line }, marks)) {
      const id = name && `${name}-${++number}`;
      sink.sentence({
        id,
        document: name,
        fields,
        tagSet: 'ipadic',
        morphemes,
        bunsetsu: [],
        file,
        line,
        offset,
      });
      for (const { surface } of morphemes) offset += surface.length;
    }
  }
}
