/* About how large an edit is as an MP4 file, told from the sizes of the source's frames. */
import { usualKbps } from '../../formats/codecs/aac/format.js';
import { outputSize, type Size } from '../../screen-data/geometry.js';
import type { Edit } from './description.js';
import type { Footage } from './footage.js';
import type { ResolvedEdit } from './resolve.js';
import { lengthOf } from './time-map.js';
import { EASE_MS } from './zoom-path.js';

/** For a whole picture of a desktop, where the source does not tell. */
const PICTURE_BYTES_PER_PIXEL = 0.06;
/** A frame of a moving zoom, against a whole picture. */
const ZOOM_FRAME_SHARE = 0.3;
/** The index, and a frame that changes nothing. */
const BYTES_PER_FRAME = 25;
/** The share of a source's bytes of change that H.264 needs. */
const CODEC_SHARES: Record<string, number> = { h264: 1, mjpeg: 1, other: 0.3 };
/** A crop keeps more than its share of the bytes, since people keep where things happen. */
const CROP_POWER = 0.7;
const KEYFRAME_MS = 30_000;

const areaOf = ({ width, height }: Size): number => width * height;

/** `changes` are the bytes by which each frame of the source differs from the last. */
export function guessSize(
  { scale }: Edit,
  { segments, crop, zooms }: ResolvedEdit,
  footage: Footage,
  changes: Float32Array,
): number {
  const { picture, sound, fps } = footage.facts;
  const lengthMs = lengthOf(segments);
  const isH264 = picture!.codec === 'h264';
  // A take often starts on an empty screen, so its largest change may be more like a whole picture.
  const largest = changes.reduce((most, bytes) => Math.max(most, bytes), footage.sampleOf(0)?.size ?? 0);
  const pictureBytes = isH264 ? largest : PICTURE_BYTES_PER_PIXEL * areaOf(picture!);
  let changedBytes = 0;
  for (const { fromMs, toMs, lengthMs } of segments) {
    let bytes = 0;
    const end = Math.min(changes.length, Math.round((toMs * fps) / 1000));
    for (let frame = Math.round((fromMs * fps) / 1000); frame < end; frame++) bytes += changes[frame]!;
    // Fewer frames each hold more change, but far less than in proportion.
    changedBytes += bytes * Math.min(1, Math.sqrt(lengthMs / (toMs - fromMs)));
  }
  const zoomFrames = (zooms.length * 2 * EASE_MS * fps) / 1000;
  const pictures = segments.length + Math.floor(lengthMs / KEYFRAME_MS) + ZOOM_FRAME_SHARE * zoomFrames;
  const videoBytes =
    pictures * pictureBytes + changedBytes * (CODEC_SHARES[picture!.codec] ?? CODEC_SHARES.other!);
  const soundBytes = sound ? (footage.clips[0]!.sounds.length * usualKbps(sound.channels) * lengthMs) / 8 : 0;
  const share =
    (areaOf(crop) / areaOf(picture!)) ** CROP_POWER *
    Math.sqrt(areaOf(outputSize(crop, scale)) / areaOf(crop));
  return share * videoBytes + soundBytes + (BYTES_PER_FRAME * lengthMs * fps) / 1000;
}
