import type { LiveSettings } from '../../../config/settings.js';
import type { Point, Size } from '../../../screen-data/geometry.js';
import type { CameraPicture, CursorShape } from '../../../screen-data/pixels.js';
import { CameraOutline } from './camera-outline.js';
import type { Overlay, OverlayInput, OverlayKind, PlacedShape } from './overlay.js';

/** As a share of the frame's shorter side. */
const MARGIN = 0.03;

/** Codecs keep one colour for each two by two pixels, as the camera does. At an odd place the colours would blur. */
const evenBelow = (value: number): number => value - (value % 2);

function placeIn({ width, height }: Size, side: number, corner: LiveSettings['cameraCorner']): Point {
  const margin = evenBelow(Math.round(Math.min(width, height) * MARGIN));
  return {
    x: corner.endsWith('left') ? margin : evenBelow(width - side - margin),
    y: corner.startsWith('top') ? margin : evenBelow(height - side - margin),
  };
}

class CameraInset implements Overlay {
  readonly isAnimating = false;
  #last: { camera: CameraPicture; outline: CameraOutline; shape: CursorShape } | undefined;

  shapes({ camera, frame, settings }: OverlayInput): PlacedShape[] {
    if (!camera) return [];
    const { side } = camera;
    let outline = this.#last?.outline;
    if (outline?.side !== side || outline.shape !== settings.cameraShape)
      outline = new CameraOutline(side, settings.cameraShape);
    if (this.#last?.camera !== camera || this.#last.outline !== outline) {
      const pixels = outline.cut(camera.pixels);
      this.#last = { camera, outline, shape: { width: side, height: side, hotspot: { x: 0, y: 0 }, pixels } };
    }
    return [{ shape: this.#last.shape, point: placeIn(frame, side, settings.cameraCorner) }];
  }
}

export const cameraOverlay: OverlayKind = {
  create: () => new CameraInset(),
  anchor: 'frame',
  isActivity: false,
  isInSnapshots: false,
};
