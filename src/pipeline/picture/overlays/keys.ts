import type { Rect } from '../../../screen-data/geometry.js';
import { isShownIn, type CaptionItem, type KeyMode } from '../../../screen-data/key-press.js';
import { CaptionFont } from '../text/font.js';
import { TextPainter, type Canvas } from '../text/text-painter.js';
import { layOutCaption } from './caption-layout.js';
import { drawCaption, faded } from './caption-picture.js';
import type { Overlay, OverlayInput, OverlayKind, PlacedShape } from './overlay.js';

const FADE_MS = 300;
/** More would not be seen, and each is a picture to encode. */
const FADE_STEPS = 9;
/** The most that lies between the camera and the frame's edge, as a share of the shorter side. */
const CAMERA_MARGIN = 0.04;

/** The corner that the camera takes up, with its margin. */
function cameraCorner({ camera, frame, settings }: OverlayInput): Rect | undefined {
  if (!camera) return undefined;
  const side = camera.side + Math.ceil(CAMERA_MARGIN * Math.min(frame.width, frame.height));
  const x = settings.cameraCorner.endsWith('left') ? 0 : frame.width - side;
  const y = settings.cameraCorner.startsWith('top') ? 0 : frame.height - side;
  return { x, y, width: side, height: side };
}

/** Shows the caption that the cursor thread sends, and fades it out once that is empty. */
class KeyCaption implements Overlay {
  #mode: KeyMode | undefined;
  #received: readonly CaptionItem[] = [];
  #items: readonly CaptionItem[] = [];
  #fadeStartMs: number | undefined;
  #font: CaptionFont | undefined;
  #painter: TextPainter | undefined;
  /** `room` names all that its layout depends on, besides the items. */
  #drawn: { room: string; canvas: Canvas; step: number; placed: PlacedShape } | undefined;

  get isAnimating(): boolean {
    return this.#fadeStartMs !== undefined;
  }

  shapes(input: OverlayInput): PlacedShape[] {
    const { nowMs, keys, settings } = input;
    const mode = settings.showKeys;
    if (mode !== this.#mode) this.#show([]);
    if (keys !== this.#received) {
      if (keys.length > 0) this.#show(keys.every((key) => isShownIn(mode, key)) ? keys : []);
      else if (this.#items.length > 0) this.#fadeStartMs ??= nowMs;
    }
    [this.#mode, this.#received] = [mode, keys];
    const step = Math.floor(((nowMs - (this.#fadeStartMs ?? nowMs)) / FADE_MS) * FADE_STEPS);
    if (step >= FADE_STEPS) this.#show([]);
    return this.#items.length > 0 ? this.#place(input, step) : [];
  }

  #show(items: readonly CaptionItem[]): void {
    this.#items = items;
    this.#fadeStartMs = this.#drawn = undefined;
  }

  #place(input: OverlayInput, step: number): PlacedShape[] {
    const camera = cameraCorner(input);
    const room = [input.frame.width, input.frame.height, camera?.x, camera?.y, camera?.width].join();
    if (this.#drawn?.room !== room) {
      const font = (this.#font ??= new CaptionFont(input.shapeText));
      const layout = layOutCaption(this.#items, input.frame, camera, font);
      if (!layout) return [];
      if (this.#painter?.emPixels !== layout.emPixels) this.#painter = new TextPainter(layout.emPixels, font);
      const canvas = drawCaption(layout, this.#painter);
      const placed = { shape: { ...canvas, hotspot: { x: 0, y: 0 } }, point: { x: layout.x, y: layout.y } };
      this.#drawn = { room, canvas, step: 0, placed };
    }
    const drawn = this.#drawn;
    if (step !== drawn.step) {
      const { shape, point } = drawn.placed;
      drawn.placed = { shape: { ...shape, ...faded(drawn.canvas, 1 - step / FADE_STEPS) }, point };
      drawn.step = step;
    }
    return [drawn.placed];
  }
}

export const keyOverlay: OverlayKind = {
  create: () => new KeyCaption(),
  anchor: 'frame',
  isActivity: true,
  isInSnapshots: false,
};
