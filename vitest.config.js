import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // With no keys, AWS's client would ask the network's instance-metadata address for some.
    env: { AWS_EC2_METADATA_DISABLED: 'true' },
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Many tests only wait for other processes, so two cores can take two files.
    maxWorkers: Math.max(2, availableParallelism() - 1),
  },
});
