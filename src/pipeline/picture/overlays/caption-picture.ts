/* Draws the key caption: white text in dark boxes, with a light edge that sets them off from a dark screen. */
import { CAP_HEIGHT } from '../text/font.js';
import { mix, type Canvas, type TextPainter } from '../text/text-painter.js';
import type { CaptionBox, CaptionLayout } from './caption-layout.js';

const COLOURS = { box: 0xff17181c, edge: 0xff62646c, label: 0xffffffff, repeats: 0xffffd24d };
/** In ems. */
const CORNER_RADIUS = 0.42;
const EDGE_WIDTH = 0.04;

const toShare = (value: number): number => Math.min(1, Math.max(0, value));

function drawBox({ pixels, width, height }: Canvas, box: CaptionBox, emPixels: number): void {
  const radius = CORNER_RADIUS * emPixels;
  const edgeWidth = Math.max(1, Math.round(EDGE_WIDTH * emPixels));
  const endColumns = Math.ceil(radius);
  for (let row = 0; row < height; row++) {
    const start = row * width + box.x;
    const down = Math.max(0, radius - Math.min(row, height - 1 - row) - 0.5);
    // Each colour fills the row as far as its mirror image, and the next one overwrites all but its two ends.
    for (let column = 0, last = NaN; column <= endColumns; column++) {
      const depth = radius - Math.hypot(Math.max(0, radius - column - 0.5), down) + 0.5;
      const colour = mix(0, mix(COLOURS.edge, COLOURS.box, toShare(depth - edgeWidth)), toShare(depth));
      if (colour !== last) pixels.fill(colour, start + column, start + box.width - column);
      last = colour;
    }
  }
}

export function drawCaption({ width, height, emPixels, boxes }: CaptionLayout, painter: TextPainter): Canvas {
  const canvas = { width, height, pixels: new Uint32Array(width * height) };
  const y = Math.round((height + CAP_HEIGHT * emPixels) / 2);
  for (const box of boxes) {
    drawBox(canvas, box, emPixels);
    const x = box.x + (box.width - painter.font.widthOf(box.label, box.repeats) * emPixels) / 2;
    const labelEnd = painter.draw(canvas, box.label, { x, y }, COLOURS.label);
    painter.draw(canvas, box.repeats, { x: labelEnd, y }, COLOURS.repeats);
  }
  return canvas;
}

export function faded(canvas: Canvas, opacity: number): Canvas {
  const pixels = new Uint32Array(canvas.pixels.length);
  for (let i = 0; i < pixels.length; i++) pixels[i] = mix(0, canvas.pixels[i]!, opacity);
  return { ...canvas, pixels };
}
