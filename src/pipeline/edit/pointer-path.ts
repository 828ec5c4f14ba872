/* Where the pointer was in each frame, from the pointer track, and where an export draws it. */
import { unitsOfSample } from '../../formats/codecs/h264/avc-format.js';
import { splitNalUnits } from '../../formats/codecs/h264/nal-units.js';
import {
  MIN_POINTER_RECORD_BYTES,
  POINTER_RECORD_REACH,
  readPointerUnit,
  type PointerRecord,
} from '../../formats/codecs/h264/pointer-track.js';
import type { Point } from '../../screen-data/geometry.js';
import type { Clip } from '../files/clip.js';
import { yieldIfDue } from '../files/decoding/time-slices.js';
import type { FrameTimes } from '../files/frame-times.js';
import type { Footage } from './footage.js';

/** Each record holds from its frame until the next. */
export type PointerPath = (PointerRecord & { frame: number })[];

/** The deviation of the smoothing. More cuts corners, and less leaves a hand's tremor in. */
const SMOOTHING_MS = 60;
const FRAMES_PER_SLICE = 1024;

function recordAt({ video }: Clip, ms: number): PointerRecord | undefined {
  const sample = video?.sampleAt(ms);
  if (!sample || sample.size <= MIN_POINTER_RECORD_BYTES) return undefined;
  const head = video!.read(sample.number, POINTER_RECORD_REACH);
  const units = video!.facts.picture!.config ? unitsOfSample(head) : splitNalUnits(head);
  return units.map(readPointerUnit).find(Boolean);
}

export async function readPointerPath(footage: Footage, signal: AbortSignal): Promise<PointerPath> {
  const path: PointerPath = [];
  if (footage.facts.picture?.codec !== 'h264') return path;
  for (let frame = 0, lastClip; frame < footage.times.count; frame++) {
    if (frame % FRAMES_PER_SLICE === 0) await yieldIfDue(signal);
    const { clip, ms } = footage.locate(frame);
    const record = recordAt(clip, ms);
    if (record) path.push({ ...record, frame });
    else if (clip !== lastClip && path.length > 0)
      path.push({ position: undefined, isDeferred: false, clicks: [], frame });
    lastClip = clip;
  }
  return path;
}

/** The index of the record that holds at this frame, or -1. */
function indexAt(path: PointerPath, frame: number): number {
  let [low, high] = [-1, path.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (path[middle]!.frame <= frame) low = middle;
    else high = middle - 1;
  }
  return low;
}

export const pointerAt = (path: PointerPath, frame: number): PointerRecord | undefined =>
  path[indexAt(path, frame)];

/**
 * Where to draw a pointer that was left out of the picture. It is a weighted mean over the frames around this one,
 * as far as `isKept` says that they are shown, and it is drawn to the exact place as a click nears.
 */
export function smoothedPointer(
  path: PointerPath,
  times: FrameTimes,
  frame: number,
  isKept: (frame: number) => boolean,
): Point | undefined {
  const now = pointerAt(path, frame);
  if (!now?.position || !now.isDeferred) return undefined;
  const { position } = now;
  const sum = { x: 0, y: 0, weight: 0 };
  let exactness = 0;
  const ms = times.middleOf(frame);
  const { first, end } = times.showing({ from: ms - 3 * SMOOTHING_MS, to: ms + 3 * SMOOTHING_MS });
  for (let other = first; other < end; other++) {
    const record = path[indexAt(path, other)];
    const weight = Math.exp(-(((times.middleOf(other) - ms) / SMOOTHING_MS) ** 2) / 2);
    const { x, y } = (isKept(other) && record?.position) || position;
    sum.x += weight * (x - position.x);
    sum.y += weight * (y - position.y);
    sum.weight += weight;
    if (record?.frame === other && record.clicks.length > 0) exactness = Math.max(exactness, weight);
  }
  const share = (1 - exactness) / sum.weight;
  return { x: position.x + share * sum.x, y: position.y + share * sum.y };
}
