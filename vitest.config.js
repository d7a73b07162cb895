import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { BINDING_FOLDER, PRELOAD } from './scripts/tensorflow.js';

/** These load TensorFlow in their own process. The others leave that to the command, as users do. */
const ON_TENSORFLOW = [
  'test/engines/tensor.test.ts',
  'test/engines/tensor-descent.test.ts',
  'test/engines/tensorflow.test.ts',
];

// With no keys, AWS's client would ask the network's instance-metadata address for some.
const env = { AWS_EC2_METADATA_DISABLED: 'true', KAKARI_TENSORFLOW: BINDING_FOLDER };
const project = (test) => ({ test: { env, testTimeout: 240_000, hookTimeout: 240_000, ...test } });

export default defineConfig({
  test: {
    projects: [
      project({ name: 'kakari', include: ['test/**/*.test.ts'], exclude: [...ON_TENSORFLOW, 'test/images'] }),
      project({ name: 'tensorflow', include: ON_TENSORFLOW, env: { ...env, LD_PRELOAD: PRELOAD } }),
    ],
    // Many tests only wait for other processes, so two cores can take two files.
    maxWorkers: Math.max(2, availableParallelism() - 1),
  },
});
