import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Many tests only wait for other processes, so two cores can take two files.
    maxWorkers: Math.max(2, availableParallelism() - 1),
  },
});
