/*
 * Each shard writes its own part of the output, and the parts are joined as they are read. Two things
 * that a writer would carry from one part to the next are put right then: the numbers that it gives
 * to sentences with no id, and the document that it last named.
 */
import { inWholeLines } from '../../formats/io/input/whole-lines.js';
import { writerFor, type OutputFormat } from '../../formats/io/writing/output-formats.js';
import { sentenceCounter } from '../../formats/io/writing/base-writer.js';
import type { Sentence } from '../../sentence/sentence.js';
import { isBlank } from '../../sentence/trim.js';
import type { ParseOptions } from './options.js';

/** What joining must know of a part. */
export interface LabelPart {
  readonly bytes: number;
  readonly sentences: number;
  /** Those of its first and last sentences. */
  readonly documents: readonly [first: string | null, last: string | null];
  /** What its reader had to say. */
  readonly notes: readonly string[];
}

const NUMBERED: readonly OutputFormat[] = ['knp', 'conllu'];

export function outputOf({ parse }: { readonly parse?: ParseOptions }): OutputFormat {
  if (parse?.output) return parse.output;
  if (parse?.syntax) return 'json';
  return parse?.probabilities ? 'cabocha' : parse?.separator === undefined ? 'tree' : 'bunsetsu';
}

/** A drawing opens with its size, so it cannot be written in parts. */
export const isDivisible = (format: OutputFormat): boolean => format !== 'svg';

/** Stands before a number counted within a part. A run's id is a digest of its input, so no input holds it. */
const markOf = (run: string): string => `${run}#`;

/** Writes one part. `tally` is complete once the bytes have been read to their end. */
export function writePart(
  run: string,
  options: ParseOptions,
  pieces: Iterable<readonly Sentence[]> | AsyncIterable<readonly Sentence[]>,
): { content: AsyncIterable<Uint8Array>; tally: Omit<LabelPart, 'notes'> } {
  const tally = { bytes: 0, sentences: 0, documents: [null, null] as [string | null, string | null] };
  const format = outputOf({ parse: options });
  const writer = writerFor(format, options);
  const numberOf = sentenceCounter();
  const mark = NUMBERED.includes(format) && markOf(run);
  const counted = (bytes: Uint8Array): Uint8Array => ((tally.bytes += bytes.length), bytes);
  let written = 0;
  const numbered = (sentence: Sentence): Sentence => {
    // CoNLL-U leaves out an empty sentence, and with it the name of its document.
    if (format !== 'conllu' || !isBlank(sentence)) {
      if (written++ === 0) tally.documents[0] = sentence.document ?? null;
      tally.documents[1] = sentence.document ?? null;
    }
    tally.sentences = numberOf(sentence);
    return mark && sentence.id === undefined ? { ...sentence, id: mark + tally.sentences } : sentence;
  };
  async function* content(): AsyncGenerator<Uint8Array> {
    yield counted(Buffer.from(writer.open));
    for await (const trees of pieces) yield counted(writer.batch(trees.map(numbered)));
    yield counted(Buffer.from(writer.close));
  }
  return { content: content(), tally };
}

/** What one writer would have written for all the parts' sentences. */
export async function* joinParts(
  run: string,
  options: ParseOptions,
  parts: Iterable<LabelPart> | AsyncIterable<LabelPart>,
  read: (index: number) => AsyncIterable<Buffer>,
): AsyncGenerator<Buffer> {
  const format = outputOf({ parse: options });
  const namesDocuments =
    format === 'conllu' || (options.comments && (format === 'cabocha' || format === 'mecab'));
  const marked = new RegExp(`${markOf(run)}(\\d+)`, 'g');
  let before = 0;
  let document: string | null = null;
  let index = 0;
  for await (const { sentences, documents } of parts) {
    let repeatsDocument = namesDocuments && document !== null && documents[0] === document;
    if (!NUMBERED.includes(format) && !repeatsDocument) yield* read(index);
    else {
      for await (const block of inWholeLines(read(index))) {
        const text = block.toString('latin1', repeatsDocument ? block.indexOf('\n') + 1 : 0);
        repeatsDocument = false;
        yield Buffer.from(
          text.replace(marked, (_, number) => String(before + Number(number))),
          'latin1',
        );
      }
    }
    index++;
    before += sentences;
    if (sentences > 0) document = documents[1];
  }
}
