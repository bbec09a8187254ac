import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  resolve: { alias: { 'cyclesmith/runtime': fileURLToPath(new URL('runtime/index.ts', import.meta.url)) } },
  test: {
    globalSetup: 'test/support/build.ts',
    setupFiles: 'test/support/verify.ts',
    runner: 'test/support/runner.ts',
    include: ['test/**/*.test.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
