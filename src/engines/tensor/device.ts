import * as tf from '@tensorflow/tfjs-core';
import { messageOf } from '../../base/errors.js';
import type { Method } from './steps.js';

export const MIB = 2 ** 20;

/** A tfjs backend, ready for use. */
export interface Device {
  /** The name under which tfjs knows the backend. */
  readonly backend: string;
  /** For people: `webgpu on Apple M1`. */
  readonly description: string;
  /** False when a processor does the work, even if through a graphics driver. */
  readonly gpu: boolean;
  readonly method: Method;
  /** The most examples in a block. */
  readonly blockSize: number;
  /** The memory budget in bytes, when the user gives none. */
  readonly defaultBudget: number;
  /** The most bytes that one tensor can hold. */
  readonly largestTensor: number;
  /** For a backend that does not throw its errors: runs `work`, then throws them. */
  guard?<T>(work: () => Promise<T>): Promise<T>;
  /** For a backend that pools the memory of disposed tensors: gives it back. */
  trim?(): void;
}

let queue: Promise<unknown> = Promise.resolve();

/** tfjs has one active backend in a process, so work on devices takes turns. */
export function onDevice<T>(device: Device, work: () => Promise<T>): Promise<T> {
  const result = queue.then(async () => {
    if (tf.getBackend() !== device.backend) await activate(device.backend);
    return device.guard ? device.guard(work) : work();
  });
  queue = result.catch(() => undefined);
  return result;
}

export async function activate(backend: string): Promise<void> {
  if (!(await tf.setBackend(backend))) throw new Error(`tfjs could not start its ${backend} backend`);
}

/** No backend has a type for this error, so it is known by its words. */
export function isOutOfMemory(error: unknown): boolean {
  return /\bOOM\b|out of memory|resource.?exhausted|allocation failed|failed to allocate/i.test(
    messageOf(error),
  );
}
