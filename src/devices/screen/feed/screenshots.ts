/* screenshot-desktop spawns a system tool for each screenshot. It and sharp are loaded on use. */
import { errorCode, KrutError, toKrutError } from '../../../messages/errors.js';
import { printable } from '../../../messages/text.js';
import type { Rect, Size } from '../../../screen-data/geometry.js';
import { copyPixels } from '../pixel-layout.js';
import { arrangeDisplays, type PlacedDisplay, type ListedDisplay } from './displays.js';
import { activeDisplayCount, MAC_PERMISSION } from './core-graphics.js';

const REMEDIES: Partial<Record<NodeJS.Platform, string>> = {
  darwin: MAC_PERMISSION,
  win32: 'Run this on an unlocked desktop, with the .NET Framework installed.',
};

async function withScreenshotLibrary<T>(
  work: (library: typeof import('screenshot-desktop')) => Promise<T>,
): Promise<T> {
  try {
    return await work((await import('screenshot-desktop')).default);
  } catch (error) {
    const cause =
      errorCode(error) === 'ENOENT'
        ? 'a program is missing'
        : toKrutError(error).message.trim().split('\n').at(-1)!;
    const remedy =
      REMEDIES[process.platform] ??
      'It needs an X display, and the packages imagemagick and x11-xserver-utils.';
    throw new KrutError(`No screenshot can be taken (${printable(cause)}). ${remedy}`, 'no-display');
  }
}

async function captureDisplay(id: PlacedDisplay['id']) {
  // A macOS VM lists no displays, and can capture only its default one.
  const png = await withScreenshotLibrary((screenshot) =>
    screenshot({ screen: id || undefined, format: 'png' }),
  );
  const { default: sharp } = await import('sharp');
  sharp.cache(false);
  return sharp(png, { limitInputPixels: false });
}

/** On macOS the list has mirrors too, and does not say which they are. So then only the main one keeps its name. */
function withoutMirrors(listed: ListedDisplay[]): ListedDisplay[] {
  const count = (process.platform === 'darwin' && activeDisplayCount()) || listed.length;
  return count < listed.length
    ? listed.slice(0, count).map((each, i) => (i === 0 ? each : { ...each, name: `display ${i + 1}` }))
    : listed;
}

/** Without `measure` the listed sizes are used, which saves a screenshot of each display. */
export async function findDisplays(measure: boolean): Promise<PlacedDisplay[]> {
  const found: ListedDisplay[] = await withScreenshotLibrary((screenshot) => screenshot.listDisplays());
  const listed = found.length > 0 ? withoutMirrors(found) : [{ id: 0, name: 'display', primary: true }];
  const sizeOf = async ({ id, width, height }: ListedDisplay): Promise<Size> =>
    width && height && !measure ? { width, height } : (await captureDisplay(id)).metadata();
  return arrangeDisplays(listed, await Promise.all(listed.map(sizeOf)));
}

/** Fills `target` with a new picture of `part`, in the display's own coordinates. */
export async function takeScreenshot(
  { id, width, height }: PlacedDisplay,
  part: Rect,
  target: Buffer,
): Promise<void> {
  const bytes = await (
    await captureDisplay(id)
  )
    // This matters only if the resolution has changed.
    .resize({ width, height, fit: 'contain' })
    .extract({ left: part.x, top: part.y, width: part.width, height: part.height })
    .removeAlpha()
    .toColourspace('srgb')
    .raw()
    .toBuffer();
  const words = new Uint32Array(target.buffer, target.byteOffset, target.length / 4);
  copyPixels({ bytes, layout: 'RGB', stride: part.width * 3 }, { ...part, x: 0, y: 0 }, words, 0, part.width);
}
