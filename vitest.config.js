import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { BINDING_FOLDER, PRELOAD } from './scripts/tensorflow.js';

/** These load TensorFlow in their own process. The others leave that to the command, as users do. */
const ON_TENSORFLOW = ['test/engines/tensor.test.ts', 'test/engines/tensorflow.test.ts'];

export default defineConfig({
  test: {
    projects: [
      { extends: true, test: { name: 'kakari', include: ['test/**/*.test.ts'], exclude: ON_TENSORFLOW } },
      { extends: true, test: { name: 'tensorflow', include: ON_TENSORFLOW, env: { LD_PRELOAD: PRELOAD } } },
    ],
    // With no keys, AWS's client would ask the network's instance-metadata address for some.
    env: { AWS_EC2_METADATA_DISABLED: 'true', KAKARI_TENSORFLOW: BINDING_FOLDER },
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Many tests only wait for other processes, so two cores can take two files.
    maxWorkers: Math.max(2, availableParallelism() - 1),
  },
});
