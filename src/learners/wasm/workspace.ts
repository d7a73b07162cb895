/* The WebAssembly instance and memory of a network or an expanded machine. */
import { wasmBytes } from '../../base/platform.js';
import { Allocator } from '../../engines/simd/runtime.js';
import * as at from './layout.js';

/** What assembly/ exports. */
interface Routines {
  expanded(length: number, degree: number): number;
  infer(length: number, scale: number): number;
  keepSum(start: number, end: number, n: number): void;
  forward(length: number): number;
  backward(length: number, error: number, rate: number, directRate: number): void;
  keep(
    start: number,
    end: number,
    to: number,
    seed: number,
    common: number,
    first: number,
    second: number,
  ): number;
  sumKept(start: number, end: number, row: number): number;
  differentiate(row: number, error: number): void;
  descend(start: number, end: number, row: number, rate: number): void;
}

/** Room for sums, and for a writer to reserve more than it fills. */
const ROW_SLACK = 1024;

let compiled: WebAssembly.Module | undefined;

/** The WebAssembly routines, with a memory that holds arrays of the given lengths, in words. */
export class Workspace {
  readonly routines: Routines;
  private readonly buffer: ArrayBuffer;
  private readonly places = new Map<number, [address: number, length: number]>();
  readonly row: Int32Array;
  readonly header: Int32Array;

  /** No row has a feature twice, so `dimension` bounds its length. */
  constructor(dimension: number, lengths: Record<number, number>) {
    const allocator = new Allocator(4 * at.HEADER_WORDS);
    const all = {
      ...lengths,
      [at.ROW]: dimension + ROW_SLACK,
      [at.SCRATCH]: dimension + at.PAIRED + at.RECORD,
    };
    for (const [field, length] of Object.entries(all))
      this.places.set(Number(field), [allocator.take(4 * length), length]);
    const memory = new WebAssembly.Memory({ initial: Math.ceil(allocator.size / 65_536) });
    compiled ??= new WebAssembly.Module(wasmBytes('learners'));
    this.routines = new WebAssembly.Instance(compiled, { env: { memory } }).exports as unknown as Routines;
    this.buffer = memory.buffer;
    this.header = new Int32Array(this.buffer, 0, at.HEADER_WORDS);
    for (const [field, [address]] of this.places) this.header[field] = address;
    this.row = this.ints(at.ROW);
  }

  ints(field: number): Int32Array {
    return new Int32Array(this.buffer, ...this.places.get(field)!);
  }

  bytes(field: number): Int8Array {
    const [address, length] = this.places.get(field)!;
    return new Int8Array(this.buffer, address, 4 * length);
  }

  floats(field: number): Float32Array {
    return new Float32Array(this.buffer, ...this.places.get(field)!);
  }

  /** Makes these features the row to score, and returns their number. */
  load(features: Int32Array, start: number, end: number): number {
    const { row } = this;
    if (features === row && start === 0) return end;
    for (let next = start; next < end; next++) row[next - start] = features[next];
    return end - start;
  }
}
