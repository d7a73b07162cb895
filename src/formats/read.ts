import { KakariError } from '../base/errors.js';
import { isSilent } from '../base/gather.js';
import { ANNOTATED_FORMATS, detectFormat, INPUT_FORMATS, type InputFormat } from './detect.js';
import type { Reader, SentenceFault, Sink } from './reader.js';
import { listFiles, nameOf, type InputFile } from './input/files.js';
import { IdList } from './input/id-list.js';
import { InputFault, Lines, readBlocks, toBlock } from './input/lines.js';
import type { Sentence } from '../sentence/sentence.js';
import { loadTokenizer } from '../text/load-tokenizer.js';
import { TextReader, textToSentences } from './text.js';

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
  /** Hears, once each, what the user should know of how the input was read. */
  onNote?(message: string): void;
}

/** Passes on each distinct message once. */
export function onceEach(onNote?: (message: string) => void): (message: string) => void {
  const heard = new Set<string>();
  return (message) => {
    if (heard.has(message)) return;
    heard.add(message);
    onNote?.(message);
  };
}

/** What `readCorpus` needs beyond `ReadOptions`. */
export interface SourceOptions extends Omit<ReadOptions, 'ids'> {
  readonly list?: IdList;
  /** Refuses raw text, and so never loads the tokenizer. */
  readonly annotated?: boolean;
}

/** How long a pipe that has sent only blank lines or comments may pause before they count as text. */
const PATIENCE_MS = 250;

type Blocks = AsyncIterator<Buffer> | Iterator<Buffer>;

/** Labels blocks with their format, holding them back only while the format is in doubt. */
async function* withFormat(
  blocks: Blocks,
  options: SourceOptions,
  file?: string,
): AsyncGenerator<[InputFormat, Buffer[]]> {
  let format = options.format === 'auto' ? undefined : options.format;
  const held: Buffer[] = [];
  try {
    for (let next = Promise.resolve(blocks.next()); ;) {
      const { done, value } = await next;
      if (done) break;
      held.push(value);
      const guess = format ? undefined : detectFormat(held, file);
      if (guess?.certainty === 'sure') format = guess.format;
      if (format) yield [format, held.splice(0)];
      next = Promise.resolve(blocks.next());
      if (guess?.certainty === 'likely' && !options.annotated && (await isSilent(next, PATIENCE_MS))) {
        yield [guess.format, held.splice(0)];
      }
    }
    if (held.length > 0) yield [detectFormat(held, file).format, held];
  } catch (error) {
    // The lines before a fault are good, and must be counted.
    if (error instanceof InputFault && held.length > 0) yield [detectFormat(held, file).format, held];
    throw error;
  } finally {
    // Not awaited: it would wait for a read from a pipe that may stay silent.
    Promise.resolve(blocks.return?.()).catch(() => undefined);
  }
}

async function readerFor(format: InputFormat, sink: Sink): Promise<Reader> {
  if (format !== 'text') return new ANNOTATED_FORMATS[format].Reader(sink);
  return new TextReader(sink, await loadTokenizer());
}

async function* readInput(
  source: Blocks,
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
    note: (message) => options.onNote?.(message),
  };
  let current: { format: InputFormat; reader: Reader } | undefined;
  const lines = new Lines(file);
  try {
    for await (const [format, blocks] of withFormat(
      source,
      input?.bystander ? { annotated: true } : options,
      file,
    )) {
      if (format === 'text' && input?.bystander) return;
      if (format === 'text' && options.annotated) {
        if (blocks.every((block) => block.toString().trim() === '')) continue;
        const remedy = 'A treebank must be in KNP, CaboCha or CoNLL-U format';
        throw new KakariError('the file is in no known treebank format', remedy, { file });
      }
      if (current?.format !== format) current = { format, reader: await readerFor(format, sink) };
      for (const block of blocks) current.reader.read(lines.open(block));
      if (batch.length > 0) yield batch.splice(0);
    }
    current?.reader.end();
  } catch (thrown) {
    const error = thrown instanceof InputFault ? thrown.at(lines.number + 1) : thrown;
    if (input?.bystander && !current && error instanceof KakariError) return;
    // The sentences before a fault are good.
    if (batch.length > 0) yield batch;
    throw error;
  }
  if (batch.length > 0) yield batch;
}

export async function* readSource(source: string, options: SourceOptions): AsyncGenerator<Sentence[]> {
  for (const input of await listFiles(source)) {
    yield* readInput(readBlocks(input.path, options.encoding), options, input);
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
  const onNote = onceEach(options.onNote);
  for (const source of all) yield* readSource(source, { ...options, list, onNote });
  list?.refuseIfUnused(all.map(nameOf));
}

/** The sentences of input that is already in memory. */
export async function sentencesOf(
  text: string,
  options: Pick<ReadOptions, 'format' | 'onFault'> = {},
): Promise<Sentence[]> {
  const block = toBlock(Buffer.from(text));
  const format = !options.format || options.format === 'auto' ? detectFormat([block]).format : options.format;
  if (format === 'text') {
    // Not by way of UTF-8, which has no place for a lone surrogate.
    return textToSentences(text, await loadTokenizer());
  }
  const batches = [];
  for await (const batch of readInput([block].values(), { ...options, format })) batches.push(batch);
  return batches.flat();
}
