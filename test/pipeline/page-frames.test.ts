import { expect, test } from 'vitest';
import { PageFrames } from '../../src/playwright/page-frames.js';

/** A page of Chromium whose session gives these errors, one for each attempt, and then starts and sends a frame. */
function pageThatRefuses(errors) {
  let sendFrame;
  const session = {
    on: (_, listener) => (sendFrame = listener),
    async send(method) {
      if (method !== 'Page.startScreencast') return;
      if (errors.length > 0) throw new Error(errors.shift());
      sendFrame({ data: btoa('picture') });
    },
  };
  const browser = { version: () => '156.0', browserType: () => ({ name: () => 'chromium' }) };
  return {
    context: () => ({ browser: () => browser, newCDPSession: async () => session }),
    viewportSize: () => ({ width: 8, height: 6 }),
  };
}

/** Resolves with the first frame, or rejects with the error. */
const firstFrame = (page) => new Promise((resolve, reject) => new PageFrames(page, resolve, reject).start());

test('frames are asked for again while a navigation commits, and not after another error', async () => {
  const errors = Array(3).fill('Protocol error (Page.startScreencast): Not attached to an active page');
  expect(String((await firstFrame(pageThatRefuses(errors))).bytes)).toBe('picture');
  await expect(firstFrame(pageThatRefuses(['Target closed']))).rejects.toThrow('Target closed');
});
