import { KakariError } from '../base/errors.js';
import { ANNOTATED_FORMATS, detectFormat, INPUT_FORMATS, type InputFormat } from './formats/detect.js';
import type { Reader, SentenceFault, Sink } from './formats/reader.js';
import { listFiles, nameOf, type InputFile } from './input/files.js';
import { IdList } from './input/id-list.js';
import { linesOf, readLines } from './input/lines.js';
import type { Sentence } from './sentence.js';

export { INPUT_FORMATS, type InputFormat };

export interface ReadOptions {
  /** Default `auto`. */
  readonly format?: 'auto' | InputFormat;
  /** By default it is detected. A byte-order mark overrules it. */
  readonly encoding?: string;
  /** The path of a list of document ids, one on a line. Only those documents are read. */
  readonly ids?: string;
  /** Hears of each sentence that cannot be read, which is then left out. Without it, the first is thrown. */
  onFault?(fault: KakariError): void;
}

/** What `readCorpus` needs beyond `ReadOptions`. */
export interface SourceOptions extends Omit<ReadOptions, 'ids'> {
  readonly list?: IdList;
  /** Refuses raw text, and so never loads the tokenizer. */
  readonly annotated?: boolean;
}

/** How long a pipe that has sent only blank lines or comments may pause before they count as text. */
const PATIENCE_MS = 250;

type Lines = AsyncIterator<string[]> | Iterator<string[]>;

async function isSilent(next: Promise<unknown>): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined;
  const silence = new Promise<boolean>((resolve) => (timer = setTimeout(resolve, PATIENCE_MS, true)));
  return Promise.race([next.then(() => false), silence]).finally(() => clearTimeout(timer));
}

/** Labels each run of lines with its format, holding lines back only while the format is in doubt. */
async function* withFormat(lines: Lines, options: SourceOptions): AsyncGenerator<[InputFormat, string[]]> {
  let format = options.format === 'auto' ? undefined : options.format;
  let held: string[] = [];
  try {
    for (let next = Promise.resolve(lines.next()); ;) {
      const { done, value } = await next;
      if (done) break;
      held = held.length > 0 ? held.concat(value) : value;
      const guess = format ? undefined : detectFormat(held);
      if (guess?.certainty === 'sure') format = guess.format;
      if (format) yield [format, held.splice(0)];
      next = Promise.resolve(lines.next());
      if (guess?.certainty === 'likely' && !options.annotated && (await isSilent(next))) {
        yield [guess.format, held.splice(0)];
      }
    }
    if (held.length > 0) yield [detectFormat(held).format, held];
  } finally {
    // Not awaited: it would wait for a read from a pipe that may stay silent.
    Promise.resolve(lines.return?.()).catch(() => undefined);
  }
}

async function readerFor(format: InputFormat, sink: Sink): Promise<Reader> {
  if (format !== 'text') return new ANNOTATED_FORMATS[format].Reader(sink);
  const { loadTokenizer, TextReader } = await import('./text/text.js');
  return new TextReader(sink, await loadTokenizer());
}

async function* readInput(
  lines: Lines,
  options: SourceOptions,
  input?: InputFile,
): AsyncGenerator<Sentence[]> {
  const file = input && nameOf(input.path);
  const selects = (input && options.list?.selector(input.path)) ?? (() => true);
  const batch: Sentence[] = [];
  const sink: Sink = {
    file,
    sentence: (sentence) => selects(sentence) && batch.push(sentence),
    fault(fault: SentenceFault) {
      if (!selects(fault.origin)) return;
      if (!options.onFault) throw fault;
      options.onFault(fault);
    },
  };
  let current: { format: InputFormat; reader: Reader } | undefined;
  let line = 0;
  try {
    for await (const [format, texts] of withFormat(lines, input?.bystander ? { annotated: true } : options)) {
      if (format === 'text' && input?.bystander) return;
      if (format === 'text' && options.annotated) {
        if (texts.length < 1000 && texts.every((text) => text.trim() === '')) return;
        const remedy = 'A treebank must be in KNP, CaboCha or CoNLL-U format';
        throw new KakariError('the file is in no known treebank format', remedy, { file });
      }
      if (current?.format !== format) current = { format, reader: await readerFor(format, sink) };
      for (const text of texts) current.reader.read(text, ++line);
      if (batch.length > 0) yield batch.splice(0);
    }
    current?.reader.end();
  } catch (error) {
    if (input?.bystander && !current && error instanceof KakariError) return;
    // The sentences before a fault are good.
    if (batch.length > 0) yield batch;
    throw error;
  }
  if (batch.length > 0) yield batch;
}

export async function* readSource(source: string, options: SourceOptions): AsyncGenerator<Sentence[]> {
  for (const input of await listFiles(source)) {
    yield* readInput(readLines(input.path, options.encoding), options, input);
  }
}

/**
 * Streams the sentences of files, gzipped files, folders or `-`, a batch for each chunk of input.
 * Heads are returned as they are written, sound or not.
 */
export async function* readSentences(
  sources: string | readonly string[],
  options: ReadOptions = {},
): AsyncIterable<Sentence[]> {
  const list = options.ids === undefined ? undefined : await IdList.read(options.ids);
  const all = [sources].flat();
  for (const source of all) yield* readSource(source, { ...options, list });
  list?.refuseIfUnused(all.map(nameOf));
}

/** The sentences of input that is already in memory. */
export async function sentencesOf(
  text: string,
  options: Pick<ReadOptions, 'format' | 'onFault'> = {},
): Promise<Sentence[]> {
  const batches = [];
  for await (const batch of readInput([linesOf(text)].values(), options)) batches.push(batch);
  return batches.flat();
}
