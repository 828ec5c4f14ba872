/* The demo as a function of time: colour bars, its name, a bouncing block, and a lamp that lights with the tone. */
import type { Point, Rect } from '../../../screen-data/geometry.js';

export interface Block extends Rect {
  colour: number;
}

export const DEMO_BOUNDS: Rect = { x: 0, y: 0, width: 1280, height: 720 };

const BEEP_EVERY_MS = 1000;
const BEEP_MS = 200;
const BARS = [0xffffff, 0xffff00, 0x00ffff, 0x00ff00, 0xff00ff, 0xff0000, 0x0000ff, 0x000000];
const LABEL = [
  '###  #### #   #  ## ',
  '#  # #    ## ## #  #',
  '#  # ###  # # # #  #',
  '#  # #    #   # #  #',
  '###  #### #   #  ## ',
];
const DOT = 40;

export const STILL_BLOCKS: Block[] = [
  { ...DEMO_BOUNDS, colour: 0x1c2333 },
  ...BARS.map((colour, i) => ({ x: i * 160, y: 600, width: 160, height: 120, colour })),
  ...LABEL.flatMap((line, row) =>
    [...line].flatMap((dot, column) =>
      dot === '#'
        ? [{ x: 240 + column * DOT, y: 160 + row * DOT, width: DOT, height: DOT, colour: 0xe8e8e8 }]
        : [],
    ),
  ),
];

/** Loudness from 0 to 1, with edges soft enough not to click. */
export function beepLevel(ms: number): number {
  const phase = ms % BEEP_EVERY_MS;
  return Math.max(0, Math.min(1, phase / 5, (BEEP_MS - phase) / 5));
}

const bounce = (distance: number, range: number): number =>
  Math.round(Math.abs((distance % (2 * range)) - range));

export function movingBlocks(ms: number): Block[] {
  return [
    { x: 40, y: 40, width: 120, height: 120, colour: beepLevel(ms) > 0 ? 0xffffff : 0x303030 },
    { x: bounce(ms * 0.4, 1200), y: 400 + bounce(ms * 0.15, 120), width: 80, height: 80, colour: 0xff8c1a },
  ];
}

export const pointerAt = (ms: number): Point => ({
  x: Math.round(640 + 480 * Math.cos(ms / 1300)),
  y: Math.round(340 + 240 * Math.sin(ms / 900)),
});
