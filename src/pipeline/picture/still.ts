import { sharedPicture, type Picture } from '../../formats/codecs/picture.js';
import type { Rect } from '../../screen-data/geometry.js';
import type { Patch } from '../../screen-data/pixels.js';
import { FrameBuffer } from './frame-buffer.js';
import { applyMasks } from './masks.js';
import { OverlayStack } from './overlays/overlay-stack.js';
import { OVERLAYS } from './overlays/overlays.js';
import type { OverlayInput } from './overlays/overlay.js';

/** One picture of the area at full size, from freshly grabbed patches, with masks and overlays. */
export function composeStill(
  patches: Patch[],
  area: Rect,
  mask: readonly Rect[] | undefined,
  {
    settings,
    pointer = { position: undefined },
  }: Pick<OverlayInput, 'settings'> & Partial<Pick<OverlayInput, 'pointer'>>,
): Picture {
  const overlays = new OverlayStack(OVERLAYS.filter(({ isInSnapshots }) => isInSnapshots));
  const input = { nowMs: 0, settings, pointer, clicks: [], keys: [], camera: undefined, frame: area };
  const frameBuffer = new FrameBuffer(sharedPicture(area.width, area.height));
  frameBuffer.update(applyMasks(patches, mask), area, overlays.sprites('desktop', input, area));
  return frameBuffer.picture;
}
