/* The kernel's WebAssembly instance, its memory and its threads. */
import { KakariError } from '../../base/errors.js';
import { wasmBytes } from '../../base/platform.js';
import { GENERATION, HEADER_WORDS, NATIVE } from './layout.js';
import { instantiate, nativeAddon, startHelper, type Parts } from './threads.js';

/** What assembly/kernel.ts exports. */
interface Kernel {
  reservePostings(count: number, dimension: number): void;
  clearSupport(partCount: number, dimension: number): void;
  appendStaged(count: number): void;
  expandStaged(count: number): number;
  score(): void;
  update(alpha: number, signs: number, bounds: number, current: number, sweeps: number): number;
}

const PAGE = 65_536;
const MOST_PAGES = 65_536;
const ALIGNMENT = 128;

let compiled: WebAssembly.Module | undefined;

/** Hands out addresses, after the header, before the memory exists. */
export class Allocator {
  constructor(public size = 4 * HEADER_WORDS) {}

  take(bytes: number): number {
    const address = Math.ceil(this.size / ALIGNMENT) * ALIGNMENT;
    this.size = address + bytes;
    return address;
  }
}

/** The kernel, its shared memory and its helper threads. */
export class Runtime {
  readonly kernel: Kernel;
  readonly buffer: ArrayBufferLike;
  readonly header: Int32Array;
  private readonly parts: Parts;
  private started = 1;

  constructor(bytes: number) {
    const pages = Math.ceil(bytes / PAGE);
    if (pages > MOST_PAGES) {
      throw new KakariError(
        `the examples need ${(bytes / 2 ** 30).toFixed(1)} GiB, and WebAssembly can address 4`,
        'Use fewer threads or a smaller corpus, or split it with --algorithm committee',
      );
    }
    compiled ??= new WebAssembly.Module(wasmBytes('kernel'));
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
    this.parts = { module: compiled, memory, addon: nativeAddon() };
    this.kernel = instantiate(this.parts) as unknown as Kernel;
    this.buffer = memory.buffer;
    this.header = new Int32Array(this.buffer, 0, HEADER_WORDS);
    this.header[NATIVE] = Number(this.parts.addon !== undefined);
  }

  /** Starts helpers until there are `threads` in all. Jobs never wait for one to start. */
  start(threads: number): void {
    for (; this.started < threads; this.started++) startHelper(this.parts, this.started);
  }

  close(): void {
    Atomics.store(this.header, GENERATION, -1);
    Atomics.notify(this.header, GENERATION);
  }
}
