/*
 * Format and buffer negotiation for a PipeWire video stream. Params are SPA PODs: a size, a type and a body
 * padded to 8 bytes.
 */
import type { Size } from '../../../screen-data/geometry.js';
import type { PixelLayout } from '../pixel-layout.js';

const TYPE = { id: 3, int: 4, rectangle: 10, fraction: 11, object: 15, choice: 19 };
const CHOICE = { range: 1, oneOf: 3, flags: 4 };
const OBJECT = { format: 0x40003, buffers: 0x40004, meta: 0x40005 };
export const PARAM = { formats: 3, format: 4, buffers: 5, meta: 6 };
const KEY = {
  mediaType: 1,
  mediaSubtype: 2,
  layout: 0x20001,
  size: 0x20003,
  rate: 0x20004,
  maxRate: 0x20005,
};
export const META = { header: 1, crop: 2, damage: 3, cursor: 5, transform: 8 };
const [VIDEO, RAW] = [2, 1];
/** Plain memory and memfd. A GPU buffer would have to be read through EGL. */
const SHARED_MEMORY = (1 << 1) | (1 << 2);
export const MAX_SIDE = 16384;

/** Keyed by `spa_video_format`. The first needs no conversion. */
export const LAYOUTS = new Map<number, PixelLayout>([
  [8, 'BGRx'],
  [12, 'BGRA'],
  [7, 'RGBx'],
  [11, 'RGBA'],
  [9, 'xRGB'],
  [13, 'ARGB'],
  [10, 'xBGR'],
  [14, 'ABGR'],
  [15, 'RGB'],
  [16, 'BGR'],
]);

export interface VideoFormat extends Size {
  layout: PixelLayout;
}

const pod = (type: number, ...body: number[]): number[] => [
  4 * body.length,
  type,
  ...body,
  ...(body.length % 2 ? [0] : []),
];

/** The first value is the default. In a range, the minimum and the maximum follow. */
const choice = (kind: number, type: number, values: number[][]): number[] =>
  pod(TYPE.choice, kind, 0, 4 * values[0]!.length, type, ...values.flat());

const range = (type: number, ...values: number[][]): number[] => choice(CHOICE.range, type, values);

const object = (type: number, param: number, ...properties: [key: number, value: number[]][]): Uint32Array =>
  Uint32Array.from(
    pod(TYPE.object, type, param, ...properties.flatMap(([key, value]) => [key, 0, ...value])),
  );

export function offeredFormats(maxFps: number): Uint32Array {
  const layouts = [...LAYOUTS.keys()].map((id) => [id]);
  return object(
    OBJECT.format,
    PARAM.formats,
    [KEY.mediaType, pod(TYPE.id, VIDEO)],
    [KEY.mediaSubtype, pod(TYPE.id, RAW)],
    [KEY.layout, choice(CHOICE.oneOf, TYPE.id, [layouts[0]!, ...layouts])],
    [KEY.size, range(TYPE.rectangle, [1920, 1080], [1, 1], [MAX_SIDE, MAX_SIDE])],
    [KEY.rate, range(TYPE.fraction, [0, 1], [0, 1], [1000, 1])],
    [KEY.maxRate, range(TYPE.fraction, [maxFps, 1], [0, 1], [maxFps, 1])],
  );
}

const cursorBytes = (side: number): number[] => [28 + 20 + side * side * 4];

const meta = (type: number, size: number[]): Uint32Array =>
  object(OBJECT.meta, PARAM.meta, [1, pod(TYPE.id, type)], [2, size]);

export const bufferParams = (): Uint32Array[] => [
  object(
    OBJECT.buffers,
    PARAM.buffers,
    // The buffer count. Each is a whole frame that counts towards our memory use; fewer run out during one slow frame.
    [1, range(TYPE.int, [6], [1], [8])],
    [6, choice(CHOICE.flags, TYPE.int, [[SHARED_MEMORY]])],
  ),
  meta(META.header, pod(TYPE.int, 32)),
  meta(META.crop, pod(TYPE.int, 16)),
  meta(META.transform, pod(TYPE.int, 4)),
  meta(META.damage, range(TYPE.int, [16 * 32], [16], [16 * 256])),
  meta(META.cursor, range(TYPE.int, cursorBytes(256), cursorBytes(1), cursorBytes(1024))),
];

/** Undefined if the format is not one that we offered. */
export function parseFormat(words: Uint32Array): VideoFormat | undefined {
  const values = new Map<number, Uint32Array>();
  for (let at = 4; at + 4 <= words.length; at += 4 + 2 * Math.ceil(words[at + 2]! / 8))
    values.set(words[at]!, words.subarray(at + (words[at + 3] === TYPE.choice ? 8 : 4)));
  const layout = LAYOUTS.get(values.get(KEY.layout)?.[0] ?? 0);
  const [width = 0, height = 0] = values.get(KEY.size)?.subarray(0, 2) ?? [];
  const isSane = Math.min(width, height) > 0 && Math.max(width, height) <= MAX_SIDE;
  return layout && isSane ? { layout, width, height } : undefined;
}
