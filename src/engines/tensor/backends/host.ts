/* The tfjs backends that run on the processor, for checking the engine with nothing to install. */
import * as tf from '@tensorflow/tfjs-core';
import { MIB } from '../device.js';
import { activate, keepMatrix, type TfjsDevice } from '../tfjs/device.js';
import { operations } from '../tfjs/operations.js';
import { openWorkspace } from '../tfjs/workspace.js';

const ON_THE_HOST = {
  gpu: false,
  method: operations,
  open: openWorkspace,
  matrix: keepMatrix,
  blockSize: 192,
  defaultBudget: 64 * MIB,
  // When WebAssembly's heap is full, tfjs writes to address 0 and says nothing.
  largestTensor: 512 * MIB,
};

export async function openWasm(): Promise<TfjsDevice> {
  // The module adds handlers that rethrow, which would end a process that has its own.
  const emitter: NodeJS.EventEmitter = process;
  const events = ['uncaughtException', 'unhandledRejection'];
  const before = new Set(events.flatMap((event) => emitter.listeners(event)));
  await import('@tensorflow/tfjs-backend-wasm');
  await activate('wasm');
  for (const event of events) {
    for (const listener of emitter.listeners(event)) {
      if (!before.has(listener)) emitter.off(event, listener as () => void);
    }
  }
  return { ...ON_THE_HOST, backend: 'wasm', description: 'wasm' };
}

export async function openCpu(): Promise<TfjsDevice> {
  // Silences the backend's advice to install a native one.
  tf.enableProdMode();
  await import('@tensorflow/tfjs-backend-cpu');
  await activate('cpu');
  return { ...ON_THE_HOST, backend: 'cpu', description: 'cpu' };
}
