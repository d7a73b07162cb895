/** From files, pipes or a string to sentences. */
import { KakariError } from '../../../base/errors.js';
import { isSilent } from '../../../base/gather.js';
import { isMarkdownName } from '../../markdown/detect.js';
import { detectFormat, type Detection } from './detect.js';
import type { DocumentOptions } from './documents.js';
import { readUserDictionary } from '../input/user-dictionary.js';
import { SentenceFault, type Reader, type Sink } from './base-reader.js';
import { INPUT_FORMATS, RAW_FORMATS, READERS, type InputFormat } from './input-formats.js';
import { listFiles, nameOf, type InputFile } from '../input/files.js';
import { IdList } from '../input/id-list.js';
import { InputFault, Lines, readBlocks, toBlock } from '../input/lines.js';
import type { Sentence, TagSet } from '../../../sentence/sentence.js';
import { loadTokenizer } from '../../../text/load-tokenizer.js';
import type { Tokenizer } from '../../../text/tokenizer.js';
import type { UserDictionary } from '../../../text/dictionary/user-dictionary.js';
import { textToSentences } from '../../text/reader.js';

export { INPUT_FORMATS, type InputFormat };

export interface ReadOptions extends DocumentOptions {
  /** Default `auto`. */
  readonly format?: 'auto' | InputFormat;
  /** By default it is detected. A byte-order mark overrules it. */
  readonly encoding?: string;
  /** The path of a list of document ids, one on a line. Only those documents are read. */
  readonly ids?: string;
  /** Words for the tokenizer: a file's path, or its content. */
  readonly userDictionary?: string | UserDictionary;
  /** The model that will parse the sentences. Raw text is tokenized with the words that it carries. */
  readonly model?: { readonly tagSet: TagSet; readonly userDictionary?: UserDictionary };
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

const AS_TEXT = 'If it is prose, give --input text';

function givenFormat({ format = 'auto' }: SourceOptions): Detection | undefined {
  if (format === 'auto') return undefined;
  if (INPUT_FORMATS.includes(format)) return { format, certainty: 'sure' };
  throw new KakariError(`unknown format "${format}"`, `Give one of ${INPUT_FORMATS.join(', ')}`);
}

function refuseIfObjected({ objection }: Detection, file?: string): void {
  if (!objection) return;
  const remedy = `${AS_TEXT}; otherwise run the tool with its default output, or cabocha with -f1`;
  throw new KakariError(objection.cause, remedy, { file, line: objection.line });
}

/** Labels blocks with their format, holding them back only while the format is in doubt. */
async function* withFormat(
  blocks: Blocks,
  options: SourceOptions,
  file?: string,
): AsyncGenerator<[Detection, Buffer[]]> {
  let known = givenFormat(options);
  const detect = (): Detection => detectFormat(held, file, options.field);
  const held: Buffer[] = [];
  try {
    for (let next = Promise.resolve(blocks.next()); ;) {
      const { done, value } = await next;
      if (done) break;
      held.push(value);
      const guess = known ? undefined : detect();
      if (guess?.certainty === 'sure') known = guess;
      if (known) yield [known, held.splice(0)];
      next = Promise.resolve(blocks.next());
      if (guess?.certainty === 'likely' && !options.annotated && (await isSilent(next, PATIENCE_MS))) {
        yield [guess, held.splice(0)];
      }
    }
    if (held.length > 0) yield [detect(), held];
  } catch (error) {
    // The lines before a fault are good, and must be counted.
    if (error instanceof InputFault && held.length > 0) yield [detect(), held];
    throw error;
  } finally {
    // Not awaited: it would wait for a read from a pipe that may stay silent.
    Promise.resolve(blocks.return?.()).catch(() => undefined);
  }
}

/** The tokenizer with the model's words and the user's. */
export async function tokenizerFor({
  model,
  userDictionary,
}: Pick<ReadOptions, 'model' | 'userDictionary'>): Promise<Tokenizer> {
  const words = await readUserDictionary(userDictionary);
  const tokenizer = await loadTokenizer();
  return tokenizer.with(model?.userDictionary).with(words);
}

/** One file's sentences. `source` may start inside it, after `linesBefore` lines: see cuts.ts. */
export async function* readInput(
  source: Blocks,
  options: SourceOptions,
  input?: InputFile,
  linesBefore = 0,
): AsyncGenerator<Sentence[]> {
  const file = input && nameOf(input.path);
  const selects = (input && options.list?.selector(input.path)) ?? (() => true);
  const batch: Sentence[] = [];
  // Until a sentence has been read in it, a detected format may be the wrong one.
  let isInDoubt = !options.annotated && !givenFormat(options);
  const sink: Sink = {
    file,
    tagSet: linesBefore > 0 ? options.model?.tagSet : undefined,
    sentence(sentence) {
      isInDoubt = false;
      if (selects(sentence)) batch.push(sentence);
    },
    fault(fault) {
      if (!selects(fault.origin)) return;
      if (isInDoubt) fault = new SentenceFault(fault.reason, fault.origin, `${fault.remedy}. ${AS_TEXT}`);
      if (!options.onFault) throw fault;
      options.onFault(fault);
    },
    note: (message) => options.onNote?.(message),
  };
  let current: { format: InputFormat; reader: Reader } | undefined;
  const lines = new Lines(file);
  lines.number = linesBefore;
  try {
    for await (const [detection, blocks] of withFormat(
      source,
      input?.isIncidental ? { annotated: true } : options,
      file,
    )) {
      const { format } = detection;
      if ((RAW_FORMATS.includes(format) || format === 'jsonl') && input?.isIncidental) return;
      if (RAW_FORMATS.includes(format) && options.annotated) {
        if (blocks.every((block) => block.toString().trim() === '')) continue;
        const remedy = "A treebank must be in KNP, CaboCha or CoNLL-U format, or in Kakari's JSON";
        throw new KakariError('the file is in no known treebank format', remedy, { file });
      }
      refuseIfObjected(detection, file);
      if (detection.note) sink.note(detection.note);
      if (current?.format !== format) {
        current?.reader.end();
        current = { format, reader: await READERS[format](sink, () => tokenizerFor(options), options) };
      }
      for (const block of blocks) current.reader.read(lines.open(block));
      if (batch.length > 0) yield batch.splice(0);
    }
    current?.reader.end();
  } catch (thrown) {
    const error = thrown instanceof InputFault ? thrown.at(lines.number + 1) : thrown;
    if (input?.isIncidental && !current && error instanceof KakariError) return;
    // The sentences before a fault are good.
    if (batch.length > 0) yield batch;
    throw error;
  }
  if (batch.length > 0) yield batch;
}

export async function* readSource(source: string, options: SourceOptions): AsyncGenerator<Sentence[]> {
  for (const input of await listFiles(source)) {
    // In a treebank's folder, Markdown is its documentation.
    if (options.annotated && input.path !== source && isMarkdownName(input.path)) continue;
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
  const userDictionary = await readUserDictionary(options.userDictionary);
  for (const source of all) yield* readSource(source, { ...options, list, onNote, userDictionary });
  list?.refuseIfUnused(all.map(nameOf));
}

/** The sentences of input that is already in memory. */
export async function sentencesOf(
  text: string,
  given: Omit<ReadOptions, 'encoding' | 'ids'> = {},
): Promise<Sentence[]> {
  const block = toBlock(Buffer.from(text));
  const options = { ...given, onNote: onceEach(given.onNote) };
  const detection = givenFormat(options) ?? detectFormat([block], undefined, options.field);
  if (detection.format === 'text') {
    refuseIfObjected(detection);
    // Not by way of UTF-8, which has no place for a lone surrogate.
    return textToSentences(text, await tokenizerFor(options), options);
  }
  const batches = [];
  for await (const batch of readInput([block].values(), options)) batches.push(batch);
  return batches.flat();
}
