/* Learns where a page is clicked, and that it is typed in. No key ever leaves the page. */
import type { BrowserContext, Page } from '@playwright/test';

const BINDING = '__krutInput';

/** It takes the binding off the window before the page's own scripts run. */
const SCRIPT = `{
  const report = window.${BINDING};
  delete window.${BINDING};
  // A phone shows a wide page shrunk.
  const click = ({ clientX, clientY, button }, { offsetLeft, offsetTop, scale } = visualViewport) =>
    ({ x: (clientX - offsetLeft) * scale, y: (clientY - offsetTop) * scale, button: button + 1 });
  const tell = (event) =>
    event.isTrusted && report?.(event.type === 'pointerdown' ? click(event) : undefined).catch(() => {});
  const attach = () => {
    for (const type of ['pointerdown', 'beforeinput']) addEventListener(type, tell, { capture: true, passive: true });
  };
  attach();
  // document.open(), as in page.setContent, removes the window's listeners.
  new MutationObserver(attach).observe(document, { childList: true });
}`;

export interface PageClick {
  x: number;
  y: number;
  /** 1 is the main one. */
  button: number;
}

export type InputListener = (page: Page, click: PageClick | undefined) => void;

const listeners = new WeakMap<BrowserContext, InputListener>();

/** A context that outlasts a test tells only its latest listener. */
export async function listenForInput(context: BrowserContext, listener: InputListener): Promise<void> {
  const isSetUp = listeners.has(context);
  listeners.set(context, listener);
  if (isSetUp) return;
  await context.exposeBinding(BINDING, async ({ page, frame }, click?: PageClick) => {
    if (!click) return listeners.get(context)!(page, undefined);
    const owner = frame.parentFrame() ? await frame.frameElement().catch(() => undefined) : undefined;
    const { x = 0, y = 0 } = (await owner?.boundingBox().catch(() => undefined)) ?? {};
    listeners.get(context)!(page, {
      x: x + Number(click.x),
      y: y + Number(click.y),
      button: Number(click.button),
    });
  });
  await context.addInitScript(SCRIPT);
}
