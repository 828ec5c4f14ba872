import type {
  Browser,
  BrowserContext,
  Fixtures,
  PlaywrightTestArgs,
  PlaywrightWorkerArgs,
} from '@playwright/test';
import { EncoderProcess } from './encoder-process.js';
import { followCalls } from './page-calls.js';
import { listenForInput } from './page-input.js';
import { TestFilm } from './test-film.js';

/** Closing a film may take an encode, which must not count against the test's own time. 0 is no limit. */
const OWN_TIME = { scope: 'test', timeout: 0, box: true } as const;

/** What outlasts a test. A worker runs one test at a time. */
const worker: { encoder?: EncoderProcess; film?: TestFilm; shared: Set<BrowserContext> } = {
  shared: new Set(),
};

/** Playwright's own `context` and `page` come from `newContext` too. */
function watchNewContexts(browser: Browser): void {
  const newContext = browser.newContext.bind(browser);
  browser.newContext = async (options) => {
    const context = await newContext(options);
    if (worker.film) await worker.film.watch(context);
    else {
      worker.shared.add(context.on('close', () => worker.shared.delete(context)));
      // The script must be there before its pages load.
      await listenForInput(context, () => {}).catch(() => {});
    }
    return context;
  };
}

/** No film starts a browser: a test that opens none has no film. */
export const filmFixtures = (
  keep: 'on-failure' | 'always',
): Fixtures<{ krutFilm: void }, object, PlaywrightTestArgs, PlaywrightWorkerArgs> => ({
  browser: [
    async ({ browser }, use) => {
      watchNewContexts(browser);
      followCalls(browser, () => worker.film);
      await use(browser);
    },
    { scope: 'worker', box: true },
  ],
  krutFilm: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use, testInfo) => {
      const film = new TestFilm(testInfo, keep, () =>
        worker.encoder?.isRunning ? worker.encoder : (worker.encoder = new EncoderProcess()),
      );
      worker.film = film;
      for (const context of worker.shared) await film.watch(context);
      await use();
      worker.film = undefined;
      await film.finish();
    },
    { auto: true, ...OWN_TIME },
  ],
  context: [
    async ({ context }, use) => {
      await worker.film?.watch(context);
      await use(context);
      await worker.film?.takeLastPictures();
    },
    OWN_TIME,
  ],
});
