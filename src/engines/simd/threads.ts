/* The kernel on Node's threads, with the native tile if one runs here. A browser has src/browser/threads.ts. */
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { addonPath, instructionSet } from './native.js';

export interface Parts {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly addon?: string;
}

export function nativeAddon(): string | undefined {
  return addonPath(instructionSet());
}

/** Helper threads are given this function's text, so it uses nothing from outside itself. */
function link({ module, memory, addon }: Parts, require: typeof createRequire): WebAssembly.Exports {
  const bytes = new Uint8Array(memory.buffer);
  const native = addon ? require(addon)(addon).bind(undefined, bytes) : Boolean;
  const wait = Atomics.wait.bind(undefined, new Int32Array(memory.buffer) as never);
  const imports = { env: { memory }, kernel: { wait }, tile: { nativeParts: native, nativeChunk: native } };
  return new WebAssembly.Instance(module, imports).exports;
}

export function instantiate(parts: Parts): WebAssembly.Exports {
  return link(parts, createRequire);
}

// The whole loop of a helper thread is in WebAssembly, so it needs no file of its own.
const HELPER = `
  Promise.all([import('node:worker_threads'), import('node:module')]).then(([{ workerData }, { createRequire }]) =>
    (${link})(workerData, createRequire).serve(workerData.thread));`;

/** A thread that cannot start only leaves its share to the others. */
export function startHelper(parts: Parts, thread: number): void {
  const workerData = { ...parts, thread };
  new Worker(HELPER, { eval: true, workerData, execArgv: [] }).on('error', () => {}).unref();
}
