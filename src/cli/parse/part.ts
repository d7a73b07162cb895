/* One thread's share of `kakari parse`: from a part of a file to its part of the output. */
import type { FilePart } from '../../formats/io/reading/cuts.js';
import type { InputFile } from '../../formats/io/input/files.js';
import { readInput, type ReadOptions } from '../../formats/io/reading/read-sentences.js';
import { parseStream } from '../../model/parse-stream.js';
import type { SentenceParser } from '../../model/sentence-parser.js';
import type { Sentence } from '../../sentence/sentence.js';
import type { ParseOptions } from '../../runs/label/options.js';
import { writePart, type LabelPart } from '../../runs/label/output.js';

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

type AnyPart = InputPart<Iterable<Uint8Array> | AsyncIterable<Uint8Array>>;

function treesOf(
  parser: SentenceParser,
  { options, reading: given }: Task,
  { file, cut, blocks }: AnyPart,
  notes: string[],
): AsyncIterable<Sentence[]> {
  const onNote = (note: string): unknown => notes.includes(note) || notes.push(note);
  const reading = { ...given, format: cut?.format ?? given.format, model: parser.model, onNote };
  async function* source(): AsyncGenerator<Buffer> {
    if (cut?.header !== undefined) yield Buffer.from(`${cut.header}\n`);
    for await (const block of blocks) yield asBuffer(block);
  }
  const linesBefore = cut ? cut.line - (cut.header === undefined ? 1 : 2) : 0;
  return parseStream(parser, readInput(source(), reading, file, linesBefore), reading, options);
}

async function render(
  { id, options }: Task,
  pieces: Iterable<Sentence[]> | AsyncIterable<Sentence[]>,
  notes: string[],
): Promise<OutputPart> {
  const { content, tally } = writePart(id, options, pieces);
  const written: Uint8Array[] = [];
  for await (const bytes of content) written.push(bytes);
  return { ...tally, notes: notes.splice(0), content: Buffer.concat(written) };
}

/** The output all at once, or nothing after a fault. */
export function tryPart(
  parser: SentenceParser,
  task: Task,
  part: InputPart,
): Promise<OutputPart | undefined> {
  const notes: string[] = [];
  return render(task, treesOf(parser, task, part, notes), notes).catch(() => undefined);
}

/** The output a few sentences at a time, so that those before a fault are kept. */
export async function* parsePart(
  parser: SentenceParser,
  task: Task,
  part: AnyPart,
): AsyncGenerator<OutputPart> {
  const notes: string[] = [];
  for await (const trees of treesOf(parser, task, part, notes)) yield await render(task, [trees], notes);
}
