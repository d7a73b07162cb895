/* One thread's share of `kakari parse`: from a part of a file to its part of the output. */
import type { FilePart } from '../formats/cuts.js';
import type { InputFile } from '../formats/input/files.js';
import { readInput, type ReadOptions } from '../formats/read.js';
import { parseStream } from '../model/parse-stream.js';
import type { SentenceParser } from '../model/sentence-parser.js';
import type { ParseOptions } from '../runs/label/options.js';
import { writePart, type LabelPart } from '../runs/label/output.js';

/** What every part of a command has in common. Plain data, which a thread can be sent. */
export interface Task {
  /** No input holds it: see `writePart`. */
  readonly id: string;
  readonly options: ParseOptions;
  readonly reading: Omit<ReadOptions, 'model' | 'onNote'>;
}

export interface InputPart<Blocks = readonly Uint8Array[]> {
  readonly file: InputFile;
  /** Absent at the start of the file. */
  readonly cut?: FilePart;
  readonly blocks: Blocks;
}

export interface OutputPart extends LabelPart {
  readonly content: Uint8Array;
}

export const asBuffer = ({ buffer, byteOffset, length }: Uint8Array): Buffer =>
  Buffer.from(buffer, byteOffset, length);

/** The output a few sentences at a time, so that those before a fault are kept. */
export async function* parsePart(
  parser: SentenceParser,
  { id, options, reading: given }: Task,
  { file, cut, blocks }: InputPart<Iterable<Uint8Array> | AsyncIterable<Uint8Array>>,
): AsyncGenerator<OutputPart> {
  const notes: string[] = [];
  const onNote = (note: string): unknown => notes.includes(note) || notes.push(note);
  const reading = { ...given, format: cut?.format ?? given.format, model: parser.model, onNote };
  async function* source(): AsyncGenerator<Buffer> {
    if (cut?.header !== undefined) yield Buffer.from(`${cut.header}\n`);
    for await (const block of blocks) yield asBuffer(block);
  }
  const linesBefore = cut ? cut.line - (cut.header === undefined ? 1 : 2) : 0;
  for await (const trees of parseStream(
    parser,
    readInput(source(), reading, file, linesBefore),
    reading,
    options,
  )) {
    const { content, tally } = writePart(id, options, [trees]);
    const written: Uint8Array[] = [];
    for await (const bytes of content) written.push(bytes);
    yield { ...tally, notes: notes.splice(0), content: Buffer.concat(written) };
  }
}
