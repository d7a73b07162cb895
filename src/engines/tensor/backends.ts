/* The tensor engine's backends, each loaded when it is first used. */
import type { Device } from './device.js';

const OPENERS = {
  cuda: async () => (await import('./backends/tensorflow.js')).openCuda(),
  tensorflow: async (threads?: number) => (await import('./backends/tensorflow.js')).openTensorFlow(threads),
  webgpu: async () => (await import('./backends/webgpu.js')).openWebGpu(),
  wasm: async () => (await import('./backends/host.js')).openWasm(),
  cpu: async () => (await import('./backends/host.js')).openCpu(),
};

const devices = new Map<string, Promise<Device>>();

/** Each backend starts once, and lasts as long as the process without keeping it alive. */
export function openDevice(backend: keyof typeof OPENERS, threads?: number): Promise<Device> {
  if (!devices.has(backend)) devices.set(backend, OPENERS[backend](threads));
  return devices.get(backend)!;
}
