import type { PointerSource } from '../../devices/screen/screen.js';
import { sendClick, sendPosition, sendShape } from '../../pipeline/shared/rings/cursor-records.js';
import type { ThreadContext } from '../../pipeline/shared/workers/thread-context.js';
import type { CursorPlan } from '../../pipeline/shared/workers/thread-plans.js';
import type { Point } from '../../screen-data/geometry.js';
import type { CursorShape } from '../../screen-data/pixels.js';
import { KeyFeed } from './key-feed.js';

/** A moving pointer is sampled at the fps, but at least at this rate. */
const MIN_MOVING_HZ = 30;
/** Samples are timed this far ahead of captures, so that they are fresh and evenly spaced in the video. */
const LEAD_MS = 3;
const REST_AFTER_MS = 400;
/** Mouse motion wakes the idle thread at once. This poll catches pointer warps, which send no raw event. */
const REST_POLL_MS = 250;
/** After a warp, as in UI tests, sampling stays at the full rate for this long. */
const FULL_RATE_AFTER_WARP_MS = 15_000;

/** The cursor thread's work. */
export async function sampleCursor(thread: ThreadContext<CursorPlan>, pointer: PointerSource): Promise<void> {
  const { clock, timeline, screenWake, cursorWake, settings, counters, cursorRing } = thread.shared;
  const keyFeed = new KeyFeed(thread, pointer);
  let sent: Point | undefined;
  let unsentShape: CursorShape | undefined;
  let motionMs = -Infinity;
  let wasResting = false;
  let warpedMs = -Infinity;
  for (let seen = cursorWake.count; !timeline.ended; seen = cursorWake.count) {
    keyFeed.prepare();
    const { position, shape, clicks = [], keys, hadMotion } = pointer.sample();
    const now = clock.now();
    const moved = position?.x !== sent?.x || position?.y !== sent?.y;
    for (const click of clicks) sendClick(cursorRing, click);
    unsentShape = shape ?? unsentShape;
    if (unsentShape && sendShape(cursorRing, unsentShape)) unsentShape = undefined;
    if (moved && sendPosition(cursorRing, position)) {
      sent = position;
      counters.pointerX = position?.x ?? NaN;
      counters.pointerY = position?.y ?? NaN;
    }
    const hasNewCaption = keyFeed.update(keys, now);
    if (moved || shape || clicks.length > 0 || hasNewCaption) screenWake.wakeDeviceWait();
    if (moved || hadMotion) motionMs = now;
    if (moved && wasResting && !hadMotion) warpedMs = now;
    thread.ready();

    const isResting = now - motionMs > REST_AFTER_MS;
    const periodMs = 1000 / Math.max(MIN_MOVING_HZ, settings.fps);
    const sinceSampleMs = timeline.running ? (timeline.elapsedMs + LEAD_MS) % periodMs : 0;
    const untilSampleMs =
      isResting && now - warpedMs > FULL_RATE_AFTER_WARP_MS ? REST_POLL_MS : periodMs - sinceSampleMs;
    const timeoutMs = Math.min(untilSampleMs, keyFeed.dueMs - now);
    cursorWake.waitOnDevice(seen, () =>
      pointer.wait({ timeoutMs, untilMotion: isResting, wakeFd: cursorWake.wakeFd }),
    );
    wasResting = isResting;
    await thread.yieldToEventLoop();
  }
}
