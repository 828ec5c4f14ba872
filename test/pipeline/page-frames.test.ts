import { expect, test } from 'vitest';
import { startFrames } from '../../src/playwright/page-frames.js';

/** A page of Chromium whose session gives these errors, one for each attempt, and then starts. */
function pageThatRefuses(errors) {
  const session = {
    on() {},
    send: async () => void (errors.length > 0 && (await Promise.reject(new Error(errors.shift())))),
  };
  const browser = { version: () => '156.0', browserType: () => ({ name: () => 'chromium' }) };
  return { context: () => ({ browser: () => browser, newCDPSession: async () => session }) };
}

test('frames are asked for again while a navigation commits, and not after another error', async () => {
  const errors = Array(3).fill('Protocol error (Page.startScreencast): Not attached to an active page');
  await startFrames(pageThatRefuses(errors), () => {});
  expect(errors).toEqual([]);
  await expect(startFrames(pageThatRefuses(['Target closed']), () => {})).rejects.toThrow('Target closed');
});
