/* A browser's frames differ in size from its viewport on a dense screen, and just after a screenshot. */
import { loadSharp } from '../../../formats/codecs/load-sharp.js';
import type { Size } from '../../../screen-data/geometry.js';
import type { FilmEvent } from './events.js';
import type { Frame } from './page-choice.js';

const ROUNDING_PIXELS = 2;

const sizeOf = (bytes: Uint8Array): Promise<Size> => loadSharp()(bytes).metadata();

/** Its pixels to one of the page's. Undefined if it has another shape, as a screenshot of an element or a full page has. */
export async function scaleOf({ bytes, viewport }: Frame): Promise<number | undefined> {
  const { width, height } = await sizeOf(bytes);
  const scale = width / viewport.width;
  return Math.abs(height - scale * viewport.height) <= ROUNDING_PIXELS ? scale : undefined;
}

/**
 * It holds each viewport, or with no frames each last picture. An emulated device scale shows only during a screenshot,
 * so the film has the least scale of any frame.
 */
export async function filmSize(events: readonly FilmEvent[]): Promise<Size> {
  const frames = events.filter((event) => event.type === 'frame');
  const sizes = frames.map(({ viewport }) => viewport);
  for (const event of frames.length > 0 ? [] : events)
    if (event.type === 'last' && event.bytes) sizes.push(await sizeOf(event.bytes));
  let leastScale: number | undefined;
  for (const frame of frames) {
    const scale = await scaleOf(frame);
    if (scale) leastScale = Math.min(leastScale ?? scale, scale);
  }
  const longest = (side: keyof Size): number =>
    Math.round(sizes.reduce((most, size) => Math.max(most, size[side]), 2) * Math.max(1, leastScale ?? 1));
  return { width: longest('width'), height: longest('height') };
}
