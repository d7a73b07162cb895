/* The server's heavy work, as done in a child process. */
import { dirname, sep } from 'node:path';
import { KakariError } from '../../base/errors.js';
import { analyseAttempts, type ErrorAnalysis, type WrongLink } from '../../evaluation/errors.js';
import { parseCorpus } from '../../evaluation/evaluate.js';
import type { ExportTarget } from '../../export/export.js';
import { withEncoder } from '../../model/encoder-linker.js';
import { SentenceParser } from '../../model/sentence-parser.js';
import { loadShipped } from '../../model/shipped.js';
import type { StoredCorpus } from '../../store/corpora.js';
import { openStore, type Store } from '../../store/store.js';
import type { TextOptions } from '../../store/texts.js';
import { formatParses, unpackParses, type ParsesFormat } from '../../runs/parses.js';
import { readCorpus, type CorpusOptions } from '../../treebank/read-corpus.js';
import { isBlank } from '../../sentence/trim.js';
import { retokenizerFor } from '../../treebank/retokenize.js';
import { sentencesOf, type ReadOptions } from '../../formats/io/reading/read-sentences.js';
import { withSyntax } from '../../formats/json/syntax.js';
import {
  toJson,
  toSvg,
  writerFor,
  type JsonSentence,
  type OutputFormat,
} from '../../formats/io/writing/output-formats.js';
import { exportArchive } from '../../export/archive.js';
import { RunFiles } from '../../queue/run-files.js';
import type { Submission } from '../../queue/run.js';

const PARSERS_KEPT = 2;
const SKIPS_SHOWN = 20;

export interface ParseTask extends Pick<ReadOptions, 'split' | 'field'> {
  /** A name in the store, or of a shipped model. Without one, the starter model. */
  readonly model?: string;
  readonly text: string;
  readonly input?: ReadOptions['format'];
  /** The rows themselves: a client never names a file of the server. */
  readonly userDictionary?: string;
  readonly retokenize?: boolean;
  readonly kBest?: number;
  readonly svg?: boolean;
  readonly syntax?: boolean;
  readonly output?: OutputFormat;
  readonly separator?: string;
}

export interface Parsed {
  readonly model?: string;
  readonly sentences: readonly (JsonSentence & { readonly svg?: string })[];
  /** The sentences in the format that was asked for. */
  readonly output?: string;
  /** What the user should know of how the input was read. */
  readonly notes?: readonly string[];
}

export interface EvaluateTask {
  /** Both are references in the store. */
  readonly model: string;
  readonly corpus: string;
  readonly sentences: number;
  readonly errors: number;
}

export interface Evaluated extends ErrorAnalysis {
  /** How many were scored. */
  readonly sentences: number;
  readonly errors: readonly (WrongLink & { readonly goldSvg: string; readonly parsedSvg: string })[];
}

export interface Uploaded extends StoredCorpus {
  readonly skipped: number;
  /** Why the first few were skipped. */
  readonly faults: readonly { readonly line?: number; readonly reason: string }[];
}

interface UploadTask extends Pick<CorpusOptions, 'encoding' | 'strict'> {
  readonly path: string;
  readonly name: string;
  /** A stored text, and never a path. */
  readonly userDictionary?: string;
}

export type Task =
  | { readonly parse: ParseTask }
  | { readonly evaluate: EvaluateTask }
  | { readonly upload: UploadTask }
  | { readonly text: TextOptions & { readonly path: string } }
  | { readonly export: { readonly model: string; readonly target: ExportTarget } }
  | {
      readonly parses: { readonly run: Pick<Submission, 'id' | 'submitted'>; readonly format?: ParsesFormat };
    };

export type TaskRequest = Task & Pick<Store, 'location' | 'bucket'>;

export class TaskRunner {
  private store?: Store;
  /** By the model's digest, the most recently used last. */
  private readonly parsers = new Map<string, SentenceParser>();

  async answer(request: TaskRequest): Promise<unknown> {
    const store = (this.store ??= await openStore(request.location, request.bucket));
    if ('parse' in request) return this.parse(store, request.parse);
    if ('evaluate' in request) return evaluate(store, request.evaluate);
    if ('upload' in request) return upload(store, request.upload);
    if ('text' in request) {
      const { path } = request.text;
      return byName(path, store.texts.add(path, { ...request.text, base: dirname(path) }));
    }
    if ('parses' in request) {
      const { run, format } = request.parses;
      return formatParses(unpackParses(await new RunFiles(store.blobs, run).parses()), format);
    }
    const { models } = store;
    const { model, target } = request.export;
    return models.addExport(
      await models.find(model),
      target,
      await exportArchive(await models.load(model), target),
    );
  }

  /** Gives the reply as JSON in UTF-8, which the server need only pass on. */
  private async parse({ models }: Store, task: ParseTask): Promise<Uint8Array> {
    const { model, text, input: format, split, field, retokenize, kBest, svg, syntax, separator } = task;
    const output = task.output ?? (separator === undefined ? undefined : 'bunsetsu');
    const writer = output && writerFor(output, { separator, syntax: syntax && output === 'json' });
    const shipped = model === undefined ? 'starter' : await models.shipped(model);
    const stored = shipped ? undefined : await models.find(model!);
    const key = shipped ?? stored!.digest;
    let parser = this.parsers.get(key);
    if (!parser) {
      const loaded = await (shipped ? loadShipped(shipped) : models.load(stored!.reference));
      parser = new SentenceParser(loaded, await withEncoder(loaded, { threads: 1 }));
    }
    this.parsers.delete(key);
    this.parsers.set(key, parser);
    for (const [oldest, other] of [...this.parsers].slice(0, -PARSERS_KEPT)) {
      other.close();
      this.parsers.delete(oldest);
    }
    const notes: string[] = [];
    const userDictionary = task.userDictionary
      ? { text: task.userDictionary, name: 'userDictionary' }
      : undefined;
    const onNote = (note: string): number => notes.push(note);
    const options = { format, split, field, retokenize, userDictionary, model: parser.model, onNote };
    const prepare = await retokenizerFor(options);
    const given = prepare(await sentencesOf(text, options)).filter((sentence) => !isBlank(sentence));
    const trees = kBest === undefined ? parser.parseSentences(given) : parser.kBest(given, kBest);
    const sentences = trees.map((tree) => ({
      ...(syntax ? withSyntax(toJson(tree)) : toJson(tree)),
      svg: svg ? toSvg(tree) : undefined,
    }));
    const parsed: Parsed = {
      model: stored?.reference ?? model,
      sentences,
      output: writer && writer.open + Buffer.from(writer.batch(trees)).toString() + writer.close,
      notes: notes.length > 0 ? notes : undefined,
    };
    return Buffer.from(JSON.stringify(parsed));
  }
}

/** The client knows an uploaded file by its name alone. */
function byName<T>(path: string, reading: Promise<T>): Promise<T> {
  return reading.catch((error: unknown) => {
    if (error instanceof KakariError) error.message = error.message.replaceAll(dirname(path) + sep, '');
    throw error;
  });
}

async function evaluate({ models, corpora }: Store, task: EvaluateTask): Promise<Evaluated> {
  const corpus = await corpora.load(task.corpus);
  const first = { ...corpus, sentences: corpus.sentences.slice(0, task.sentences) };
  const attempts = await parseCorpus(await models.load(task.model), first, { threads: 1 });
  const analysis = analyseAttempts(attempts);
  const errors = analysis.errors.slice(0, task.errors).map(({ file, ...error }) => {
    const { gold, parsed } = attempts[error.sentence];
    return { ...error, goldSvg: toSvg(gold, error.index), parsedSvg: toSvg(parsed[0], error.index) };
  });
  return { ...analysis, errors, sentences: attempts.length };
}

async function upload({ corpora, texts }: Store, task: UploadTask): Promise<Uploaded> {
  const userDictionary =
    task.userDictionary === undefined ? undefined : await texts.userDictionary(task.userDictionary);
  const corpus = await byName(task.path, readCorpus([task.path], { ...task, userDictionary }));
  const faults = corpus.skipped.slice(0, SKIPS_SHOWN).map(({ line, reason }) => ({ line, reason }));
  return { ...(await corpora.add(corpus, task.name)), skipped: corpus.skipped.length, faults };
}
