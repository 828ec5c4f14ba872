/*
 * The pointer track: an SEI message (D.1.7) in each keyframe, and in each frame in which the pointer moves or clicks.
 * It rolls over, and outlives a kill, with the frames. docs/formats.md gives the layout.
 */
import { copyRbsp, NAL_TYPE, nalType, nalUnit, u } from './nal-units.js';

interface Place {
  x: number;
  y: number;
}

/** In pixels of the recorded picture. */
export interface PointerRecord {
  /** Undefined if it is outside the picture, hidden, or under a mask. */
  position: Place | undefined;
  /** It was left out of the picture, for an export to draw. */
  isDeferred: boolean;
  /** Those since the frame before. */
  clicks: Place[];
}

const USER_DATA_UNREGISTERED = 5;
/** It stands where a UUID does. Its last byte is the format's version. */
const SIGNATURE = Buffer.from('KRUT pointer\x20\x20\x20\x01');
const FLAGS = { hasPosition: 1, isDeferred: 2 };
const PLACE_BYTES = 4;
const MAX_CLICKS = 8;
/** A message lies within this many bytes of its frame's start. */
export const POINTER_RECORD_REACH = 192;
/** A frame that is no larger has none. */
export const MIN_POINTER_RECORD_BYTES = 4 + 3 + SIGNATURE.length + 2;

/** A NAL unit with its start code. */
export function pointerUnit({ position, isDeferred, clicks }: PointerRecord): Buffer {
  const places = [...(position ? [position] : []), ...clicks.slice(-MAX_CLICKS)];
  const flags = (position ? FLAGS.hasPosition : 0) | (isDeferred ? FLAGS.isDeferred : 0);
  const size = SIGNATURE.length + 1 + PLACE_BYTES * places.length;
  return nalUnit(NAL_TYPE.sei, [
    ...[USER_DATA_UNREGISTERED, size, ...SIGNATURE, flags].map((byte) => u(8, byte)),
    ...places.map(({ x, y }) => u(16, x) + u(16, y)),
  ]);
}

/** Takes a NAL unit with no start code. Undefined if it is any other. */
export function readPointerUnit(unit: Uint8Array): PointerRecord | undefined {
  if (nalType(unit) !== NAL_TYPE.sei) return undefined;
  const rbsp = Buffer.alloc(unit.length);
  const length = copyRbsp(unit, rbsp);
  const [flagsAt, end] = [2 + SIGNATURE.length, 2 + (rbsp[1] ?? 0)];
  if (rbsp[0] !== USER_DATA_UNREGISTERED || end > length || !SIGNATURE.equals(rbsp.subarray(2, flagsAt)))
    return undefined;
  const places: Place[] = [];
  for (let at = flagsAt + 1; at + PLACE_BYTES <= end; at += PLACE_BYTES)
    places.push({ x: rbsp.readUInt16BE(at), y: rbsp.readUInt16BE(at + 2) });
  const flags = rbsp[flagsAt]!;
  const position = flags & FLAGS.hasPosition ? places.shift() : undefined;
  return { position, isDeferred: (flags & FLAGS.isDeferred) !== 0, clicks: places };
}
