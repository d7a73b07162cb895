import { createRequire } from 'node:module';
import util from 'node:util';
import { isMainThread } from 'node:worker_threads';
import * as tf from '@tensorflow/tfjs-core';
import { KakariError, messageOf } from '../../../base/errors.js';
import { CUDA_BINDING, cudaGpus, missingCudaBinding } from '../../gpus.js';
import { MIB, activate, type Device } from '../device.js';
import { operations } from '../operations.js';

/** TensorFlow reads these once, as it loads. */
function configure(): void {
  // Otherwise it takes all of the GPU's memory at once.
  process.env.TF_FORCE_GPU_ALLOW_GROWTH ??= 'true';
  process.env.TF_CPP_MIN_LOG_LEVEL ??= '2';
  // From Ampere on, matMul would round kernel values and α to 10 bits.
  process.env.NVIDIA_TF32_OVERRIDE = '0';
  // It computes on one GPU, but would claim memory on all.
  const [first] = cudaGpus();
  if (first) Object.assign(process.env, first.environment);
}

/** The binding calls two functions that Node 23 removed. */
function restoreUtil(): void {
  const legacy = util as unknown as Record<string, unknown>;
  legacy.isNullOrUndefined ??= (value: unknown): boolean => value === null || value === undefined;
  legacy.isArray ??= Array.isArray;
}

export async function openCuda(): Promise<Device> {
  const missing = missingCudaBinding();
  if (missing) throw missing;
  if (!isMainThread) {
    throw new KakariError(`${CUDA_BINDING} cannot be shared by threads`, 'Train in a child process');
  }
  configure();
  restoreUtil();
  try {
    createRequire(import.meta.url)(CUDA_BINDING);
    await activate('tensorflow');
  } catch (error) {
    throw new KakariError(
      `${CUDA_BINDING} is installed but does not load (${messageOf(error).split('\n')[0].trim()})`,
      `Run "npm rebuild ${CUDA_BINDING}", which downloads TensorFlow`,
    );
  }
  // With no GPU, or the wrong CUDA, TensorFlow falls back to the processor without a word.
  const [gpu] = cudaGpus();
  if (!(tf.backend() as { isUsingGpuDevice?: boolean }).isUsingGpuDevice) {
    throw gpu
      ? new KakariError(
          `TensorFlow cannot use the ${gpu.name}`,
          'Install CUDA 11.2 and cuDNN 8 (CUDA 12 alone does not do), or use --backend webgpu',
        )
      : new KakariError('TensorFlow finds no NVIDIA GPU', 'Check that "nvidia-smi" lists one');
  }
  return {
    backend: 'tensorflow',
    description: `cuda on ${gpu?.name ?? 'a GPU'}`,
    gpu: true,
    method: operations,
    blockSize: 2048,
    defaultBudget: 2048 * MIB,
    // Some of TensorFlow's GPU kernels count elements in 32 bits.
    largestTensor: 4096 * MIB,
  };
}
