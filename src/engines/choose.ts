/* Chooses the engine from the user's options and the machine's GPUs. */
import { KakariError, messageOf } from '../base/errors.js';
import type { Engine } from './engine.js';
import { cudaGpus, noWebGpuAdapter, webGpus } from './gpus.js';
import { selfCheck } from './self-check.js';
import { simdEngine } from './simd/engine.js';
import { openDevice } from './tensor/backends.js';
import { tensorEngine } from './tensor/engine.js';
import { PreloadError, findBinding, missingBinding } from './tensor/tensorflow/binding.js';
import { quickerOf } from './trial.js';

export { countGpus, gpuEnvironment } from './gpus.js';

export const ENGINES = ['auto', 'simd', 'tensor'] as const;
export const BACKENDS = ['cuda', 'tensorflow', 'webgpu', 'wasm', 'cpu'] as const;

export interface EngineOptions {
  /** Default `auto`: a real GPU where a trial shows it to be the quicker, else the SIMD engine. */
  readonly engine?: (typeof ENGINES)[number];
  /** The tensor engine's backend. Naming one implies the tensor engine. */
  readonly backend?: (typeof BACKENDS)[number];
  /** The threads of the SIMD engine, or of TensorFlow on the processor. Default: one for each core. */
  readonly threads?: number;
  /** The tensor engine's budget for its working tensors, in MiB. */
  readonly deviceMemory?: number;
  /** With `auto` and a GPU, called for each problem with what its trial measured. */
  onTrial?(outcome: string): void;
}

export interface EngineChoice {
  readonly engine: Engine;
  /** Why this engine, as a phrase: `no GPU found`. */
  readonly reason: string;
  /** Whether it has a real GPU. */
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
      if (!choice.gpu) continue;
      const reason = [choice.reason, ...faults].join('; ');
      if (engine === 'tensor') return { ...choice, reason };
      const other = await simd(options, reason);
      return {
        engine: quickerOf(choice.engine, other.engine, options.onTrial),
        reason: `${reason}; a trial on each problem decides`,
        gpu: true,
      };
    } catch (error) {
      // The GPU has not been tried yet, and the command can start again with what it needs.
      if (error instanceof PreloadError) throw error;
      faults.push(`${candidate}: ${messageOf(error).replace(/\.$/, '')}`);
    }
  }
  if (engine === 'auto')
    return simd(options, faults.length > 0 ? `no usable GPU; ${faults.join('; ')}` : 'no GPU found');

  const causes =
    faults.length > 0
      ? faults
      : [
          `cuda: ${findBinding() ? '"nvidia-smi" lists no GPU.' : missingBinding().message}`,
          `webgpu: ${noWebGpuAdapter().message}`,
        ];
  throw new KakariError(
    `the tensor engine has no GPU to run on.\n  ${causes.join('\n  ')}\n` +
      'Use --engine simd, or --backend tensorflow or wasm to check the tensor engine on the processor',
  );
}

/** The backends that have a real GPU, best first. Each is looked for only when the one before has failed. */
function* gpuBackends(): Generator<Backend> {
  if (findBinding() && cudaGpus().length > 0) yield 'cuda';
  if (webGpus().length > 0) yield 'webgpu';
}

async function simd({ threads }: EngineOptions, reason: string): Promise<EngineChoice> {
  const engine = simdEngine(threads);
  await selfCheck(engine);
  return { engine, reason, gpu: false };
}

async function tensor(
  backend: Backend,
  { deviceMemory, threads }: EngineOptions,
  reason: string,
): Promise<EngineChoice> {
  const device = await openDevice(backend, threads);
  const engine = tensorEngine(device, deviceMemory);
  await selfCheck(engine);
  return { engine, reason, gpu: device.gpu };
}
