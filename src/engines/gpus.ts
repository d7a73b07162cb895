/* Finds GPUs without loading tfjs, and without holding any: a worker's parent process only counts them. */
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { KakariError } from '../base/errors.js';
import { findBinding } from './tensor/tensorflow/binding.js';

/** Names the WebGPU adapter to use, by any part of its name. */
export const ADAPTER_VARIABLE = 'KAKARI_WEBGPU_ADAPTER';
export const NO_WEBGPU_PACKAGE = [
  'the optional package webgpu is not available',
  'Run "npm install webgpu"',
] as const;

const SWIFTSHADER_DRIVERS = ['/usr/lib/chromium', '/usr/lib64/chromium-browser', '/opt/google/chrome'].map(
  (folder) => `${folder}/vk_swiftshader_icd.json`,
);
const PROBE_TIMEOUT_MS = 20_000;

// Dawn lists its adapters only in the error for a name that matches none.
const LIST_ADAPTERS = `
  const { create } = await import(process.argv[1]);
  const ask = (name) => (globalThis[Symbol()] = create(['adapter=' + name])).requestAdapter({ powerPreference: 'high-performance' });
  const listing = await ask('\\t').then(() => '', (error) => error.message);
  const adapters = [];
  for (const [, name] of listing.matchAll(/name: '(.*)'/g)) adapters.push([name, (await ask(name))?.info.isFallbackAdapter ?? true]);
  console.log(JSON.stringify(adapters));`;

export interface Gpu {
  readonly name: string;
  /** In MiB, where it is known. */
  readonly memory?: number;
  /** Added to a process's environment, this leaves it that GPU alone. */
  readonly environment: Readonly<Record<string, string>>;
}

/** The GPUs that can each take a solver process. Software adapters never count. */
export function countGpus(): number {
  return usableGpus().length;
}

/** What to add to a child process's environment to pin it to a GPU, from 0 up to `countGpus()`. */
export function gpuEnvironment(index: number): Record<string, string> {
  return { ...usableGpus()[index]?.environment };
}

function usableGpus(): Gpu[] {
  const cuda = findBinding() ? cudaGpus() : [];
  return cuda.length > 0 ? cuda : webGpus();
}

/** The NVIDIA GPUs that this process may use. */
export function cudaGpus(): Gpu[] {
  const listed = outputOf('nvidia-smi', [
    '--query-gpu=index,uuid,name,memory.total',
    '--format=csv,noheader,nounits',
  ])
    .split('\n')
    .map((line) => line.trim().split(', '))
    .filter((fields) => fields.length >= 3);
  const allowed = process.env.CUDA_VISIBLE_DEVICES?.split(',') ?? listed.map(([, uuid]) => uuid);
  const gpus: Gpu[] = [];
  for (const id of allowed.map((text) => text.trim())) {
    const slice = id.startsWith('MIG-');
    const match = slice
      ? listed[0]
      : listed.find(([index, uuid]) => id === index || (id.startsWith('GPU-') && uuid.startsWith(id)));
    // CUDA ignores everything from the first id that it does not know, such as -1.
    if (!match) break;
    // A slice has only some of its card's memory.
    const memory = slice ? undefined : Number(match[3]) || undefined;
    // CUDA would number the cards by speed, and nvidia-smi numbers them by their place on the bus.
    const environment = {
      CUDA_VISIBLE_DEVICES: id,
      CUDA_DEVICE_ORDER: process.env.CUDA_DEVICE_ORDER ?? 'PCI_BUS_ID',
    };
    gpus.push({ name: match[2], memory, environment });
  }
  return gpus;
}

let adapters: [name: string, fallback: boolean][] | undefined;

/** The real GPUs that WebGPU offers, fastest first. Dawn picks by name, so identical cards count once. */
export function webGpus(): Gpu[] {
  adapters ??= mayHaveGpu() ? listAdapters() : [];
  const wanted = process.env[ADAPTER_VARIABLE] ?? '';
  const names = adapters.filter((adapter) => !isSoftware(...adapter)).map(([name]) => name);
  return [...new Set(names)]
    .filter((name) => name.includes(wanted))
    .map((name) => ({ name, environment: { [ADAPTER_VARIABLE]: name } }));
}

/** In a child process, because Dawn writes warnings straight to stderr and a bad driver can crash it. */
export function listAdapters(): [name: string, fallback: boolean][] {
  const path = resolve('webgpu');
  if (!path) return [];
  const output = outputOf(process.execPath, [
    '--input-type=module',
    '-e',
    LIST_ADAPTERS,
    pathToFileURL(path).href,
  ]);
  return JSON.parse(output.match(/^\[(\[.*\])?\]$/m)?.[0] ?? '[]');
}

export function isSoftware(name: string, fallback: boolean): boolean {
  return fallback || /swiftshader|llvmpipe|lavapipe|basic.render/i.test(name);
}

export function noWebGpuAdapter(): KakariError {
  if (!resolve('webgpu')) return new KakariError(...NO_WEBGPU_PACKAGE);
  const software = findSwiftShader();
  return new KakariError(
    'WebGPU finds no GPU',
    `Install the GPU's driver${process.platform === 'linux' ? ' and the Vulkan loader (libvulkan1)' : ''}` +
      (software ? `; or, to check the backend slowly without a GPU, set VK_ICD_FILENAMES=${software}` : ''),
  );
}

/** The Vulkan driver file of Chromium's software GPU, if there is one. */
export function findSwiftShader(): string | undefined {
  return SWIFTSHADER_DRIVERS.find((path) => existsSync(path));
}

/** On Linux a GPU has a device file: DRM's, NVIDIA's or WSL's. Without one there is nothing to ask. */
function mayHaveGpu(): boolean {
  if (process.platform !== 'linux') return true;
  if (existsSync('/dev/nvidiactl') || existsSync('/dev/dxg')) return true;
  return existsSync('/dev/dri') && readdirSync('/dev/dri').some((name) => name.startsWith('renderD'));
}

function resolve(name: string): string | undefined {
  try {
    return createRequire(import.meta.url).resolve(name);
  } catch {
    return undefined;
  }
}

/** Empty if the command is missing or fails. */
function outputOf(command: string, args: string[]): string {
  const { status, stdout } = spawnSync(command, args, { encoding: 'utf8', timeout: PROBE_TIMEOUT_MS });
  return status === 0 ? stdout : '';
}
