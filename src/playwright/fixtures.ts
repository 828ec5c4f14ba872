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

/** What outlasts a test. A worker runs one test at a time. */
const worker: { encoder?: EncoderProcess; film?: TestFilm; open: Set<BrowserContext> } = {
  open: new Set(),
};

/** Playwright's own `context` and `page` come from `newContext` too. */
function watchNewContexts(browser: Browser): void {
  const newContext = browser.newContext.bind(browser);
  browser.newContext = async (options) => {
    const context = await newContext(options);
    // A worker's fixture makes its context during the first test that needs it.
    worker.open.add(context.on('close', () => worker.open.delete(context)));
    // The script must be there before its pages load.
    await (worker.film?.watch(context) ?? listenForInput(context, () => {}).catch(() => {}));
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
      for (const context of worker.open) await film.watch(context);
      await use();
      worker.film = undefined;
      await film.finish();
    },
    // Closing a film may take an encode, which must not count against the test's own time. 0 is no limit.
    { auto: true, timeout: 0, box: true },
  ],
  context: [
    async ({ context }, use) => {
      await worker.film?.watch(context);
      await use(context);
      await worker.film?.takeLastPicturesInTeardown();
    },
    // It has no timeout of its own, since a fixture that overrides it would inherit that.
    { scope: 'test', box: true },
  ],
});
