import { resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { requireFfmpeg, startFfmpeg } from '../../devices/system/ffmpeg/ffmpeg.js';
import { PIXEL_BYTES, type Picture } from '../../formats/codecs/picture.js';
import { FormatError } from '../../formats/format-error.js';
import { shownSize } from '../../formats/presentation.js';
import { checkPictureSize } from '../../formats/limits.js';
import type { TrackReader } from '../../formats/movie.js';
import { printable } from '../../messages/text.js';

/**
 * One frame of a track that our own decoders do not take, such as H.264 from another encoder. Not every stream has times to
 * seek by, so `number` counts the pictures that ffmpeg gives.
 */
export async function frameByFfmpeg(path: string, track: TrackReader, number: number): Promise<Picture> {
  const [{ width, height }, { fourcc }] = [shownSize(track), track.facts.picture!];
  checkPictureSize({ width, height });
  requireFfmpeg(`Decoding this file's ${printable(fourcc.trim())} video`, ['rawvideo']);
  const { process: child, ended } = startFfmpeg([
    ...['-i', `file:${resolve(path)}`, '-map', '0:v:0', '-frames:v', 1],
    ...[
      '-vf',
      `select=gte(n\\,${Math.max(0, number)}),scale=${width}:${height}:flags=accurate_rnd+full_chroma_int`,
    ],
    ...['-pix_fmt', 'bgr0', '-f', 'rawvideo', 'pipe:1'],
  ]);
  const [pixels, cause] = await Promise.all([buffer(child.stdout), ended]);
  if (pixels.length === width * height * PIXEL_BYTES)
    return { width, height, pixels: new Uint8Array(pixels) };
  throw new FormatError(
    `ffmpeg cannot decode that frame${cause ? ` (${printable(cause)})` : ''}. Try an earlier --at.`,
  );
}
