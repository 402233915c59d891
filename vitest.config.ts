import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/setup.ts'],
    // Loading the dependencies afresh for each file would take longer than the tests do.
    isolate: false,
    testTimeout: 30_000,
    hookTimeout: 60_000,
    // Most tests wait on servers, so even a two-core machine gains from running several files at once.
    maxWorkers: 3,
  },
});
