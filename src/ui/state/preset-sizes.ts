import type { Size } from '../../screen-data/geometry.js';

const PRESETS: Size[] = [
  { width: 3840, height: 2160 },
  { width: 2560, height: 1440 },
  { width: 1920, height: 1080 },
  { width: 1280, height: 720 },
  { width: 1024, height: 768 },
  { width: 854, height: 480 },
  { width: 640, height: 480 },
  { width: 320, height: 240 },
];

/** The common sizes that fit, from the largest. */
export const presetsWithin = (bounds: Size): Size[] =>
  PRESETS.filter(({ width, height }) => width <= bounds.width && height <= bounds.height);
