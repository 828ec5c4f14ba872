import type { ScreenSource, WindowTracker } from '../../devices/screen/screen.js';
import { Follower } from '../../pipeline/picture/follower.js';
import type { ThreadContext } from '../../pipeline/shared/workers/thread-context.js';
import type { ScreenPlan } from '../../pipeline/shared/workers/thread-plans.js';
import { formatSize, sameRect, type Point, type Rect } from '../../screen-data/geometry.js';

/** After the frame is hidden the area waits this long for the screen under it to be redrawn. */
const REDRAW_MS = 80;
/** The frame comes back once the area has rested this long. */
const REST_MS = 300;
const COLOURS = { standby: 0x33aaff, recording: 0xff3030, paused: 0xffb020 };

/** Decides where the area is, and keeps the frame on the desktop around it and out of the picture. */
export class AreaTracker {
  area: Rect;
  /** The last `update` gave no area, so the picture stays as it was. */
  isHolding = false;
  #origin: Point;
  #follower: Follower | undefined;
  #lastMs = 0;
  #movedMs = -Infinity;
  #hiddenMs = -Infinity;

  constructor(
    private readonly thread: ThreadContext<ScreenPlan>,
    private readonly source: ScreenSource,
  ) {
    this.area = this.#origin = thread.plan.area;
  }

  /** Where the area will come to rest. */
  get destination(): Rect {
    return this.#follower?.isMoving ? this.#follower.target : this.area;
  }

  /** Undefined while there is no picture of the window to be had. */
  update(nowMs: number, pointer: Point | undefined, bounds: Rect): Rect | undefined {
    const { shared } = this.thread;
    const { window } = this.source;
    const wanted = window ? this.#atWindow(window) : this.#follow(nowMs - this.#lastMs, pointer, bounds);
    this.#lastMs = nowMs;
    if (wanted && !sameRect(wanted, this.area)) {
      this.#movedMs = nowMs;
      if (this.source.marker?.hide()) this.#hiddenMs = nowMs;
      // The frame is never among a window's own pixels.
      if (nowMs - this.#hiddenMs >= REDRAW_MS || window) this.area = wanted;
      else this.#follower = undefined;
    }
    this.isHolding = !wanted;
    shared.counters.areaX = this.area.x;
    shared.counters.areaY = this.area.y;
    this.mark(nowMs, bounds);
    return this.isHolding ? undefined : this.area;
  }

  /** Whether the area or its frame may change with nothing else happening. */
  mayMove(nowMs: number): boolean {
    return this.#follower?.isMoving === true || nowMs - this.#movedMs < 2 * REST_MS;
  }

  /** Shows the frame, if it is wanted, in the colour of the recorder's state. */
  mark(nowMs: number, bounds: Rect): void {
    const { timeline, settings } = this.thread.shared;
    const isAtRest = !this.isHolding && nowMs - this.#movedMs >= REST_MS;
    if (!settings.frame || !isAtRest || sameRect(this.area, bounds)) this.source.marker?.hide();
    else
      this.source.marker?.show(
        this.area,
        COLOURS[timeline.running ? 'recording' : timeline.started ? 'paused' : 'standby'],
      );
  }

  #follow(elapsedMs: number, pointer: Point | undefined, bounds: Rect): Rect {
    const { shared } = this.thread;
    const origin = { x: shared.controls.originX, y: shared.controls.originY };
    if (origin.x !== this.#origin.x || origin.y !== this.#origin.y) {
      this.#origin = origin;
      this.area = { ...this.area, ...origin };
      this.#follower = undefined;
    }
    if (!shared.settings.followMouse || !pointer) {
      this.#follower = undefined;
      return this.area;
    }
    this.#follower ??= new Follower(this.area);
    // At rest the last capture may be long ago, but the pointer strayed only now.
    const stepMs = this.#follower.isMoving ? elapsedMs : Math.min(elapsedMs, 1000 / shared.settings.fps);
    return this.#follower.advance(stepMs, pointer, shared.settings.moveLimit, bounds);
  }

  #atWindow(window: WindowTracker): Rect | undefined {
    const { thread } = this;
    const view = window.locate();
    if (view === 'changing') return undefined;
    thread.warn(
      'window-hidden',
      view === 'hidden'
        ? 'The window is minimised or hidden. Its last picture is held until it is back.'
        : undefined,
    );
    if (view === 'closed') thread.endBecause('The recorded window was closed, so the recording ended.');
    if (typeof view === 'string') return undefined;
    const isResized = formatSize(view) !== formatSize(thread.plan.area);
    const frame = formatSize(thread.plan.encoder.size);
    thread.warn(
      'window-size',
      isResized ? `The window was resized. It is scaled to fit the ${frame} picture.` : undefined,
    );
    return view;
  }
}
