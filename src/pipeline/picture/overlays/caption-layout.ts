/* Where the key caption goes, and how much of it fits. */
import type { Rect, Size } from '../../../screen-data/geometry.js';
import type { CaptionItem } from '../../../screen-data/key-press.js';
import type { CaptionFont } from '../text/font.js';

/** The text's size, as a share of the frame's height and of its width. The smaller counts. */
const EM_SHARE = { height: 0.04, width: 0.036 };
/** Smaller text is hard to read, and is used only where nothing else fits. */
const READABLE_EM_PIXELS = 13;
const MIN_EM_PIXELS = 5;
/** In ems. */
const BOX = { height: 1.8, padding: 0.6, gap: 0.3, side: 0.5, below: 1.3 };
/** With less of the frame's width than this beside the camera, the caption goes above it. */
const MIN_SHARE_BESIDE = 0.5;

/** One item, with its place in pixels from the caption's left edge. */
export interface CaptionBox {
  x: number;
  width: number;
  label: string;
  /** Such as " ×3", or empty. */
  repeats: string;
}

export interface CaptionLayout extends Rect {
  emPixels: number;
  boxes: CaptionBox[];
}

const repeatsOf = ({ count }: CaptionItem): string => (count > 1 ? ` ×${count}` : '');

const boxWidth = (item: CaptionItem, emPixels: number, font: CaptionFont): number =>
  Math.ceil(Math.max(BOX.height, font.widthOf(item.label, repeatsOf(item)) + 2 * BOX.padding) * emPixels);

function arrange(
  items: readonly CaptionItem[],
  emPixels: number,
  font: CaptionFont,
): Omit<CaptionLayout, 'x' | 'y'> {
  const gap = Math.round(BOX.gap * emPixels);
  let end = -gap;
  const boxes = items.map((item) => {
    const box = {
      x: end + gap,
      width: boxWidth(item, emPixels, font),
      label: item.label,
      repeats: repeatsOf(item),
    };
    end = box.x + box.width;
    return box;
  });
  return { emPixels, boxes, width: end, height: Math.round(BOX.height * emPixels) };
}

/** Gives up the oldest items first, then the start of typed text, and then the size of the text. */
function fit(
  items: readonly CaptionItem[],
  emPixels: number,
  room: Size,
  font: CaptionFont,
): ReturnType<typeof arrange> | undefined {
  const [first] = items;
  if (!first || emPixels < MIN_EM_PIXELS) return undefined;
  const arranged = arrange(items, emPixels, font);
  if (arranged.height > room.height) return fit(items, emPixels - 1, room, font);
  if (arranged.width <= room.width) return arranged;
  if (items.length > 1) return fit(items.slice(1), emPixels, room, font);
  const rest = first.label.replace(/^.\p{M}*/su, '');
  const isTyped = first.kind === 'text' || first.kind === 'accent';
  return isTyped && rest
    ? fit([{ ...first, label: rest }], emPixels, room, font)
    : fit(items, emPixels - 1, room, font);
}

/** The part of the frame that the caption may use. It stands on the bottom of it. */
function roomIn({ width, height }: Size, emPixels: number, camera: Rect | undefined): Rect {
  const side = Math.round(Math.min(BOX.side * emPixels, width / 20));
  const bottom = height - Math.round(Math.min(BOX.below * emPixels, height / 12));
  const whole = { x: side, y: 0, width: width - 2 * side, height: bottom };
  if (!camera || camera.y + camera.height <= bottom - Math.round(BOX.height * emPixels)) return whole;
  const [left, right] = [camera.x, width - camera.x - camera.width];
  if (Math.max(left, right) < MIN_SHARE_BESIDE * width && camera.y - side >= BOX.height * emPixels)
    return { ...whole, height: camera.y - side };
  return { ...whole, x: left > right ? side : width - right + side, width: Math.max(left, right) - 2 * side };
}

/** As near the middle as the camera allows. Undefined if there are no items, or the frame is too small for any. */
export function layOutCaption(
  items: readonly CaptionItem[],
  frame: Size,
  camera: Rect | undefined,
  font: CaptionFont,
): CaptionLayout | undefined {
  const scaled = Math.min(EM_SHARE.height * frame.height, EM_SHARE.width * frame.width);
  const emPixels = Math.max(READABLE_EM_PIXELS, Math.round(scaled));
  const room = roomIn(frame, emPixels, camera);
  const fitted = fit(items, emPixels, room, font);
  if (!fitted) return undefined;
  const centred = Math.round((frame.width - fitted.width) / 2);
  const x = Math.min(Math.max(centred, room.x), room.x + room.width - fitted.width);
  return { ...fitted, x, y: room.height - fitted.height };
}
