import type { PointerRecord } from '../../formats/codecs/h264/pointer-track.js';
import type { OverlayInput } from '../../pipeline/picture/overlays/overlay.js';
import type { ZoomView } from '../../pipeline/picture/zoom/view.js';
import { contains, type Point, type Rect } from '../../screen-data/geometry.js';

/** How the desktop comes into the recorded picture. */
export interface Framing {
  area: Rect;
  /** Of the area in the picture. */
  place: Rect;
  view: ZoomView;
  masks: readonly Rect[];
}

function inPicture(point: Point, { area, place, view, masks }: Framing): Point | undefined {
  if (masks.some((mask) => contains(mask, point))) return undefined;
  const placed = {
    x: Math.floor(place.x + ((point.x - area.x) * place.width * view.zoom) / area.width - view.x),
    y: Math.floor(place.y + ((point.y - area.y) * place.height * view.zoom) / area.height - view.y),
  };
  return contains(place, placed) ? placed : undefined;
}

/** Makes the records of the pointer track. This is pure. */
export class PointerLog {
  #last: PointerRecord | undefined;

  /** Undefined if there is nothing new to say. */
  update(
    { settings: { cursor }, pointer, clicks }: Pick<OverlayInput, 'settings' | 'pointer' | 'clicks'>,
    framing: Framing,
  ): PointerRecord | undefined {
    const isHidden = cursor === 'none' || pointer.shape?.pixels.every((pixel) => pixel === 0);
    const record = {
      position: isHidden ? undefined : pointer.position && inPicture(pointer.position, framing),
      isDeferred: cursor === 'later',
      clicks: cursor === 'none' ? [] : clicks.flatMap((click) => inPicture(click, framing) ?? []),
    };
    const [last, { position }] = [this.#last, record];
    const hasMoved = position?.x !== last?.position?.x || position?.y !== last?.position?.y;
    const isNew =
      hasMoved || record.clicks.length > 0 || (position && record.isDeferred !== last?.isDeferred);
    return isNew ? (this.#last = record) : undefined;
  }
}
