import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    testTimeout: 30_000,
    hookTimeout: 60_000,
    // Most tests wait on servers, so even a two-core machine gains from running several files at once.
    maxWorkers: 3,
  },
});
