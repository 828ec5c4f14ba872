import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type { BrowserContext, Page, TestInfo } from '@playwright/test';
import type { FilmEvent, Untimed } from '../pipeline/tools/film/events.js';
import type { EncoderProcess } from './encoder-process.js';
import type { CallListener } from './page-calls.js';
import { isChromium, startFrames } from './page-frames.js';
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

/** Sends what happens in one test's pages to the encoder. No method throws: a fault becomes an annotation. */
export class TestFilm implements CallListener {
  readonly #path: string;
  readonly #contexts = new Set<BrowserContext>();
  /** Their numbers, in the order in which they were last used. */
  readonly #pages = new Map<Page, number>();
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
    if (!this.#isEnding && page !== [...this.#pages.keys()].at(-1)) this.#use(page);
  }

  /** The browser would not send what a page painted just before. */
  async closing(pages: Page[]): Promise<void> {
    const [page, number] = [...this.#pages].findLast(([each]) => pages.includes(each)) ?? [];
    const viewport = page?.viewportSize();
    const bytes = page && viewport && !this.#isEnding && (await screenshotOf(page, CLOSING_MS));
    if (bytes) this.#tell({ type: 'frame', page: number!, bytes, viewport });
  }

  /** Ends the film on a screenshot of each open page, since a browser may leave out the last frame. */
  async takeLastPictures(): Promise<void> {
    if (this.#isOver) return;
    this.#isEnding = true;
    this.#noteFailure();
    for (const [page, number] of this.#isWanted ? [...this.#pages] : []) {
      const bytes = await screenshotOf(page);
      this.#tell({ type: 'last', page: number, bytes });
      if (bytes && !this.#hasFrames && !isChromium(page))
        this.#report('this browser sent no frames, so the film is only its last picture.');
    }
    this.#isOver = true;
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

  #watchPage(page: Page): void {
    if (this.#pages.has(page)) return;
    const number = this.#pageCount++;
    this.#pages.set(page, number);
    this.#use(page);
    const onNavigated = (frame: unknown): void => void (frame === page.mainFrame() && this.#use(page));
    const onClose = (): void => {
      this.#pages.delete(page);
      this.#tell({ type: 'close', page: number });
    };
    page.on('framenavigated', onNavigated).on('close', onClose);
    const started = startFrames(page, (frame) => this.#tell({ type: 'frame', page: number, ...frame })).catch(
      (error: unknown) =>
        void setTimeout(0).then(() => page.isClosed() || this.#isOver || this.#report(error)),
    );
    this.#cleanUps.push(async () => {
      page.off('framenavigated', onNavigated).off('close', onClose);
      if (!page.isClosed()) await (await started)?.();
    });
  }

  #use(page: Page, click?: (FilmEvent & { type: 'use' })['click']): void {
    if (!this.#isEnding && !page.isClosed() && this.#contexts.has(page.context())) this.#watchPage(page);
    const number = this.#pages.get(page);
    if (number === undefined) return;
    this.#pages.delete(page);
    this.#pages.set(page, number);
    this.#tell({ type: 'use', page: number, click });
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
