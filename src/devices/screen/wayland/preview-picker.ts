/* Wayland lets no window lie over the others, so an area is dragged on a still picture of what is shared. */
import { setTimeout } from 'node:timers/promises';
import type { Point, Rect } from '../../../screen-data/geometry.js';
import type { Picked } from '../screen.js';
import { PictureReader } from './picture-reader.js';
import { PreviewWindow } from './preview-window.js';
import { SharedPicture, type PictureMemory } from './shared-picture.js';

/** The desktop's animation of a window that closes, be it its dialog or our preview. */
const CLOSING_MS = 400;
const POLL_MS = 16;
/** A busy compositor shows a closed window for a while. After this long, what looks like the preview is the screen itself. */
const MAX_LINGER_MS = 10_000;
/** A prime, so that the sampled pixels do not line up in columns. */
const SAMPLE_EVERY_PIXELS = 101;
/** A scaled preview is resampled, which moves a value a little. */
const TOLERANCE = 2;
/** A shorter drag is a click, which takes all. */
const MIN_DRAG_PIXELS = 4;

const between = (a: Point, b: Point): Rect => ({
  x: Math.min(a.x, b.x),
  y: Math.min(a.y, b.y),
  width: Math.abs(a.x - b.x),
  height: Math.abs(a.y - b.y),
});

/** Whether `screen` shows `preview` in most places where that differs from `original`. All are BGRX. */
export function showsPreview(screen: Uint8Array, preview: Uint8Array, original: Uint8Array): boolean {
  const isNear = (other: Uint8Array, at: number): boolean =>
    [0, 1, 2].every((channel) => Math.abs(other[at + channel]! - preview[at + channel]!) <= TOLERANCE);
  let balance = 0;
  for (let at = 0; at < preview.length; at += 4 * SAMPLE_EVERY_PIXELS)
    if (!isNear(original, at)) balance += isNear(screen, at) ? 1 : -1;
  return balance > 0;
}

/** `place` is the shared monitor's, in logical pixels. */
export async function pickOnPreview(
  memory: PictureMemory,
  place: Rect | undefined,
  signal: AbortSignal,
  onReady: () => void,
): Promise<Picked | undefined> {
  await setTimeout(CLOSING_MS);
  const reader = new PictureReader(new SharedPicture(memory));
  reader.update();
  const [whole, bright] = [reader.frame.rect, Buffer.from(reader.frame.bytes)];
  // Halfway to grey, so that it shows on a black screen too.
  const dim = bright.map((value) => (value >> 1) + 32);
  const drag: { from?: Point; to?: Point; outcome?: Picked | 'cancelled' } = {};
  const window = new PreviewWindow(whole, place, {
    motion: (point) => void (drag.to = point),
    cancel: () => void (drag.outcome ??= 'cancelled'),
    leftButton(isDown) {
      if (isDown) drag.from = drag.to;
      if (isDown || !drag.from) return;
      const area = between(drag.from, drag.to!);
      drag.outcome ??=
        Math.min(area.width, area.height) >= MIN_DRAG_PIXELS
          ? { area }
          : Math.max(area.width, area.height) < MIN_DRAG_PIXELS
            ? { monitor: 'all' }
            : undefined;
      drag.from = undefined;
    },
  });
  const paint = (from: Uint8Array, { x, y, width, height }: Rect): void => {
    for (let row = y, at = 4 * (y * whole.width + x); row < y + height; row++, at += 4 * whole.width)
      window.bytes.set(from.subarray(at, at + 4 * width), at);
  };
  try {
    paint(dim, whole);
    let [lit, isReady] = [undefined as Rect | undefined, false];
    while (!drag.outcome && !signal.aborted) {
      window.wayland.dispatch();
      window.wayland.throwIfLost();
      if (!isReady && (isReady = window.isShown)) onReady();
      const area = drag.from && between(drag.from, drag.to!);
      if (JSON.stringify(area) !== JSON.stringify(lit)) {
        if (lit) paint(dim, lit);
        if ((lit = area)) paint(bright, lit);
        window.show();
        window.wayland.flush();
      }
      await setTimeout(POLL_MS);
    }
  } finally {
    window.close();
  }
  for (let waitedMs = 0; waitedMs < MAX_LINGER_MS && !signal.aborted; waitedMs += POLL_MS) {
    reader.update();
    if (!showsPreview(reader.frame.bytes, dim, bright)) break;
    await setTimeout(POLL_MS);
  }
  await setTimeout(CLOSING_MS);
  return drag.outcome === 'cancelled' ? undefined : drag.outcome;
}
