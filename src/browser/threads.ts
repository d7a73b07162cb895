/* Takes the place of engines/simd/threads.ts. Only an isolated page may share memory, so one thread does all. */
import type * as node from '../engines/simd/threads.js';

export const nativeAddon: typeof node.nativeAddon = () => undefined;

export const instantiate: typeof node.instantiate = ({ module, memory }) =>
  new WebAssembly.Instance(module, {
    env: { memory },
    kernel: { wait: Boolean },
    tile: { nativeParts: Boolean, nativeChunk: Boolean },
  }).exports;

export const startHelper: typeof node.startHelper = () => {};
