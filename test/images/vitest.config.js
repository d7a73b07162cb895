import { defineConfig } from 'vitest/config';

const BUILD_MS = 3_600_000;

export default defineConfig({
  test: { include: ['test/images/*.test.ts'], testTimeout: BUILD_MS, hookTimeout: BUILD_MS },
});
