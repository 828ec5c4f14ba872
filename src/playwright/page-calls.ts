/* Playwright has no event for a test's calls on a page. A fixture must ask the method through which all of them pass. */
import type { Browser, BrowserContext, Page } from '@playwright/test';

interface Target {
  _type?: string;
  /** Of an element handle. */
  _frame?: Target;
  page?: () => Page;
}

type Send = (
  target: Target,
  method: string,
  params: unknown,
  options?: { internal?: boolean },
  ...rest: unknown[]
) => Promise<unknown>;

export interface CallListener {
  /** The test acts on the page, or asks something of it. */
  used(page: Page): void;
  /** A screenshot of the page is under way until `done` resolves. */
  shooting(page: Page, done: Promise<unknown>): void;
  /** The pages close once this has resolved. It must not reject. */
  closing(pages: Page[]): Promise<void>;
}

const pageOf = (target: Target): Page | undefined =>
  target._type === 'Page'
    ? (target as Page)
    : target._type === 'Frame'
      ? target.page?.()
      : target._frame?.page?.();

const SCREENSHOTS = ['screenshot', 'expectScreenshot'];

/** The browsers of a worker share a connection. */
const followed = new WeakSet<object>();

/** A version of Playwright without that method tells of no calls. Clicks, typing and navigation are still noticed. */
export function followCalls(browser: Browser, listener: () => CallListener | undefined): void {
  const connection = (browser as { _connection?: { sendMessageToServer?: Send } })._connection;
  const send = connection?.sendMessageToServer?.bind(connection);
  if (!connection || !send || followed.has(connection)) return;
  followed.add(connection);
  connection.sendMessageToServer = (...args) => {
    const [[target, method, , options], film] = [args, listener()];
    if (!film) return send(...args);
    const page = pageOf(target);
    if (method === 'close' && !options?.internal) {
      const pages =
        target._type === 'BrowserContext' ? (target as BrowserContext).pages() : page ? [page] : [];
      return film.closing(pages).then(() => send(...args));
    }
    if (page && !options?.internal) film.used(page);
    const answer = send(...args);
    if (page && SCREENSHOTS.includes(method)) film.shooting(page, Promise.allSettled([answer]));
    return answer;
  };
}
