import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { KakariError } from '../../base/errors.js';
import { packageFile } from '../../base/files.js';
import { GENERATION, HEADER_WORDS, NATIVE } from './layout.js';
import { addonPath, instructionSet } from './native.js';

/** What assembly/kernel.ts exports. */
interface Kernel {
  score(): void;
  update(alpha: number, labels: number, bounds: number, current: number, sweeps: number): number;
}

const PAGE = 65_536;
const MOST_PAGES = 65_536;
const ALIGNMENT = 128;

interface Parts {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly addon?: string;
}

/** Helper threads are given this function's text, so it uses nothing from outside itself. */
function instantiate({ module, memory, addon }: Parts, require: typeof createRequire): Kernel {
  const bytes = new Uint8Array(memory.buffer);
  const native = addon ? require(addon)(addon).bind(undefined, bytes) : Boolean;
  const imports = { env: { memory }, tile: { nativeParts: native, nativeChunk: native } };
  return new WebAssembly.Instance(module, imports).exports as unknown as Kernel;
}

// The whole loop of a helper thread is in WebAssembly, so it needs no file of its own.
const HELPER = `
  Promise.all([import('node:worker_threads'), import('node:module')]).then(([{ workerData }, { createRequire }]) =>
    (${instantiate})(workerData, createRequire).serve(workerData.thread));`;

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
    compiled ??= new WebAssembly.Module(readFileSync(packageFile('dist/kernel.wasm')));
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
    this.parts = { module: compiled, memory, addon: addonPath(instructionSet()) };
    this.kernel = instantiate(this.parts, createRequire);
    this.buffer = memory.buffer;
    this.header = new Int32Array(this.buffer, 0, HEADER_WORDS);
    this.header[NATIVE] = Number(this.parts.addon !== undefined);
  }

  /** Starts helpers until there are `threads` in all. Jobs never wait for one to start. */
  start(threads: number): void {
    for (; this.started < threads; this.started++) {
      const workerData = { ...this.parts, thread: this.started };
      // A thread that cannot start only leaves its share to the others.
      new Worker(HELPER, { eval: true, workerData, execArgv: [] }).on('error', () => {}).unref();
    }
  }

  close(): void {
    Atomics.store(this.header, GENERATION, -1);
    Atomics.notify(this.header, GENERATION);
  }
}
