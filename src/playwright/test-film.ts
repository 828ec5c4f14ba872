import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type { BrowserContext, Page, TestInfo } from '@playwright/test';
import type { FilmEvent, Untimed } from '../pipeline/tools/film/events.js';
import type { EncoderProcess } from './encoder-process.js';
import type { CallListener } from './page-calls.js';
import { isChromium, PageFrames } from './page-frames.js';
import { listenForInput } from './page-input.js';
import { followSteps } from './steps.js';

/** A page that has hung or crashed never answers. */
const ANSWER_MS = 2000;

/** This wait counts against the test's own time. */
const CLOSING_MS = 500;

const inTime = <T>(work: Promise<T>, ms = ANSWER_MS): Promise<T | undefined> =>
  Promise.race([work, setTimeout(ms, undefined, { ref: false })]);

const screenshotOf = (page: Page, ms?: number): Promise<Buffer | undefined> =>
  inTime(
    page.screenshot({ caret: 'initial', timeout: ANSWER_MS }).catch(() => undefined),
    ms,
  );

interface Closing {
  isTakingPicture: boolean;
  /** The page as it was when the test closed it. */
  bytes?: Uint8Array;
}

interface FilmedPage {
  number: number;
  frames: PageFrames;
  latest?: Uint8Array;
  /** How many are under way. */
  screenshots: number;
  closing?: Closing;
}

/** Sends what happens in one test's pages to the encoder. No method throws: a fault becomes an annotation. */
export class TestFilm implements CallListener {
  readonly #path: string;
  readonly #contexts = new Set<BrowserContext>();
  /** In the order in which they were last used. Those that the test closes stay until it uses another. */
  readonly #pages = new Map<Page, FilmedPage>();
  readonly #cleanUps: (() => unknown)[] = [];
  /** Until there is a page, no encoder is needed. */
  readonly #early: FilmEvent[] = [];
  #encoder: EncoderProcess | undefined;
  #pageCount = 0;
  #hasFrames = false;
  #hasFailed = false;
  #isEnding = false;
  #isOver = false;

  constructor(
    private readonly testInfo: TestInfo,
    private readonly keep: 'on-failure' | 'always',
    private readonly getEncoder: () => EncoderProcess,
  ) {
    this.#path = join(testInfo.outputDir, 'film.mp4');
    try {
      followSteps(testInfo, (titles, hasBegun) =>
        this.#tell({ type: 'step', title: titles.at(-1), hasBegun }),
      );
    } catch (error) {
      this.#report(error);
    }
  }

  /** A page that is open already, as from `beforeAll`, is filmed only once the test uses it. */
  async watch(context: BrowserContext): Promise<void> {
    if (this.#contexts.has(context)) return;
    this.#contexts.add(context);
    const onPage = (page: Page): void => this.#watchPage(page);
    context.on('page', onPage);
    this.#cleanUps.push(() => context.off('page', onPage));
    await listenForInput(context, (page, click) => this.#use(page, click)).catch((error) =>
      this.#report(error),
    );
  }

  used(page: Page): void {
    if (this.#isEnding || this.#pages.get(page)?.closing?.isTakingPicture) return;
    if (page !== [...this.#pages.keys()].at(-1) || this.#hasClosings) this.#use(page);
  }

  /** The browser resizes and scrolls the page for a screenshot, and would send that as frames. */
  shooting(page: Page, done: Promise<unknown>): void {
    const filmed = this.#pages.get(page);
    if (!filmed) return;
    filmed.screenshots++;
    void filmed.frames.stop();
    void done.then(() => (filmed.screenshots--, this.#resume(page, filmed)));
  }

  /** The browser would not send what a page painted just before. */
  async closing(pages: Page[]): Promise<void> {
    const [page, filmed] = [...this.#pages].findLast(([each]) => pages.includes(each)) ?? [];
    if (!page || !filmed || filmed.closing || this.#isEnding) return;
    const closing: Closing = (filmed.closing = { isTakingPicture: true });
    const [viewport, bytes] = [page.viewportSize(), await screenshotOf(page, CLOSING_MS)];
    Object.assign(closing, { isTakingPicture: false, bytes: bytes ?? filmed.latest });
    if (bytes && viewport) this.#tell({ type: 'frame', page: filmed.number, bytes, viewport });
  }

  /** Ends the film on a screenshot of each page, since a browser may leave out the last frame. */
  async takeLastPictures(): Promise<void> {
    if (this.#isOver) return;
    this.#isEnding = true;
    this.#noteFailure();
    for (const [page, { number, closing }] of this.#isWanted ? [...this.#pages] : []) {
      const bytes = page.isClosed() ? closing?.bytes : await screenshotOf(page);
      this.#tell({ type: 'last', page: number, bytes });
      if (bytes && !this.#hasFrames && !isChromium(page))
        this.#report('this browser sent no frames, so the film is only its last picture.');
    }
    this.#isOver = true;
  }

  /** The same within the time that Playwright gives to a test's hooks and fixtures as it ends, which is lengthened for it. */
  takeLastPicturesInTeardown(): Promise<void> {
    const { timeout, project } = this.testInfo;
    if (this.#isWanted && timeout > 0 && project.timeout > 0)
      this.testInfo.setTimeout(Math.max(timeout, project.timeout) + this.#pages.size * ANSWER_MS);
    return this.takeLastPictures();
  }

  async finish(): Promise<void> {
    await this.takeLastPictures();
    await inTime(Promise.allSettled(this.#cleanUps.map((cleanUp) => cleanUp())));
    if (!this.#isWanted) return this.#encoder?.send({ type: 'discard' });
    try {
      if (await this.#encoder?.finish())
        this.testInfo.attachments.push({ name: 'video', contentType: 'video/mp4', path: this.#path });
    } catch (error) {
      this.#report(error);
    }
  }

  get #isWanted(): boolean {
    const { status, expectedStatus } = this.testInfo;
    return status !== 'skipped' && (this.keep === 'always' || status !== expectedStatus);
  }

  get #hasClosings(): boolean {
    return [...this.#pages.values()].some(({ closing }) => closing);
  }

  #watchPage(page: Page): void {
    if (this.#pages.has(page)) return;
    const number = this.#pageCount++;
    const frames = new PageFrames(
      page,
      (frame) => ((filmed.latest = frame.bytes), this.#tell({ type: 'frame', page: number, ...frame })),
      (error) => void setTimeout(0).then(() => page.isClosed() || this.#isOver || this.#report(error)),
    );
    const filmed: FilmedPage = { number, frames, screenshots: 0 };
    this.#pages.set(page, filmed);
    this.#use(page);
    const onNavigated = (frame: unknown): void => void (frame === page.mainFrame() && this.#use(page));
    const onClose = (): void => {
      if (!filmed.closing) this.#pages.delete(page);
      this.#tell({ type: 'close', page: number });
    };
    page.on('framenavigated', onNavigated).on('close', onClose);
    this.#cleanUps.push(() => {
      page.off('framenavigated', onNavigated).off('close', onClose);
      return frames.stop();
    });
  }

  #resume(page: Page, { frames, screenshots, closing }: FilmedPage): void {
    if (screenshots === 0 && !closing && !this.#isEnding && !page.isClosed()) frames.start();
  }

  #use(page: Page, click?: (FilmEvent & { type: 'use' })['click']): void {
    if (page.isClosed()) return;
    if (!this.#isEnding && this.#contexts.has(page.context())) this.#watchPage(page);
    const filmed = this.#pages.get(page);
    if (!filmed) return;
    // The test goes on, so the pages that it has closed are no part of its end. One may also have refused to close.
    for (const [each, other] of this.#pages) {
      if (each.isClosed()) this.#pages.delete(each);
      else if (!other.closing?.isTakingPicture) other.closing = undefined;
    }
    this.#pages.delete(page);
    this.#pages.set(page, filmed);
    this.#tell({ type: 'use', page: filmed.number, click });
    this.#resume(page, filmed);
  }

  /** Playwright has no event for it, so it is looked for before whatever happens next. */
  #noteFailure(): void {
    if (this.#hasFailed || this.testInfo.errors.length === 0) return;
    this.#hasFailed = true;
    this.#tell({ type: 'failure', title: this.testInfo.status === 'timedOut' ? 'Timed out' : 'Failed' });
  }

  #tell(event: Untimed<FilmEvent>): void {
    if (this.#isOver) return;
    this.#noteFailure();
    this.#hasFrames ||= event.type === 'frame';
    this.#early.push({ ...event, ms: performance.now() });
    if (this.#pageCount === 0) return;
    try {
      if (!this.#encoder) (this.#encoder = this.getEncoder()).send({ type: 'start', path: this.#path });
      for (const each of this.#early.splice(0)) this.#encoder.send(each);
    } catch (error) {
      this.#isOver = true;
      this.#report(error);
    }
  }

  #report(error: unknown): void {
    const description = `Filming failed: ${error instanceof Error ? error.message : String(error)}`;
    const { annotations } = this.testInfo;
    if (!annotations.some((each) => each.description === description))
      annotations.push({ type: 'krut-tui', description });
  }
}
