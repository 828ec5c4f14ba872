/* The public interface of krut-tui/playwright. It is built as CommonJS too, so its types import none of ours. */
import type { PlaywrightTestArgs, PlaywrightWorkerArgs, TestType } from '@playwright/test';
import { filmFixtures } from './fixtures.js';

export interface FilmOptions {
  /** Which tests keep their film. The default is `on-failure`. */
  keep?: 'on-failure' | 'always';
}

/** A `test` whose failures each get a film as an attachment. */
export function filmed<Test extends PlaywrightTestArgs, Worker extends PlaywrightWorkerArgs>(
  base: TestType<Test, Worker>,
  { keep = 'on-failure', ...others }: FilmOptions = {},
): TestType<Test, Worker> {
  if (!['on-failure', 'always'].includes(keep) || Object.keys(others).length > 0)
    throw new TypeError("filmed takes one option, keep, which is 'on-failure' or 'always'.");
  const test = base as unknown as TestType<PlaywrightTestArgs, PlaywrightWorkerArgs>;
  return test.extend(filmFixtures(keep)) as unknown as TestType<Test, Worker>;
}
