/* Dense matrices on the processor: their memory, their product on several threads, and the steps between products. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { packageFile } from '../../base/files.js';
import { instructionSet } from '../simd/native.js';
import * as at from './layout.js';

/** What assembly/ exports. The first arguments are addresses. */
interface Routines {
  multiply(scratch: number): void;
  dot(a: number, b: number, width: number): number;
  addScaled(to: number, from: number, scale: number, width: number): void;
  gelu(values: number, count: number): void;
  normalise(row: number, width: number, affine: number, epsilon: number): void;
  attend(rows: number, length: number, width: number, heads: number, out: number, scores: number): void;
  adam(weights: number, slopes: number, moments: number, count: number, rate: number, kept: number): void;
}

/** Rows of floats in the engine's memory. */
export class Matrix {
  constructor(
    readonly values: Float32Array,
    readonly columns: number,
    readonly transposed = false,
  ) {}

  get rows(): number {
    return this.values.length / this.columns;
  }

  /** As a factor of a product. */
  get T(): Matrix {
    return new Matrix(this.values, this.columns, true);
  }

  address(row = 0, column = 0): number {
    return this.values.byteOffset + 4 * (row * this.columns + column);
  }

  slice(start: number, end = start + 1): Matrix {
    return new Matrix(this.values.subarray(start * this.columns, end * this.columns), this.columns);
  }
}

/** A layer's weights as 16-bit whole numbers, in a layout that only the AVX2 addon reads. */
export interface RoundedMatrix {
  readonly rounded: Matrix;
}

/** Rounded weights lie in strips of so many rows. */
const STRIP = 16;
/** The floats' worth of room that so many values take once rounded, with their scales. */
const roundedSize = (values: number): number => values / 2 + values / at.RUN;

const PAGE = 65_536;
/** The module's own constants lie between the header and here. */
const FIRST_FREE = PAGE;
const SCRATCH_BYTES = 64 * (at.SLICE + 2);

interface Parts {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly addon?: string;
}

/** Helper threads are given this function's text, so it uses nothing from outside itself. */
function link({ module, memory, addon }: Parts, require: typeof createRequire): WebAssembly.Exports {
  // The addon needs only the memory's start, which stays where it is as the memory grows.
  const nativePanel = addon
    ? require(addon)(addon).bind(undefined, new Uint8Array(memory.buffer, 0, 1))
    : Boolean;
  const words = new Int32Array(memory.buffer);
  const wait = Atomics.wait.bind(undefined, words as never);
  return new WebAssembly.Instance(module, { env: { memory }, product: { nativePanel, wait } }).exports;
}

const HELPER = `
  Promise.all([import('node:worker_threads'), import('node:module')]).then(([{ workerData }, { createRequire }]) =>
    (${link})(workerData, createRequire).serve(workerData.scratch));`;

function nativeProduct(): string | undefined {
  const path = packageFile(`dist/product-${process.platform}-${process.arch}-${instructionSet()}.node`);
  try {
    return typeof createRequire(import.meta.url)(path) === 'function' ? path : undefined;
  } catch {
    return undefined;
  }
}

export class DenseEngine {
  readonly routines: Routines;
  private readonly memory = new WebAssembly.Memory({ initial: 1, maximum: 65_536, shared: true });
  private readonly header = new Int32Array(this.memory.buffer, 0, at.HEADER_WORDS);
  private readonly scratch: number;
  private readonly rounder?: (...numbers: number[]) => void;
  private roundedLeft?: Matrix;
  private size = FIRST_FREE;

  constructor(threads: number) {
    const module = new WebAssembly.Module(readFileSync(packageFile('dist/dense.wasm')));
    const parts = { module, memory: this.memory, addon: nativeProduct() };
    this.routines = link(parts, createRequire) as unknown as Routines;
    this.header[at.NATIVE] = Number(parts.addon !== undefined);
    if (parts.addon && instructionSet() === 'avx2')
      this.rounder = createRequire(import.meta.url)(parts.addon).bind(undefined, this.header);
    const scratches = this.matrix(threads, SCRATCH_BYTES / 4);
    this.scratch = scratches.address();
    for (let thread = 1; thread < threads; thread++) {
      const workerData = { ...parts, scratch: scratches.address(thread) };
      // A thread that cannot start only leaves its share to the others.
      new Worker(HELPER, { eval: true, workerData, execArgv: [] }).on('error', () => {}).unref();
    }
  }

  /** Zeros, which last as long as the engine. */
  matrix(rows: number, columns: number): Matrix {
    const address = this.size;
    this.size += Math.ceil((rows * columns) / 16) * 64;
    const lacking = Math.ceil((this.size - this.memory.buffer.byteLength) / PAGE);
    if (lacking > 0) this.memory.grow(lacking);
    return new Matrix(new Float32Array(this.memory.buffer, address, rows * columns), columns);
  }

  /** Whether weights of this shape can be rounded here. Only AVX2 gains by it. */
  canRound(rows: number, columns: number): boolean {
    return this.rounder !== undefined && rows % STRIP === 0 && columns % at.RUN === 0;
  }

  /** A copy that stands for `weights.T` as the right factor of a product. */
  round(weights: Matrix): RoundedMatrix {
    const rounded = this.matrix(1, roundedSize(weights.values.length));
    this.rounder!(weights.address(), rounded.address(), weights.rows, weights.columns);
    return { rounded };
  }

  /** Sets `out` to `left` times `right`, with `bias` added to each row. */
  multiply(left: Matrix, right: Matrix | RoundedMatrix, out: Matrix, bias?: Matrix): void {
    const factor = (matrix: Matrix): number[] =>
      matrix.transposed ? [matrix.address(), 1, matrix.columns] : [matrix.address(), matrix.columns, 1];
    const shape = [out.rows, left.transposed ? left.rows : left.columns, out.columns];
    const isRounded = 'rounded' in right;
    const factors = isRounded ? [this.roundLeft(left), right.rounded] : [left, right];
    this.header.set(
      [...factors.flatMap(factor), out.address(), ...shape, bias?.address() ?? 0, Number(isRounded)],
      at.LEFT,
    );
    this.routines.multiply(this.scratch);
  }

  private roundLeft(left: Matrix): Matrix {
    const { length } = left.values;
    // Memory is never freed, so it grows in large steps.
    if (!this.roundedLeft || this.roundedLeft.columns < roundedSize(length))
      this.roundedLeft = this.matrix(1, 2 * roundedSize(length));
    this.rounder!(left.address(), this.roundedLeft.address(), length);
    return this.roundedLeft;
  }

  /** Ends its threads. */
  close(): void {
    Atomics.store(this.header, at.WAITING, -1);
    Atomics.notify(this.header, at.WAITING);
  }
}
