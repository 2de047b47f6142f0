import { defineConfig } from 'vitest/config';

export default defineConfig({
  // Many tests spend their time waiting for a command or a browser, so no core is held back.
  test: { include: ['test/**/*.test.ts'], maxWorkers: '100%', testTimeout: 120_000, hookTimeout: 120_000 },
});
