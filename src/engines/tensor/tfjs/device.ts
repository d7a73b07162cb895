/* A tfjs backend as a device. */
import * as tf from '@tensorflow/tfjs-core';
import type { DeviceMatrix } from '../../engine.js';
import type { Device } from '../device.js';
import type { Method } from './steps.js';

export interface TfjsDevice extends Device {
  /** The name under which tfjs knows the backend. */
  readonly backend: string;
  readonly method: Method;
  /** For a backend that does not throw its errors: runs `work`, then throws them. */
  guard?<T>(work: () => Promise<T>): Promise<T>;
  /** For a backend that pools the memory of disposed tensors: gives it back. */
  trim?(): void;
}

let queue: Promise<unknown> = Promise.resolve();

/** tfjs has one active backend in a process, so work on devices takes turns. */
export function onDevice<T>(device: TfjsDevice, work: () => Promise<T>): Promise<T> {
  const result = queue.then(async () => {
    if (tf.getBackend() !== device.backend) await activate(device.backend);
    return device.guard ? device.guard(work) : work();
  });
  queue = result.catch(() => undefined);
  return result;
}

export function keepMatrix(this: TfjsDevice, values: Float32Array, columns: number): DeviceMatrix {
  // A copy, since WebGPU takes no shared memory.
  const rowsOf = (floats: Float32Array): tf.Tensor2D =>
    tf.tensor2d(floats.slice(), [floats.length / columns, columns]);
  let kept: tf.Tensor2D | undefined;
  return {
    apply: (input) =>
      onDevice(this, async () => {
        kept ??= tf.tidy(() => tf.transpose(rowsOf(values)));
        const product = tf.tidy(() => tf.matMul(rowsOf(input), kept!));
        return product.data<'float32'>().finally(() => product.dispose());
      }),
    free: () => kept?.dispose(),
  };
}

export async function activate(backend: string): Promise<void> {
  if (!(await tf.setBackend(backend))) throw new Error(`tfjs could not start its ${backend} backend`);
}
