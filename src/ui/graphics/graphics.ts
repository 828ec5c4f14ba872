import type { Size } from '../../screen-data/geometry.js';

/** How a terminal shows images, by its own account. */
export interface Graphics {
  protocol: 'kitty' | 'iterm2' | 'sixel';
  /** In pixels. */
  cell: Size;
  /** The most that a sixel image can have. */
  colours: number;
  /** Whether an image lasts when smaller ones are laid over it. */
  keepsPatches: boolean;
  /** The largest image, if there is a limit. */
  limit?: Size;
}

export const TRANSPARENT = -1;

/** Rows of pixels, each 0xRRGGBB or `TRANSPARENT`. */
export interface Image extends Size {
  pixels: Int32Array;
}

export interface Placement {
  /** The cells that the image covers, from the cursor on. */
  cells: Size;
  /** The image replaces the one with the same id, and lies over those with a lower one. */
  id: number;
}

export interface ImageProtocol {
  /** Whether the terminal scales an image to its cells. */
  scales: boolean;
  show(image: Image, placement: Placement, graphics: Graphics): string;
  /** Only where an image outlives the erasing of its cells. */
  remove?(id: number): string;
}
