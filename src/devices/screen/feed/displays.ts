/* Monitors as screenshot-desktop lists them, which is different on each system. */
import { enclose, type Size } from '../../../screen-data/geometry.js';
import type { Desktop, Monitor } from '../screen.js';

export interface ListedDisplay extends Partial<Size> {
  id: string | number;
  name: string;
  primary?: boolean;
  /** X11 gives offsets, Windows gives edges, which may be negative, and macOS gives no position or size. */
  offsetX?: number;
  offsetY?: number;
  left?: number;
  top?: number;
}

export interface PlacedDisplay extends Monitor {
  id: string | number;
}

/**
 * Lays out displays in real pixels. `sizes` are those of their screenshots, which on HiDPI may be a multiple of the
 * listed ones. Where positions are unknown, or scales differ so that they would overlap, displays go side by side.
 */
export function arrangeDisplays(listed: readonly ListedDisplay[], sizes: readonly Size[]): PlacedDisplay[] {
  const scales = listed.map(({ width = NaN }, i) => sizes[i]!.width / width);
  const scale = scales.every((each) => Math.abs(each - scales[0]!) < 0.01) ? scales[0]! : undefined;
  const displays = listed
    .map(({ id, name, primary, offsetX, offsetY, left, top }, i) => {
      const [x, y] = [offsetX ?? left ?? 0, offsetY ?? top ?? 0].map((each) =>
        Math.round(each * (scale ?? 1)),
      );
      const { width, height } = sizes[i]!;
      return {
        id,
        name: name.replace(/^\\+\.\\/, ''),
        primary: primary ?? (!x && !y),
        x: x!,
        y: y!,
        width,
        height,
      };
    })
    .sort((a, b) => a.x - b.x || a.y - b.y);
  if (scale !== undefined) return displays;
  let right = 0;
  return displays.map((display) => ({ ...display, x: (right += display.width) - display.width, y: 0 }));
}

export function desktopWith(displays: readonly PlacedDisplay[]): Desktop {
  const { x, y, width, height } = displays.reduce(enclose, displays[0]!);
  return {
    bounds: { x, y, width, height },
    monitors: displays.map(({ name, primary, x, y, width, height }) => ({
      name,
      primary,
      x,
      y,
      width,
      height,
    })),
  };
}
