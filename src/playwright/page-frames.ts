/* The frames of a page, as the browser paints them. */
import type { Page } from '@playwright/test';

/** The highest that costs the browser no more than Playwright's own video. */
const JPEG_QUALITY = 90;

export interface PageFrame {
  /** A JPEG or PNG file. */
  bytes: Uint8Array;
  /** The width of the page, in the units of its clicks. */
  cssWidth: number;
}

type Stop = () => Promise<unknown>;

/** A session of our own is apart from Playwright's screencast, which the test, its trace and its video may use. */
async function fromChromium(page: Page, onFrame: (frame: PageFrame) => void): Promise<Stop> {
  const session = await page.context().newCDPSession(page);
  session.on('Page.screencastFrame', ({ data, metadata, sessionId }) => {
    session.send('Page.screencastFrameAck', { sessionId }).catch(() => {});
    onFrame({ bytes: Buffer.from(data, 'base64'), cssWidth: metadata.deviceWidth });
  });
  await session.send('Page.startScreencast', { format: 'jpeg', quality: JPEG_QUALITY });
  return () => session.detach();
}

async function fromScreencast(page: Page, onFrame: (frame: PageFrame) => void): Promise<Stop> {
  if (!('screencast' in page))
    throw new Error('This browser can be filmed from Playwright 1.59 on. Update Playwright.');
  await page.screencast.start({
    size: page.viewportSize() ?? undefined,
    quality: JPEG_QUALITY,
    onFrame: ({ data, viewportWidth }) => onFrame({ bytes: data, cssWidth: viewportWidth }),
  });
  return () => page.screencast.stop();
}

/** Resolves with a function that stops them. */
export const startFrames = (page: Page, onFrame: (frame: PageFrame) => void): Promise<Stop> =>
  page.context().browser()?.browserType().name() === 'chromium'
    ? fromChromium(page, onFrame)
    : fromScreencast(page, onFrame);
