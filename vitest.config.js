import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

/** These files are short to read and long to run, so left to the usual order they would end the run on one core. */
const LONGEST = /(playground|package|examples|release|layout)\.test\.ts$/;

class LongestFirst extends BaseSequencer {
  async sort(files) {
    const isLong = ({ moduleId }) => Number(LONGEST.test(moduleId));
    return (await super.sort(files)).sort((a, b) => isLong(b) - isLong(a));
  }
}

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Many tests spend their time waiting for a command or a browser, so no core is held back.
    maxWorkers: '100%',
    // No test replaces a module, and loading and warming the source for each file takes minutes in all.
    isolate: false,
    // Node reads extra certificates at every start, which adds a fifth to a short command. Only installing needs them.
    env: { NODE_EXTRA_CA_CERTS: '', REGISTRY_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS ?? '' },
    sequence: { sequencer: LongestFirst },
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
