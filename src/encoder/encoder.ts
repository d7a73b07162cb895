/* A frozen, pretrained encoder: a vector for each subword of a text. */
import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { fileError, KakariError } from '../base/errors.js';
import { coreCount } from '../base/platform.js';
import type { DeviceMatrix, Engine } from '../engines/engine.js';
import { shapeOf, type Shape } from './config.js';
import { readJson } from './files.js';
import { offlineSetting } from './hub-settings.js';
import { locateEncoder, sourceOf, type LocateOptions } from './hub.js';
import type { EncoderRecord } from './records.js';
import { NotCachedError } from './revision.js';
import { openSubwords, type SubwordTokenizer } from './subwords.js';
import { isByteLevel } from './token-places.js';
import { PASS_TOKENS, Transformer, type Linear, type Product } from './transformer.js';
import { Weights } from './weights.js';

export interface EncoderOptions extends LocateOptions {
  readonly threads?: number;
}

/** An encoder whose files are at hand. Loading it takes seconds and memory, which stored vectors save. */
export interface FoundEncoder {
  readonly record: EncoderRecord;
  readonly byteLevel: boolean;
  /** `floats` keeps the weights as they are, which a device needs. */
  load(floats?: boolean): Promise<PretrainedEncoder>;
}

/** `source` is a folder, or `NAME[@REVISION]` on the Hub. */
export async function findEncoder(source: string, options: EncoderOptions = {}): Promise<FoundEncoder> {
  const { paths: files, ...origin } = await locateEncoder(source, options);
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
    byteLevel: isByteLevel(await readJson(files[1])),
    async load(floats = false) {
      const tokenizer = await openSubwords(await readJson(files[1]), shape.words, files[1], options.inUse);
      const threads = options.threads ?? coreCount();
      return new PretrainedEncoder(tokenizer, new Transformer(shape, new Weights(files[2]), threads, floats));
    },
  };
}

/** The very encoder that a model was trained with. */
export async function findRecorded(record: EncoderRecord, options: EncoderOptions): Promise<FoundEncoder> {
  const { source, options: finding } = sourceOf(record);
  const find = (verify: boolean): Promise<FoundEncoder> =>
    findEncoder(source, { ...options, ...finding, verify }).catch((error: unknown) => {
      if (error instanceof NotCachedError) error.record = record;
      throw error;
    });
  let found = await find(false);
  // A cached file may be damaged in a way that only its digest shows.
  if (found.record.digest !== record.digest && finding.namesOnHub && !offlineSetting())
    found = await find(true);
  if (found.record.digest === record.digest) return found;
  throw new KakariError('it is not the encoder that the model was trained with', finding.remedy, {
    file: source,
  });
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
      if (!engine.matrix || 'rounded' in layer.weights) {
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
    this.transformer.engine.multiply(input, layer.weights, output, layer.bias);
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
