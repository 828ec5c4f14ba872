/* Encodes one picture, and saves it. */
import { writeFileSync } from 'node:fs';
import { extname } from 'node:path';
import type { Settings } from '../../config/settings.js';
import { hasSharp, loadSharp } from '../../formats/codecs/load-sharp.js';
import { jpegFile } from '../../formats/codecs/mjpeg/jpeg-file.js';
import { blankPicture, toRgb, type Picture } from '../../formats/codecs/picture.js';
import { pngFile } from '../../formats/codecs/png/png-file.js';
import { KrutError, usageError } from '../../messages/errors.js';
import { formatSize, outputSize, type Size } from '../../screen-data/geometry.js';
import { writeWhole } from '../files/drafts.js';
import { chooseTarget, type Target } from '../files/names.js';
import type { Snapshot } from '../files/saved-files.js';
import { Scaler } from '../picture/scaler.js';

const FORMATS = { '.png': 'png', '.jpg': 'jpeg', '.jpeg': 'jpeg', '.webp': 'webp', '.gif': 'gif' } as const;
const MAX_WEBP_SIDE = 16383;

/* Picture files by our own encoders, for where sharp does not load. */
function shrunk(picture: Picture, box: Size): Picture {
  const scaler = new Scaler(picture, blankPicture(outputSize(picture, box)));
  scaler.update(new Uint8Array(picture.height).fill(1));
  return scaler.picture;
}

export function encodeBuiltin(
  picture: Picture,
  format: string,
  quality: number,
  thumbnail?: Size,
): { data: Uint8Array; info: Size } {
  if (format !== 'png' && format !== 'jpeg')
    throw new KrutError(
      `A .${format} picture needs the package sharp, which does not load. Use .png or .jpg.`,
    );
  const info = thumbnail ? shrunk(picture, thumbnail) : picture;
  return { data: format === 'png' ? pngFile(info) : jpegFile(info, quality, 'full'), info };
}

export const snapshotTarget = (settings: Settings): Target =>
  chooseTarget(settings, [...new Set([`.${settings.snapshotFormat}`, ...Object.keys(FORMATS)])]);

async function encode(
  picture: Picture,
  path: string,
  quality: number,
  thumbnail?: Size,
): Promise<{ data: Uint8Array; info: Size }> {
  const format = FORMATS[extname(path).toLowerCase() as keyof typeof FORMATS];
  const { width, height } = picture;
  if (format === 'webp' && !thumbnail && Math.max(width, height) > MAX_WEBP_SIDE) {
    throw usageError(`WebP cannot hold ${formatSize(picture)} pixels. Use .png.`);
  }
  if (!hasSharp()) return encodeBuiltin(picture, format, quality, thumbnail);
  const sharp = loadSharp();
  const image = sharp(toRgb(picture), { raw: { width, height, channels: 3 }, limitInputPixels: false });
  if (thumbnail) image.resize({ ...thumbnail, fit: 'inside', withoutEnlargement: true });
  // No chroma subsampling, which would blur coloured text.
  const options = { png: {}, gif: {}, webp: { quality }, jpeg: { quality, chromaSubsampling: '4:4:4' } }[
    format
  ];
  return image.toFormat(format, options).toBuffer({ resolveWithObject: true });
}

/** The target's extension picks the format. */
export async function savePicture(
  picture: Picture,
  target: Target,
  quality: number,
  thumbnail?: Size,
): Promise<Snapshot> {
  const { data, info } = await encode(picture, target.path, quality, thumbnail);
  const { path } = await writeWhole(target, (draft) => writeFileSync(draft, data));
  return { path, sizeBytes: data.length, width: info.width, height: info.height };
}
