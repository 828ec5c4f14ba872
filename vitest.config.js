import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/setup.js'],
    // Recordings run in real time, and would take the cores from each other.
    fileParallelism: false,
    retry: 1,
    testTimeout: 90_000,
    hookTimeout: 60_000,
  },
});
