/* Learns where a page is clicked, and that it is typed in. No key ever leaves the page. */
import type { BrowserContext, Frame, Page } from '@playwright/test';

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

/** What is read of an iframe's element. */
interface FrameOwner {
  offsetWidth: number;
  clientLeft: number;
  clientTop: number;
  ownerDocument: {
    defaultView: { getComputedStyle(of: FrameOwner): { paddingLeft: string; paddingTop: string } };
  };
}

/** The place in the page's picture of a click in an iframe. */
async function outOfFrame(frame: Frame, { x, y, button }: PageClick): Promise<PageClick | undefined> {
  const owner = await frame.frameElement();
  const [box, inner, view] = await Promise.all([
    owner.boundingBox(),
    owner.evaluate((node) => {
      const element = node as unknown as FrameOwner;
      const { paddingLeft, paddingTop } = element.ownerDocument.defaultView.getComputedStyle(element);
      const { offsetWidth, clientLeft, clientTop } = element;
      return { offsetWidth, x: clientLeft + parseFloat(paddingLeft), y: clientTop + parseFloat(paddingTop) };
    }),
    frame.page().evaluate<{ scale: number }>('({ scale: visualViewport.scale })'),
  ]);
  if (!box) return undefined;
  const scale = box.width / inner.offsetWidth;
  return {
    x: (box.x + scale * (inner.x + x)) * view.scale,
    y: (box.y + scale * (inner.y + y)) * view.scale,
    button,
  };
}

const listeners = new WeakMap<BrowserContext, InputListener>();

/** A context that outlasts a test tells only its latest listener. */
export async function listenForInput(context: BrowserContext, listener: InputListener): Promise<void> {
  const isSetUp = listeners.has(context);
  listeners.set(context, listener);
  if (isSetUp) return;
  await context.exposeBinding(BINDING, async ({ page, frame }, click?: PageClick) => {
    const inPage = click && { x: Number(click.x), y: Number(click.y), button: Number(click.button) };
    // A click that removes its iframe has no place any more.
    const placed =
      inPage && frame.parentFrame() ? await outOfFrame(frame, inPage).catch(() => undefined) : inPage;
    listeners.get(context)!(page, placed);
  });
  await context.addInitScript(SCRIPT);
}
