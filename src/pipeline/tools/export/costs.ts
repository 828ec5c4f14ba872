/*
 * Guesses at how long each step of an export takes, in milliseconds on a slow core. Only their ratios matter: they
 * share the work among threads, and make the progress even.
 */
import type { Size } from '../../../screen-data/geometry.js';
import type { Edit } from '../../edit/description.js';
import type { Footage } from '../../edit/footage.js';
import { wantsActivity } from '../../edit/resolve.js';

/** For a whole picture of 1080p. */
const PICTURE_MS = { h264: 3, otherCodec: 20, activity: 3, redaction: 28, scaling: 8, encoding: 12 };
/** For a frame that changes little. */
const SMALL_CHANGE_MS = 0.3;
const REPEAT_MS = 0.015;
const MS_PER_BYTE = { decoded: 6e-5, encoded: 9e-5, copied: 1.5e-6 };
/** For a GIF of any length. */
export const PALETTE_MS = 1200;
export const AAC_PACKET_MS = { encoded: 0.2, copied: 0.002 };

const shareOf1080p = ({ width, height }: Size): number => (width * height) / (1920 * 1080);

export function decodingMs(footage: Footage, frame: number): number {
  const { picture } = footage.facts;
  const size = footage.sampleOf(frame)?.size;
  if (size === 0 || footage.changeOf(frame) === 0) return REPEAT_MS;
  if (picture!.codec !== 'h264' || size === undefined) return PICTURE_MS.otherCodec * shareOf1080p(picture!);
  return (
    (SMALL_CHANGE_MS + PICTURE_MS.h264 * footage.changeOf(frame)) * shareOf1080p(picture!) +
    MS_PER_BYTE.decoded * size
  );
}

export const analysisMs = (footage: Footage, frame: number, edit: Edit): number =>
  decodingMs(footage, frame) +
  (Number(wantsActivity(edit)) * PICTURE_MS.activity + (edit.redact?.length ?? 0) * PICTURE_MS.redaction) *
    footage.changeOf(frame) *
    shareOf1080p(footage.facts.picture!);

/** `change` is the share of the picture that is new, and `sourceBytes` what the source spent on that. */
export function renderingMs(change: number, sourceBytes: number, size: Size, isScaled: boolean): number {
  const pictureMs = isScaled ? PICTURE_MS.scaling + PICTURE_MS.encoding : PICTURE_MS.encoding / 3;
  const share = shareOf1080p(size);
  return change === 0
    ? REPEAT_MS
    : share * (SMALL_CHANGE_MS + change * pictureMs + MS_PER_BYTE.encoded * sourceBytes);
}

export const copyingMs = (sizeBytes: number): number => REPEAT_MS / 8 + MS_PER_BYTE.copied * sizeBytes;
