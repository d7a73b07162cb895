/* Starts tfjs's WebGPU backend on Dawn, and turns the device's silent errors into thrown ones. */
import type { WebGPUBackend } from '@tensorflow/tfjs-backend-webgpu';
import * as tf from '@tensorflow/tfjs-core';
import { KakariError, messageOf } from '../../../base/errors.js';
import { ADAPTER_VARIABLE, NO_WEBGPU_PACKAGE, isSoftware, noWebGpuAdapter, webGpus } from '../../gpus.js';
import { MIB, isOutOfMemory } from '../device.js';
import { activate, keepMatrix, type TfjsDevice } from '../tfjs/device.js';
import { MOST_LANES, fused, registerFusedKernels } from '../tfjs/fused.js';
import { openWorkspace } from '../tfjs/workspace.js';

/** Dawn shuts down, with its devices, when this is collected. */
const instances: GPU[] = [];

export async function openWebGpu(): Promise<TfjsDevice> {
  const { create, globals } = await import('webgpu').catch((error: unknown) => {
    const [cause, remedy] = NO_WEBGPU_PACKAGE;
    throw new KakariError(`${cause} (${messageOf(error).split('\n')[0]})`, remedy);
  });
  Object.assign(globalThis, globals);
  const name = process.env[ADAPTER_VARIABLE] || webGpus()[0]?.name;
  const gpu = create(name ? [`adapter=${name}`] : []);
  instances.push(gpu);
  const adapter = await requestAdapter(gpu, name);
  const { maxBufferSize, maxStorageBufferBindingSize } = adapter.limits;
  const device = await adapter.requestDevice({
    requiredLimits: { maxBufferSize, maxStorageBufferBindingSize },
    // For tf.profile.
    requiredFeatures: adapter.features.has('timestamp-query') ? ['timestamp-query'] : [],
  });
  const backend = await startBackend(gpu, device, adapter.info);

  const shown = name ?? (adapter.info.architecture || adapter.info.device);
  const software = isSoftware(adapter.info.device, adapter.info.isFallbackAdapter);
  return {
    backend: 'webgpu',
    description: `webgpu on ${shown}${software ? ', a software adapter' : ''}`,
    gpu: !software,
    method: fused,
    open: openWorkspace,
    matrix: keepMatrix,
    blockSize: software ? 256 : MOST_LANES,
    defaultBudget: 1024 * MIB,
    largestTensor: Math.min(maxBufferSize, maxStorageBufferBindingSize),
    guard: (work) => catchDeviceErrors(backend, work),
    trim: () => emptyPool(backend),
  };
}

async function requestAdapter(gpu: GPU, name?: string): Promise<GPUAdapter> {
  let adapter: GPUAdapter | null;
  try {
    adapter = await gpu.requestAdapter({ powerPreference: 'high-performance' });
  } catch (error) {
    const found = [...messageOf(error).matchAll(/name: ('.*')/g)].map((match) => match[1]);
    throw new KakariError(
      `WebGPU has no adapter named '${name}'`,
      `Set ${ADAPTER_VARIABLE} to one of ${found.join(', ')}`,
    );
  }
  if (!adapter) throw noWebGpuAdapter();
  return adapter;
}

/** tfjs's own factory would choose the adapter itself, so the backend is made here. */
async function startBackend(gpu: GPU, device: GPUDevice, info: GPUAdapterInfo): Promise<WebGPUBackend> {
  const { WebGPUBackend } = await import('@tensorflow/tfjs-backend-webgpu');
  // Only the constructor looks for navigator.gpu. Left in place, it would pass Node off as a browser.
  const original = Object.getOwnPropertyDescriptor(globalThis, 'navigator');
  Object.defineProperty(globalThis, 'navigator', { value: { gpu }, configurable: true });
  const backend = new WebGPUBackend(device, info);
  if (original) Object.defineProperty(globalThis, 'navigator', original);
  else Reflect.deleteProperty(globalThis, 'navigator');

  if (tf.findBackendFactory('webgpu')) tf.removeBackend('webgpu');
  tf.registerBackend('webgpu', () => backend);
  // Small operations would otherwise run on the host, and their results would have to be sent again.
  tf.env().set('WEBGPU_CPU_FORWARD', false);
  registerFusedKernels();
  await activate('webgpu');
  return backend;
}

/** A shader or a buffer that fails only prints a message, and its result is zeros. */
async function catchDeviceErrors<T>(backend: WebGPUBackend, work: () => Promise<T>): Promise<T> {
  const { device } = backend;
  const filters = ['validation', 'internal', 'out-of-memory'] as const;
  for (const filter of filters) device.pushErrorScope(filter);
  const [outcome] = await Promise.allSettled([work()]);
  // Work that threw has left commands behind, whose errors belong in these scopes.
  flush(backend);
  const [memory, internal, validation] = await Promise.all(filters.map(() => device.popErrorScope()));
  // A buffer that could not be made also fails validation wherever it is used.
  if (memory) throw new Error(`out of memory: ${memory.message}`);
  if (outcome.status === 'rejected' && isOutOfMemory(outcome.reason)) throw outcome.reason;
  const fault = internal ?? validation;
  if (!fault && outcome.status === 'fulfilled') return outcome.value;
  const message = fault?.message ?? messageOf((outcome as PromiseRejectedResult).reason);
  throw new KakariError(
    `the WebGPU device failed (${message.split('\n')[0]})`,
    'Update the graphics driver, or use --engine simd',
  );
}

function flush(backend: WebGPUBackend): void {
  if (!(backend as unknown as { commandEncoder: unknown }).commandEncoder) return;
  backend.endComputePassEncoder();
  backend.submitQueue();
}

/** tfjs keeps every buffer it has ever made, failed ones too, and has no call to free only the idle ones. */
function emptyPool({ bufferManager }: WebGPUBackend): void {
  const pool = bufferManager as unknown as { freeBuffers: Map<string, GPUBuffer[]>; numFreeBuffers: number };
  for (const buffers of pool.freeBuffers.values()) {
    for (const buffer of buffers.splice(0)) {
      bufferManager.numBytesAllocated -= buffer.size;
      buffer.destroy();
    }
  }
  pool.numFreeBuffers = 0;
}
