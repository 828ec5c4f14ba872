import { availableParallelism } from 'node:os';
import { configDefaults, defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

const REALTIME = '**/*.realtime.test.ts';
const cores = availableParallelism();

/** Vitest starts the longest files first once it has timed them. On a fresh machine it needs telling. */
const LONGEST =
  /\/(install|encoders|codecs|recordings|examples|readers|faults-(threads|disk|kill|sound\.realtime))\.test\.ts$/;

class LongestFirst extends BaseSequencer {
  async sort(files) {
    const rank = ({ moduleId }) => Number(!LONGEST.test(moduleId));
    return (await super.sort(files)).toSorted((a, b) => rank(a) - rank(b));
  }
}

/** A suite is two groups of files, one after the other. */
function suite(name, folders, groupOrder, workersPerCore) {
  const under = (pattern) => `test/${folders}/${pattern}`;
  return [
    // These spend half their time waiting for a recording, so more workers than cores pays.
    {
      name,
      include: [under('**/*.test.ts')],
      exclude: [...configDefaults.exclude, REALTIME],
      maxWorkers: Math.min(workersPerCore * cores, 16),
      sequence: { groupOrder },
    },
    // These measure milliseconds or count dropped frames, so they must leave the cores partly idle.
    {
      name: `${name}-realtime`,
      include: [under(REALTIME)],
      maxWorkers: cores + 1,
      sequence: { groupOrder: groupOrder + 1 },
    },
  ].map((test) => ({ extends: true, test }));
}

/** Run by hand, with scripts/test-wine. The tests share one Wine prefix, so they take turns. */
const wine = {
  extends: true,
  test: {
    name: 'wine',
    include: ['test/wine/*.test.ts'],
    globalSetup: 'test/wine/make-prefix.js',
    maxWorkers: 1,
    sequence: { groupOrder: 5 },
  },
};

export default defineConfig({
  test: {
    sequence: { sequencer: LongestFirst },
    // Starting a process for each file would cost a tenth of the suites' time.
    isolate: false,
    setupFiles: ['test/support/setup.js'],
    // These only end a test that hangs.
    testTimeout: 240_000,
    hookTimeout: 120_000,
    projects: [...suite('quick', '!(long|wine)', 1, 3), ...suite('long', 'long', 3, 2), wine],
  },
});
