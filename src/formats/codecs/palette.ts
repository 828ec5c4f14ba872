/* A palette is a list of 0xRRGGBB colours. */

const grey = (level: number): number => level * 0x010101;
const CUBE = Array.from(
  { length: 216 },
  (_, i) => 51 * ((Math.floor(i / 36) << 16) | ((Math.floor(i / 6) % 6) << 8) | (i % 6)),
);

/** Pure colours are exact, and the many greys keep anti-aliased text smooth. Nothing is dithered, so flat areas stay flat. */
const PALETTES: Partial<Record<number, readonly number[]>> = {
  4: [
    0x000000,
    0xffffff,
    0xff0000,
    0x00ff00,
    0x0000ff,
    0xffff00,
    0x00ffff,
    0xff00ff,
    ...[51, 102, 153, 204].map(grey),
    0x800000,
    0x008000,
    0x204080,
    0xff8000,
  ],
  8: [
    ...CUBE,
    ...Array.from({ length: 45 }, (_, step) => step)
      .filter((step) => step % 9 !== 0)
      .map((step) => grey(Math.round((step * 255) / 45))),
  ],
};

/** Undefined for a depth that has none. */
export const defaultPalette = (depth: number): readonly number[] | undefined => PALETTES[depth];

const [UNKNOWN, CROWDED] = [-1, -2];
/** Colours are looked up by the top six bits of each channel. */
const cellOf = (rgb: number): number => ((rgb >> 6) & 0x3f000) | ((rgb >> 4) & 0xfc0) | ((rgb >> 2) & 0x3f);

/** Returns a function from a colour to the number of a near one in the palette. The palette's own colours map to themselves. */
export function createQuantizer(palette: readonly number[]): (rgb: number) => number {
  const cells = new Int16Array(2 ** 18).fill(UNKNOWN);
  palette.forEach(
    (colour, number) => (cells[cellOf(colour)] = cells[cellOf(colour)] === UNKNOWN ? number : CROWDED),
  );
  const nearest = (rgb: number): number => {
    let [best, least] = [0, Infinity];
    palette.forEach((colour, number) => {
      const gap = (shift: number): number => (((colour >> shift) & 0xff) - ((rgb >> shift) & 0xff)) ** 2;
      const distance = 3 * gap(16) + 4 * gap(8) + 2 * gap(0);
      if (distance < least) [best, least] = [number, distance];
    });
    return best;
  };
  return (rgb) => {
    const cell = cellOf(rgb);
    const known = cells[cell]!;
    return known >= 0
      ? known
      : known === CROWDED
        ? nearest(rgb)
        : (cells[cell] = nearest((rgb & 0xfcfcfc) | 0x020202));
  };
}

/** The content of an AVI chunk that sets these colours from the first on. */
export const paletteChange = (palette: readonly number[]): Uint8Array =>
  Uint8Array.from([
    0,
    palette.length % 256,
    0,
    0,
    ...palette.flatMap((rgb) => [rgb >> 16, (rgb >> 8) & 0xff, rgb & 0xff, 0]),
  ]);

export function applyPaletteChange(palette: readonly number[], change: Buffer): readonly number[] {
  const changed = [...palette];
  const count = Math.min(change[1] || 256, Math.floor(change.length / 4) - 1);
  for (let i = 0; i < count; i++) changed[change[0]! + i] = change.readUIntBE(4 + 4 * i, 3);
  return changed;
}
