/* Reads tensors from a safetensors file as they are wanted, since most of an encoder is word vectors that a corpus never uses. */
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { fileError, KakariError } from '../base/errors.js';

interface Entry {
  readonly dtype: string;
  readonly shape: readonly number[];
  readonly data_offsets: readonly [number, number];
}

/** The format's own limit. */
const LONGEST_HEADER = 100_000_000;

function fromHalf(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  const size = exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25);
  return bits >> 15 ? -size : size;
}

const brain = new Uint32Array(1);
const asFloat = new Float32Array(brain.buffer);

const WIDEN: Readonly<Record<string, (bits: number) => number>> = {
  F16: fromHalf,
  BF16: (bits) => ((brain[0] = bits << 16), asFloat[0]),
};

export class Weights {
  private readonly descriptor: number;
  private readonly entries = new Map<string, Entry>();
  private readonly start: number;

  constructor(private readonly file: string) {
    try {
      this.descriptor = openSync(file, 'r');
    } catch (error) {
      throw fileError(error, file);
    }
    const { size } = fstatSync(this.descriptor);
    try {
      const length = Number(this.read(Buffer.alloc(8), 0).readBigUInt64LE());
      if (length > Math.min(size, LONGEST_HEADER)) throw new RangeError();
      const { __metadata__, ...entries } = JSON.parse(this.read(Buffer.alloc(length), 8).toString());
      this.start = 8 + length;
      for (const [name, entry] of Object.entries<Entry>(entries)) {
        if (this.start + entry.data_offsets[1] > size) throw new RangeError();
        // Checkpoints differ in their prefix, and BERT's first ones in what they call a norm's weights.
        const plain = name
          .replace(/^(bert|roberta)\./, '')
          .replace(/gamma$/, 'weight')
          .replace(/beta$/, 'bias');
        this.entries.set(plain, entry);
      }
    } catch {
      this.close();
      throw this.fault('it is truncated, or not in the safetensors format');
    }
  }

  /** Refuses a tensor that is missing, or is not what the configuration says. */
  check(name: string, shape: readonly number[]): void {
    const entry = this.entries.get(name);
    if (!entry) throw this.fault(`it has no tensor ${name}`);
    if (String(entry.shape) !== String(shape))
      throw this.fault(`${name} has the shape [${entry.shape}], where config.json calls for [${shape}]`);
    if (entry.dtype !== 'F32' && !Object.hasOwn(WIDEN, entry.dtype))
      throw this.fault(`${name} is of type ${entry.dtype}, and not F32, F16 or BF16`);
  }

  /** Fills `out` from a tensor that has been checked, starting at its `first` value. */
  copy(name: string, out: Float32Array, first = 0): void {
    const { dtype, data_offsets: offsets } = this.entries.get(name)!;
    const stored = dtype === 'F32' ? out : new Uint16Array(out.length);
    this.read(stored, this.start + offsets[0] + first * stored.BYTES_PER_ELEMENT);
    if (stored !== out) stored.forEach((bits, at) => (out[at] = WIDEN[dtype](bits)));
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private read<T extends NodeJS.ArrayBufferView>(into: T, position: number): T {
    if (readSync(this.descriptor, into, 0, into.byteLength, position) < into.byteLength)
      throw this.fault('it is truncated');
    return into;
  }

  private fault(cause: string): KakariError {
    return new KakariError(cause, "Copy or download the encoder's files again", { file: this.file });
  }
}
