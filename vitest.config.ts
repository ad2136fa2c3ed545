import { defineConfig } from 'vitest/config';

const shared = {
  setupFiles: ['test/support/own-folders.ts'],
  // No test is timed: the limits only end a hang.
  testTimeout: 120_000,
  hookTimeout: 120_000,
};

// Its card runs faster than real time, and so need not be alone.
const STAND_IN = 'test/sound/stand-in.test.ts';

export default defineConfig({
  test: {
    projects: [
      // The library keeps no state between calls, so its modules are loaded once for each worker.
      {
        test: {
          name: 'library',
          include: ['test/{library,conformance,programs}/**/*.test.ts', STAND_IN],
          isolate: false,
          maxWorkers: '100%',
          ...shared,
        },
      },
      // Sound runs in real time, so these have the machine to themselves.
      {
        test: {
          name: 'sound',
          include: ['test/sound/*.test.ts'],
          exclude: [STAND_IN],
          fileParallelism: false,
          sequence: { groupOrder: 1 },
          ...shared,
        },
      },
    ],
  },
});
