/* The frames of a page, as the browser paints them. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Page, ViewportSize } from '@playwright/test';

const JPEG_QUALITY = 90;
/** The first that is known to send the last frame of a burst, which it had no room for when it was painted. */
const CHROMIUM_WITH_LAST_FRAME = 156;
/** With one frame in flight, this holds a page that moves to about 8 frames a second. More frames cost more CPU in the browser. */
const ACK_DELAY_MS = 100;
/** Chromium refuses to start while a navigation commits, and a new page's first one often comes just then. */
const BETWEEN_DOCUMENTS = 'Not attached to an active page';
const RETRY_MS = 25;
const MAX_ATTEMPTS = 400;

interface PageFrame {
  /** A JPEG or PNG file. */
  bytes: Uint8Array;
  /** The size of the page, in the units of its clicks. */
  viewport: ViewportSize;
}

type Stop = () => Promise<unknown>;

/** A session of our own is apart from Playwright's screencast, which the test, its trace and its video may use. */
async function fromChromium(page: Page, onFrame: (frame: PageFrame) => void): Promise<Stop> {
  const session = await page.context().newCDPSession(page);
  // Exact pixels make a sharper and smaller film. They take longer, so an older browser would lose frames.
  const sendsLastFrame = parseInt(page.context().browser()!.version()) >= CHROMIUM_WITH_LAST_FRAME;
  session.on('Page.screencastFrame', ({ data, metadata, sessionId }) => {
    const acknowledge = (): void =>
      void session.send('Page.screencastFrameAck', { sessionId }).catch(() => {});
    setTimeout(acknowledge, sendsLastFrame ? ACK_DELAY_MS : 0).unref();
    // Just after a screenshot the metadata may still give the screenshot's size.
    const viewport = page.viewportSize() ?? { width: metadata.deviceWidth, height: metadata.deviceHeight };
    onFrame({ bytes: Buffer.from(data, 'base64'), viewport });
  });
  const options = sendsLastFrame
    ? ({ format: 'png', sendLastFrame: true, maxFramesInFlight: 1 } as const)
    : ({ format: 'jpeg', quality: JPEG_QUALITY } as const);
  for (let attempt = 1; ; attempt++) {
    try {
      await session.send('Page.startScreencast', options);
      break;
    } catch (error) {
      if (!String(error).includes(BETWEEN_DOCUMENTS) || attempt === MAX_ATTEMPTS) throw error;
      await sleep(RETRY_MS, undefined, { ref: false });
    }
  }
  return () => session.detach();
}

async function fromScreencast(page: Page, onFrame: (frame: PageFrame) => void): Promise<Stop> {
  if (!('screencast' in page))
    throw new Error('This browser can be filmed from Playwright 1.59 on. Update Playwright.');
  await page.screencast.start({
    size: page.viewportSize() ?? undefined,
    quality: JPEG_QUALITY,
    onFrame: ({ data, viewportWidth: width, viewportHeight: height }) =>
      onFrame({ bytes: data, viewport: { width, height } }),
  });
  return () => page.screencast.stop();
}

export const isChromium = (page: Page): boolean =>
  page.context().browser()?.browserType().name() === 'chromium';

/** It can be started and stopped at any time. Each start brings a frame of the page as it is then. */
export class PageFrames {
  /** Each step waits for the one before. */
  #steps: Promise<Stop | undefined> = Promise.resolve(undefined);
  #running: AbortController | undefined;

  constructor(
    private readonly page: Page,
    private readonly onFrame: (frame: PageFrame) => void,
    private readonly onError: (error: unknown) => void,
  ) {}

  start(): void {
    if (this.#running) return;
    const [{ page }, { signal }] = [this, (this.#running = new AbortController())];
    const onFrame = (frame: PageFrame): void => void (signal.aborted || this.onFrame(frame));
    this.#steps = this.#steps
      .then(() =>
        signal.aborted ? undefined : (isChromium(page) ? fromChromium : fromScreencast)(page, onFrame),
      )
      .catch((error: unknown) => void (signal.aborted || this.onError(error)));
  }

  /** No frame is passed on from now. It resolves once the browser has stopped too. */
  stop(): Promise<unknown> {
    this.#running?.abort();
    this.#running = undefined;
    return (this.#steps = this.#steps.then(async (stop) => {
      if (!this.page.isClosed()) await stop?.().catch(() => {});
      return undefined;
    }));
  }
}
