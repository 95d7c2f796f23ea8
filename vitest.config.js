import { defineConfig } from 'vitest/config';

// Generous, since a timeout here only catches a hang. Speed is the benchmark's business.
const timeouts = { testTimeout: 120_000, hookTimeout: 120_000 };
const setupFiles = ['test/support/setup.js'];

export default defineConfig({
  test: {
    // The servers take much of two cores. Without them, many tests only wait, and `npm test` runs three at once.
    maxWorkers: 2,
    coverage: { include: ['src/**/*.ts'], reporter: ['text', 'text-summary'] },
    projects: [
      {
        test: {
          name: 'unit',
          include: ['test/**/*.test.js'],
          exclude: ['test/{servers,slow,package}/**'],
          setupFiles,
          ...timeouts,
        },
      },
      { test: { name: 'slow', include: ['test/slow/*.test.js'], setupFiles, ...timeouts } },
      { test: { name: 'package', include: ['test/package/*.test.js'], setupFiles, testTimeout: 300_000 } },
      {
        test: {
          name: 'servers',
          include: ['test/servers/*.test.js'],
          globalSetup: 'test/servers/global-setup.js',
          setupFiles,
          ...timeouts,
        },
      },
    ],
  },
});
