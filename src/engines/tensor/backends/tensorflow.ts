/* Loads TensorFlow: `tensorflow` on whatever device it has, and `cuda` only on a GPU. */
import { createRequire } from 'node:module';
import { isMainThread } from 'node:worker_threads';
import { KakariError, messageOf } from '../../../base/errors.js';
import { cudaGpus } from '../../gpus.js';
import { MIB, type Device } from '../device.js';
import { PreloadError, bindingEnvironment, findBinding, missingBinding } from '../tensorflow/binding.js';
import { mergeParts } from '../tensorflow/merge-parts.js';
import { planMemory } from '../tensorflow/plan.js';
import { Runtime, TYPES, type Binding, type Tensor } from '../tensorflow/runtime.js';
import { TensorFlowWorkspace } from '../tensorflow/workspace.js';

export interface TensorFlowDevice extends Device {
  readonly binding: Binding;
}

/** `threads` is for the processor, and counts only the first time. */
export function openTensorFlow(threads?: number): TensorFlowDevice {
  const binding = loadBinding(threads);
  const gpu = binding.isUsingGpuDevice();
  const [card] = gpu ? cudaGpus() : [];
  return {
    binding,
    description: `tensorflow ${binding.TF_Version} on ${gpu ? (card?.name ?? 'a GPU') : 'the processor'}`,
    gpu,
    // Wider blocks start fewer operations, but the update grows with the square of the width.
    blockSize: gpu ? 1024 : 576,
    defaultBudget: (gpu ? (card?.memory ?? 4096) / 2 : 1024) * MIB,
    // Some of TensorFlow's GPU kernels count elements in 32 bits.
    largestTensor: 4096 * MIB,
    matrix(values, columns) {
      const runtime = new Runtime(this.binding);
      const rowsOf = (floats: Float32Array): Tensor =>
        runtime.floats(floats, [floats.length / columns, columns]);
      const T = TYPES.float32;
      const kept = runtime.scope(() =>
        runtime.keep(runtime.run('Transpose', [rowsOf(values), runtime.host([1, 0])], { T })),
      );
      return {
        apply: async (input) =>
          runtime.scope(() => runtime.read(runtime.run('MatMul', [rowsOf(input), kept], { T }))),
        free: () => runtime.free(kept),
      };
    },
    open(problem, coefficients, budget) {
      const merged = { ...problem, examples: mergeParts(problem.examples) };
      const plan = planMemory(this, merged.examples, budget);
      return new TensorFlowWorkspace(new Runtime(this.binding), merged, coefficients, plan);
    },
  };
}

export function openCuda(): TensorFlowDevice {
  const device = openTensorFlow();
  if (device.gpu) return { ...device, description: `cuda, ${device.description}` };
  // With no GPU, or the wrong CUDA, TensorFlow falls back to the processor without a word.
  const [card] = cudaGpus();
  if (!card) {
    throw new KakariError(
      'TensorFlow finds no NVIDIA GPU',
      'Check that "nvidia-smi" lists one; --backend tensorflow runs the same steps on the processor',
    );
  }
  throw new KakariError(
    `TensorFlow ${device.binding.TF_Version} cannot use the ${card.name}`,
    'Install CUDA 12 and cuDNN 9 and run "kakari build-binding", or use --backend webgpu',
  );
}

function loadBinding(threads?: number): Binding {
  const path = findBinding();
  if (!path) throw missingBinding();
  if (!isMainThread)
    throw new KakariError('TensorFlow cannot be shared by threads', 'Train in a child process');
  configure(threads);
  try {
    return createRequire(import.meta.url)(path);
  } catch (error) {
    const { LD_PRELOAD } = bindingEnvironment();
    if (LD_PRELOAD) throw new PreloadError(LD_PRELOAD);
    const cause = messageOf(error).split('\n')[0].trim();
    throw new KakariError(`the TensorFlow binding does not load (${cause})`, 'Run "kakari build-binding"');
  }
}

/** TensorFlow reads these once, as it loads. */
function configure(threads?: number): void {
  const { env } = process;
  env.TF_CPP_MIN_LOG_LEVEL ??= '2';
  // Otherwise it takes all of the GPU's memory at once.
  env.TF_FORCE_GPU_ALLOW_GROWTH ??= 'true';
  // From Ampere on, MatMul would round kernel values and α to 10 bits.
  env.NVIDIA_TF32_OVERRIDE = '0';
  // The C library's allocator would hand large tensors back to the system, and fault their pages in again.
  env.TF_CPU_ALLOCATOR_USE_BFC ??= 'true';
  if (threads) env.TF_NUM_INTRAOP_THREADS ??= String(threads);
  // It computes on one GPU, but would claim memory on all.
  Object.assign(env, cudaGpus()[0]?.environment);
}
