/* A frozen, pretrained encoder: a vector for each subword of a text. */
import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { fileError, KakariError, messageOf } from '../base/errors.js';
import { readWhole } from '../base/files.js';
import { coreCount } from '../base/platform.js';
import type { DeviceMatrix, Engine } from '../engines/engine.js';
import { shapeOf, type Shape } from './config.js';
import { ENCODER_FILES, locateEncoder } from './hub.js';
import type { EncoderRecord, OnDownload } from './records.js';
import { openSubwords, tokenizerClass, type SubwordTokenizer } from './subwords.js';
import { PASS_TOKENS, Transformer, type Linear, type Product } from './transformer.js';
import { Weights } from './weights.js';

export interface EncoderOptions {
  readonly threads?: number;
  readonly signal?: AbortSignal;
  readonly onDownload?: OnDownload;
  /** What to do if it is not there. */
  readonly remedy?: string;
}

/** An encoder whose files are at hand. Loading it takes seconds and memory, which stored vectors save. */
export interface FoundEncoder {
  readonly record: EncoderRecord;
  load(): Promise<PretrainedEncoder>;
}

async function readJson(file: string): Promise<Record<string, unknown>> {
  const text = new TextDecoder().decode(await readWhole(file));
  try {
    return { ...JSON.parse(text) };
  } catch (error) {
    throw new KakariError(`it is not JSON in UTF-8 (${messageOf(error)})`, 'Copy the published file', {
      file,
    });
  }
}

/** `source` is a folder, or `NAME[@REVISION]` on the Hub. */
export async function findEncoder(source: string, options: EncoderOptions = {}): Promise<FoundEncoder> {
  // A missing package should not be found out after a gigabyte's download.
  await tokenizerClass();
  const { folder, ...origin } = await locateEncoder(source, options);
  const files = ENCODER_FILES.map((name) => join(folder, name));
  const shape = shapeOf(await readJson(files[0]), files[0]);
  const hash = createHash('sha256');
  for (const file of files) {
    try {
      for await (const piece of createReadStream(file, { highWaterMark: 1 << 20 })) hash.update(piece);
    } catch (error) {
      throw fileError(error, file);
    }
  }
  const record = { ...origin, digest: hash.digest('hex'), layer: shape.layers, width: shape.width };
  return {
    record,
    async load() {
      const tokenizer = await openSubwords(await readJson(files[1]), shape.words, files[1]);
      const transformer = new Transformer(shape, new Weights(files[2]), options.threads ?? coreCount());
      return new PretrainedEncoder(tokenizer, transformer);
    },
  };
}

export interface Encoded {
  /** Where each token ends in the text. */
  readonly ends: Int32Array;
  /** A row for each token. */
  readonly values: Float32Array;
}

/** A run of a text's tokens that is encoded on its own. The rows from `first` up to `last` are kept. */
interface Window {
  readonly sequence: readonly number[];
  readonly first: number;
  readonly last: number;
  readonly out: Float32Array;
}

/** A long text is read in windows that overlap by half, and a token takes its vector from the middle of one. */
function windowsOf(
  ids: readonly number[],
  frame: readonly number[],
  shape: Shape,
  out: Float32Array,
): Window[] {
  const size = Math.min(PASS_TOKENS, shape.positions - shape.firstPosition) - frame.length;
  const margin = size >> 2;
  const windows: Window[] = [];
  for (let done = 0; done < ids.length;) {
    const start = Math.max(0, Math.min(done - margin, ids.length - size));
    const end = start + size < ids.length ? start + size - margin : ids.length;
    windows.push({
      sequence: [frame[0], ...ids.slice(start, start + size), frame[1]],
      first: 1 + done - start,
      last: 1 + end - start,
      out: out.subarray(done * shape.width),
    });
    done = end;
  }
  return windows;
}

export class PretrainedEncoder {
  private readonly onDevice = new Map<Linear, DeviceMatrix>();

  constructor(
    private readonly tokenizer: SubwordTokenizer,
    private readonly transformer: Transformer,
  ) {}

  /** On the processor. */
  encode(texts: readonly string[]): Encoded[] {
    const work = this.work(texts);
    for (let step = work.next(); ; step = work.next()) {
      if (step.done) return step.value;
      this.multiply(step.value);
    }
  }

  /** With the products on the engine's device, if it has one. `pause` is awaited before each. */
  async encodeOn(engine: Engine, texts: readonly string[], pause?: () => Promise<void>): Promise<Encoded[]> {
    const work = this.work(texts);
    for (let step = work.next(); ; step = work.next()) {
      if (step.done) return step.value;
      await pause?.();
      const { layer, input, output } = step.value;
      if (!engine.matrix) {
        this.multiply(step.value);
        continue;
      }
      if (!this.onDevice.has(layer))
        this.onDevice.set(layer, engine.matrix(layer.weights.values, input.columns));
      output.values.set(await this.onDevice.get(layer)!.apply(input.values));
      for (let row = 0; row < output.rows; row++)
        this.transformer.engine.routines.addScaled(
          output.address(row),
          layer.bias.address(),
          1,
          output.columns,
        );
    }
  }

  close(): void {
    for (const matrix of this.onDevice.values()) matrix.free();
    this.transformer.close();
  }

  private multiply({ layer, input, output }: Product): void {
    this.transformer.engine.multiply(input, layer.weights.T, output, layer.bias);
  }

  private *work(texts: readonly string[]): Generator<Product, Encoded[], void> {
    const { tokenizer, transformer } = this;
    const passes: Window[][] = [];
    let room = 0;
    const encoded = texts.map((text) => {
      const { ids, ends } = tokenizer.split(text);
      const values = new Float32Array(ids.length * transformer.shape.width);
      for (const window of windowsOf(ids, tokenizer.frame, transformer.shape, values)) {
        if (window.sequence.length > room) {
          passes.push([]);
          room = PASS_TOKENS;
        }
        passes.at(-1)!.push(window);
        room -= window.sequence.length;
      }
      return { ends, values };
    });
    for (const windows of passes) {
      const states = yield* transformer.pass(windows.map(({ sequence }) => sequence));
      let row = 0;
      for (const { sequence, first, last, out } of windows) {
        out.set(states.slice(row + first, row + last).values);
        row += sequence.length;
      }
    }
    return encoded;
  }
}
