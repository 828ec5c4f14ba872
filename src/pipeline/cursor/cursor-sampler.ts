import type { Point } from '../../config/geometry.js';
import type { CursorShape, PointerSource } from '../../devices/screen.js';
import type { ThreadContext } from '../thread-context.js';
import { sendClick, sendPosition, sendShape } from './cursor-records.js';

/** A moving pointer is sampled twice per frame, within these rates, so that it is at most half a frame old. */
const MOVING_HZ = { min: 30, max: 240 };
/** A pointer at rest is sampled once per frame. Each sample is a round trip to the display server. */
const REST_AFTER_MS = 500;

/** The cursor thread's work. */
export async function sampleCursor(thread: ThreadContext, pointer: PointerSource): Promise<void> {
  const { clock, timeline, controls, counters, cursorRing } = thread.board;
  let sent: Point | undefined;
  let unsentShape: CursorShape | undefined;
  let movedMs = -Infinity;
  while (!timeline.ended) {
    const { position, shape, clicks = [] } = pointer.sample();
    for (const click of clicks) sendClick(cursorRing, click);
    unsentShape = shape ?? unsentShape;
    if (unsentShape && sendShape(cursorRing, unsentShape)) unsentShape = undefined;
    if ((position?.x !== sent?.x || position?.y !== sent?.y) && sendPosition(cursorRing, position)) {
      sent = position;
      movedMs = clock.now();
      counters.pointerX = position?.x ?? NaN;
      counters.pointerY = position?.y ?? NaN;
    }
    thread.ready();
    const movingHz = Math.min(MOVING_HZ.max, Math.max(MOVING_HZ.min, 2 * controls.fps));
    pointer.wait(1000 / (clock.now() - movedMs < REST_AFTER_MS ? movingHz : movingHz / 2));
    await thread.breathe();
  }
}
