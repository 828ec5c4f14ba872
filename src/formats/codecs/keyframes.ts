/* Which frames decode alone: told from their bytes, also for some codecs of other programs, and how often we write one. */
import { toNumber } from '../rational.js';
import type { PictureFormat, VideoTrack } from '../tracks.js';
import { codecName, CODECS } from './codecs.js';

const INTRA_ONLY = ['HFYU', 'FFVH', 'DVSD', 'I420', 'YV12', 'YUY2', 'UYVY', 'ULRG', 'ULY0', 'ULY2'];
const MPEG4 = ['FMP4', 'XVID', 'DIVX', 'DX50', 'MP4V'];
const MPEG4_PICTURE = 0xb6;

const START_CODE = Buffer.of(0, 0, 1);

/** For each start code of an MPEG stream: the byte after it, and the one after that. */
function* startCodeUnits(bytes: Buffer): Generator<[number, number]> {
  for (let at = bytes.indexOf(START_CODE); at >= 0; at = bytes.indexOf(START_CODE, at + 3))
    yield [bytes[at + 3] ?? 0, bytes[at + 4] ?? 0];
}

/** Undefined for a codec that is not known here. */
export function isKeyframe(bytes: Buffer, picture: PictureFormat): boolean | undefined {
  if (bytes.length === 0) return false;
  const name = codecName(picture.fourcc);
  if (name) return CODECS[name].isKeyframe(bytes, picture);
  const fourcc = picture.fourcc.toUpperCase();
  if (INTRA_ONLY.includes(fourcc)) return true;
  // The first video object plane says whether it is an I picture.
  if (MPEG4.includes(fourcc))
    for (const [unit, next] of startCodeUnits(bytes)) if (unit === MPEG4_PICTURE) return next >> 6 === 0;
  return undefined;
}

const DEFAULT_INTERVAL_MS = 30_000;

/** The most frames from one keyframe to the next. An interval above the default lifts the codec's limit in proportion. */
export function keyframeSpacing(track: VideoTrack, intervalMs = DEFAULT_INTERVAL_MS): number {
  const limit = CODECS[codecName(track.fourcc)!].maxFramesToSeek?.(track) ?? Infinity;
  const frames = (intervalMs * toNumber(track.rate)) / 1000;
  return Math.max(1, Math.floor(Math.min(frames, limit * Math.max(1, intervalMs / DEFAULT_INTERVAL_MS))));
}
