import { openCuda } from './backends/cuda.js';
import { openCpu, openWasm } from './backends/host.js';
import { openWebGpu } from './backends/webgpu.js';
import type { Device } from './device.js';

const OPENERS = { cuda: openCuda, webgpu: openWebGpu, wasm: openWasm, cpu: openCpu };

const devices = new Map<string, Promise<Device>>();

/** Each backend starts once, and lasts as long as the process without keeping it alive. */
export function openDevice(backend: keyof typeof OPENERS): Promise<Device> {
  if (!devices.has(backend)) devices.set(backend, OPENERS[backend]());
  return devices.get(backend)!;
}
