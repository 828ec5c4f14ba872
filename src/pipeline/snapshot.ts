import { closeSync, rmSync, writeFileSync } from 'node:fs';
import { extname } from 'node:path';
import { usageError } from '../config/errors.js';
import { formatSize, type Rect, type Size } from '../config/geometry.js';
import type { Settings } from '../config/settings.js';
import { chooseBackend, SCREEN_BACKENDS } from '../devices/backends.js';
import type { ScreenBackend } from '../devices/screen.js';
import { loadSharp } from '../formats/codecs/load-sharp.js';
import { toRgb, type Picture } from '../formats/codecs/picture.js';
import { resolveArea } from './area.js';
import { shapeFor } from './cursor/cursor-styles.js';
import { writeError } from './output/file-errors.js';
import { chooseTarget, createTarget, type Target } from './output/names.js';
import { applyMasks } from './video/masks.js';
import { Mirror } from './video/mirror.js';
import { placeSprite } from './video/sprite.js';

const FORMATS = { '.png': 'png', '.jpg': 'jpeg', '.jpeg': 'jpeg', '.webp': 'webp', '.gif': 'gif' } as const;
const MAX_WEBP_SIDE = 16383;
const PATIENCE_MS = 5000;

export interface Snapshot extends Size {
  path: string;
  sizeBytes: number;
}

export const snapshotTarget = (settings: Settings): Target =>
  chooseTarget(settings, [...new Set([`.${settings.snapshotFormat}`, ...Object.keys(FORMATS)])]);

/** It has its own link to the display, so a recording that is running misses nothing. */
function takePicture(backend: ScreenBackend, area: Rect, { cursor, mask }: Settings): Picture {
  const giveUp = (waitedMs: number): boolean => waitedMs > PATIENCE_MS;
  const pointer = backend.openPointer(giveUp);
  let sample;
  try {
    sample = pointer.sample();
  } finally {
    pointer.close();
  }
  const shape = shapeFor(cursor, sample.shape);
  const mirror = new Mirror(area);
  const screen = backend.openScreen(area, giveUp);
  try {
    screen.takeChanges();
    mirror.update(
      applyMasks(screen.grab([area]), mask),
      area,
      shape && sample.position ? [placeSprite(shape, sample.position, area)] : [],
    );
  } finally {
    screen.close();
  }
  return mirror.picture;
}

async function encode(
  picture: Picture,
  path: string,
  quality: number,
  thumbnail?: Size,
): Promise<{ data: Buffer; info: Size }> {
  const format = FORMATS[extname(path).toLowerCase() as keyof typeof FORMATS];
  const { width, height } = picture;
  if (format === 'webp' && !thumbnail && Math.max(width, height) > MAX_WEBP_SIDE) {
    throw usageError(`WebP cannot hold ${formatSize(picture)} pixels. Use .png.`);
  }
  const sharp = loadSharp();
  const image = sharp(toRgb(picture), { raw: { width, height, channels: 3 }, limitInputPixels: false });
  if (thumbnail) image.resize({ ...thumbnail, fit: 'inside', withoutEnlargement: true });
  // Full-size colour keeps coloured text sharp.
  const options = { png: {}, gif: {}, webp: { quality }, jpeg: { quality, chromaSubsampling: '4:4:4' } }[
    format
  ];
  return image.toFormat(format, options).toBuffer({ resolveWithObject: true });
}

/** Saves one picture of the area that the settings name, or of `area`. The picture is taken before this returns. */
export async function saveSnapshot(
  settings: Settings,
  { area, thumbnail }: { area?: Rect; thumbnail?: Size } = {},
): Promise<Snapshot> {
  const target = snapshotTarget(settings);
  const backend = SCREEN_BACKENDS[chooseBackend(settings.source)];
  const picture = takePicture(
    backend,
    area ?? resolveArea(settings, backend, backend.desktop()).area,
    settings,
  );
  return savePicture(picture, target, settings.quality, thumbnail);
}

/** The target's extension picks the format. */
export async function savePicture(
  picture: Picture,
  target: Target,
  quality: number,
  thumbnail?: Size,
): Promise<Snapshot> {
  const { data, info } = await encode(picture, target.path, quality, thumbnail);
  const { path, fd } = createTarget(target);
  try {
    writeFileSync(fd, data);
  } catch (error) {
    rmSync(path, { force: true });
    throw writeError(error, path);
  } finally {
    closeSync(fd);
  }
  return { path, sizeBytes: data.length, width: info.width, height: info.height };
}
