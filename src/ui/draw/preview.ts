import type { Preview } from '../../pipeline/shared/state/preview.js';
import type { Size } from '../../screen-data/geometry.js';
import type { Capabilities } from '../terminal/capabilities.js';
import { drawGreyRow, lumaOf } from './greys.js';

const SHADES = ' .:-=+*#%@';
const FOREGROUND = 38;
const BACKGROUND = 48;

const channels = (rgb: number): [number, number, number] => [rgb >> 16, (rgb >> 8) & 0xff, rgb & 0xff];

/** The nearest of the 256-colour palette's cube and greys. */
function paletteIndex(rgb: number): number {
  const [red, green, blue] = channels(rgb);
  const grey = (red + green + blue) / 3;
  if (Math.max(red, green, blue) - Math.min(red, green, blue) < 24 && grey > 4 && grey < 244)
    return 232 + Math.min(23, Math.round(Math.abs(grey - 8) / 10));
  const step = (value: number): number => (value < 48 ? 0 : Math.max(1, Math.round((value - 55) / 40)));
  return 16 + 36 * step(red) + 6 * step(green) + step(blue);
}

function colourCode(layer: number, rgb: number, colourBits: number): string {
  if (colourBits === 24) return `\x1b[${layer};2;${rgb >> 16};${(rgb >> 8) & 0xff};${rgb & 0xff}m`;
  return `\x1b[${layer};5;${paletteIndex(rgb)}m`;
}

const shade = (rgb: number): string => SHADES[Math.floor((lumaOf(rgb) / 256) * SHADES.length)]!;

const bytesOf = ({ buffer, byteOffset, byteLength }: Int32Array): Buffer =>
  Buffer.from(buffer, byteOffset, byteLength);

/** One row of cells: `upper` over `lower`, which are equally long. */
function drawRow(upper: Int32Array, lower: Int32Array, { colourBits, unicode }: Capabilities): string {
  if (colourBits === 0) return Array.from(upper, shade).join('');
  if (colourBits === 4) return drawGreyRow(upper, lower, unicode);
  let [line, foreground, background] = ['', -1, -1];
  for (let x = 0; x < upper.length; x++) {
    const isSplit = unicode && upper[x] !== lower[x];
    if (lower[x] !== background) line += colourCode(BACKGROUND, (background = lower[x]!), colourBits);
    if (isSplit && upper[x] !== foreground)
      line += colourCode(FOREGROUND, (foreground = upper[x]!), colourBits);
    line += isSplit ? '▀' : ' ';
  }
  return line;
}

/** Draws pictures two pixels to a cell, or without colour in shades. A row that is as in the last one is reused. */
export class HalfBlocks {
  readonly #rows: { width: number; pixels: Int32Array; text: string }[] = [];

  constructor(private readonly capabilities: Capabilities) {}

  /** Centred in `size`. */
  draw({ width, height, pixels }: Preview, size: Size): string[] {
    const left = (size.width - width) >> 1;
    const top = (size.height - Math.ceil(height / 2)) >> 1;
    return Array.from({ length: size.height }, (_, row) => {
      const y = 2 * (row - top);
      if (y < 0 || y >= height) return ' '.repeat(size.width);
      const text = this.#row(row, pixels.subarray(y * width, Math.min(y + 2, height) * width), width);
      return `${' '.repeat(left)}${text}\x1b[0m${' '.repeat(size.width - width - left)}`;
    });
  }

  /** `pixels` are two rows of the picture, or its odd last one. */
  #row(row: number, pixels: Int32Array, width: number): string {
    const last = this.#rows[row];
    if (last?.width === width && bytesOf(last.pixels).equals(bytesOf(pixels))) return last.text;
    // Another thread may be drawing the picture, and the text must be that of the pixels kept.
    const copy = pixels.slice();
    const text = drawRow(copy.subarray(0, width), copy.subarray(-width), this.capabilities);
    this.#rows[row] = { width, pixels: copy, text };
    return text;
  }
}
