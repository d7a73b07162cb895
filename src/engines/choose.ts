import { KakariError, messageOf } from '../base/errors.js';
import type { Engine } from './engine.js';
import { cudaGpus, missingCudaBinding, noWebGpuAdapter, webGpus } from './gpus.js';
import { selfCheck } from './self-check.js';
import { simdEngine } from './simd/engine.js';

export { countGpus, gpuEnvironment } from './gpus.js';

export const ENGINES = ['auto', 'simd', 'tensor'] as const;
export const BACKENDS = ['cuda', 'webgpu', 'wasm', 'cpu'] as const;

export interface EngineOptions {
  /** Default `auto`: a real GPU if there is one, else the SIMD engine. */
  readonly engine?: (typeof ENGINES)[number];
  /** The tensor engine's backend. Naming one implies the tensor engine. */
  readonly backend?: (typeof BACKENDS)[number];
  /** The SIMD engine's threads. Default: one for each core. */
  readonly threads?: number;
  /** The tensor engine's budget for its working tensors, in MiB. */
  readonly deviceMemory?: number;
}

export interface EngineChoice {
  readonly engine: Engine;
  /** Why this engine, as a phrase: `no GPU found`. */
  readonly reason: string;
  /** Whether it runs on a real GPU. */
  readonly gpu: boolean;
}

type Backend = (typeof BACKENDS)[number];

/** The engine has passed its self-check. tfjs is loaded only when there is a use for it. */
export async function chooseEngine(options: EngineOptions): Promise<EngineChoice> {
  const { engine = 'auto', backend, deviceMemory } = options;
  if (!ENGINES.includes(engine))
    throw new KakariError(`there is no engine ${engine}`, `Use one of ${ENGINES.join(', ')}`);
  if (backend && !BACKENDS.includes(backend))
    throw new KakariError(`there is no backend ${backend}`, `Use one of ${BACKENDS.join(', ')}`);
  if (deviceMemory !== undefined && !(deviceMemory >= 1)) {
    throw new KakariError(`a device memory of ${deviceMemory} MiB is too small`, 'Give 1 or more');
  }
  if (engine === 'simd') {
    if (!backend) return simd(options, 'as asked');
    throw new KakariError(
      `the SIMD engine has no backend, but ${backend} was named`,
      'Drop --backend or --engine',
    );
  }
  if (backend) return tensor(backend, options, 'as asked');

  const faults: string[] = [];
  for (const candidate of gpuBackends()) {
    try {
      const choice = await tensor(candidate, options, 'found a GPU');
      if (choice.gpu) return faults.length > 0 ? { ...choice, reason: `found a GPU; ${faults[0]}` } : choice;
    } catch (error) {
      faults.push(`${candidate}: ${messageOf(error).replace(/\.$/, '')}`);
    }
  }
  if (engine === 'auto')
    return simd(options, faults.length > 0 ? `no usable GPU; ${faults.join('; ')}` : 'no GPU found');

  const causes =
    faults.length > 0
      ? faults
      : [
          `cuda: ${missingCudaBinding()?.message ?? '"nvidia-smi" lists no GPU.'}`,
          `webgpu: ${noWebGpuAdapter().message}`,
        ];
  throw new KakariError(
    `the tensor engine has no GPU to run on.\n  ${causes.join('\n  ')}\n` +
      'Use --engine simd, or --backend wasm to check the tensor engine on the processor',
  );
}

/** The backends that have a real GPU, best first. Each is looked for only when the one before has failed. */
function* gpuBackends(): Generator<Backend> {
  if (!missingCudaBinding() && cudaGpus().length > 0) yield 'cuda';
  if (webGpus().length > 0) yield 'webgpu';
}

async function simd({ threads }: EngineOptions, reason: string): Promise<EngineChoice> {
  const engine = simdEngine(threads);
  await selfCheck(engine);
  return { engine, reason, gpu: false };
}

async function tensor(
  backend: Backend,
  { deviceMemory }: EngineOptions,
  reason: string,
): Promise<EngineChoice> {
  const { openDevice } = await import('./tensor/backends.js');
  const { tensorEngine } = await import('./tensor/engine.js');
  const device = await openDevice(backend);
  const engine = tensorEngine(device, deviceMemory);
  await selfCheck(engine);
  return { engine, reason, gpu: device.gpu };
}
