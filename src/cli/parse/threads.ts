/*
 * Parses large input on several threads, with a model whose engine has none of its own. The main thread cuts the
 * input into parts, parses those that no helper has room for, and puts the output in order.
 */
import { randomUUID } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { packageFile } from '../../base/files.js';
import { onceEach, type ReadOptions } from '../../formats/io/reading/read-sentences.js';
import type { Model } from '../../model/model.js';
import type { SentenceParser } from '../../model/sentence-parser.js';
import { joinParts } from '../../runs/label/output.js';
import type { ParseFlags } from '../options/parse.js';
import { LARGE_BYTES } from './large-input.js';
import { asBuffer, parsePart, tryPart, type InputPart, type OutputPart, type Task } from './part.js';
import { partsOf, type StreamedPart } from './parts.js';

/** A helper takes about this long to earn its start, so one more starts only this often. */
const HELPER_EVERY_MS = 150;
/** Parts that a helper holds, so that it has work while the main thread is busy. */
const DEPTH = 3;

/** Gives nothing for a part that it could not parse, for whatever reason. */
class Helper {
  private readonly worker: Worker;
  private readonly waiting: ((output?: OutputPart) => void)[] = [];
  private isReady = false;

  constructor(model: Model, task: Task) {
    this.worker = new Worker(packageFile('dist/src/cli/parse/thread-main.js'), {
      workerData: { model, task },
    })
      .on('message', (output) => (output === null ? (this.isReady = true) : this.waiting.shift()!(output)))
      .on('error', () => {})
      .on('exit', () => {
        this.isReady = false;
        for (const resolve of this.waiting.splice(0)) resolve();
      });
  }

  get hasRoom(): boolean {
    return this.isReady && this.waiting.length < DEPTH;
  }

  parse(part: InputPart): Promise<OutputPart | undefined> {
    this.worker.postMessage(part);
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  close(): void {
    void this.worker.terminate();
  }
}

interface Turn {
  readonly part: InputPart | StreamedPart;
  /** Where this gives nothing, the main thread parses the part in its turn, and throws any fault then. */
  readonly output: Promise<OutputPart | undefined>;
  isDone: boolean;
}

async function* outputsInOrder(
  parts: AsyncIterable<InputPart | StreamedPart>,
  parser: SentenceParser,
  task: Task,
  threads: number,
): AsyncGenerator<OutputPart> {
  const helpers: Helper[] = [];
  const turns: Turn[] = [];
  const started = performance.now();
  let bytes = 0;
  async function* finish(keep: number): AsyncGenerator<OutputPart> {
    while (turns.length > keep || turns[0]?.isDone) {
      const { part, output } = turns.shift()!;
      const whole = await output;
      yield* whole ? [whole] : parsePart(parser, task, part);
    }
  }
  try {
    for await (const part of parts) {
      if (!Array.isArray(part.blocks)) {
        yield* finish(0);
        yield* parsePart(parser, task, part);
        continue;
      }
      const isLarge = bytes >= LARGE_BYTES;
      for (const block of part.blocks) bytes += block.length;
      const isDue = performance.now() - started >= helpers.length * HELPER_EVERY_MS;
      if (helpers.length < threads - 1 && isLarge && isDue) helpers.push(new Helper(parser.model, task));
      const helper = helpers.find(({ hasRoom }) => hasRoom);
      const output = helper?.parse(part as InputPart) ?? tryPart(parser, task, part as InputPart);
      const turn = { part, output, isDone: false };
      turns.push(turn);
      const done = output.then(() => (turn.isDone = true));
      if (!helper) await done;
      // Lets the helpers' answers in.
      await setImmediate();
      yield* finish(4 * DEPTH * threads);
    }
    yield* finish(0);
  } finally {
    for (const helper of helpers) helper.close();
  }
}

/** The bytes that one thread would write. */
export function parseInThreads(
  paths: readonly string[],
  parser: SentenceParser,
  { format, encoding, split, field, userDictionary, onNote }: ReadOptions,
  { output, comments, syntax, separator, probabilities, kBest, beam, rechunk, retokenize }: ParseFlags,
  threads: number,
): AsyncIterable<Buffer> {
  const reading = { format, encoding, split, field, userDictionary };
  const task = {
    id: randomUUID(),
    options: { output, comments, syntax, separator, probabilities, kBest, beam, rechunk, retokenize },
    reading,
  };
  const note = onceEach(onNote);
  async function* parts(): AsyncGenerator<InputPart | StreamedPart> {
    for (const path of paths) yield* partsOf({ path, isIncidental: false }, reading);
  }
  let latest: OutputPart;
  async function* outputs(): AsyncGenerator<OutputPart> {
    for await (latest of outputsInOrder(parts(), parser, task, threads)) {
      latest.notes.forEach((each) => note(each));
      yield latest;
    }
  }
  return joinParts(task.id, task.options, outputs(), async function* () {
    yield asBuffer(latest.content);
  });
}
