import { loadScalerModule } from '../../formats/codecs/simd/bicubic-scaler.js';
import {
  stepView,
  UNZOOMED,
  viewAt,
  viewAtRest,
  type ZoomView,
  type ViewState,
} from '../../pipeline/picture/zoom/view.js';
import type { ThreadContext } from '../../pipeline/shared/workers/thread-context.js';
import type { ScreenPlan } from '../../pipeline/shared/workers/thread-plans.js';
import { contains, formatSize, type Point, type Rect, type Size } from '../../screen-data/geometry.js';

/** Gives `stepView` the zoom setting and the pointer. */
export class ZoomTracker {
  /** Undefined while the picture is not zoomed. */
  #state: ViewState | undefined;
  #hasRecorded = false;
  #canScale: boolean | undefined;

  constructor(private readonly thread: ThreadContext<ScreenPlan>) {}

  get isMoving(): boolean {
    return this.#state !== undefined && this.#state.moves.length > 0;
  }

  /** Whether the zoom itself is still changing. */
  get isGliding(): boolean {
    return this.#state?.moves.some(({ by }) => by.zoom !== 0) ?? false;
  }

  /** `frame` is the size that the area has in the output. */
  update(nowMs: number, position: Point | undefined, area: Rect, frame: Size): ZoomView {
    const { settings, timeline } = this.thread.shared;
    const isFirstFrame = !this.#hasRecorded;
    this.#hasRecorded = timeline.started;
    const { zoom } = settings;
    if (zoom === 1 && !this.#state) return UNZOOMED;
    if (!(this.#canScale ??= this.#loadScaler())) return UNZOOMED;

    const pointer =
      position && contains(area, position)
        ? { x: (position.x - area.x) / area.width, y: (position.y - area.y) / area.height }
        : undefined;
    const last = this.#state ?? viewAtRest(frame, 1);
    // A recording that starts zoomed has no glide, and neither has a window that changes its shape.
    const state =
      isFirstFrame || formatSize(frame) !== formatSize(last.frame)
        ? viewAtRest(frame, zoom, pointer)
        : stepView(last, { nowMs, zoom, pointer });
    this.#state = zoom > 1 || state.moves.length > 0 ? state : undefined;
    return viewAt(state, nowMs);
  }

  /** Zoom can be turned on in mid-recording, so a failure must not end it. */
  #loadScaler(): boolean {
    try {
      loadScalerModule();
      return true;
    } catch {
      this.thread.warn(
        'zoom',
        'The picture is not zoomed. That needs WebAssembly with SIMD, and 10 GB more address space: see `ulimit -v`.',
      );
      return false;
    }
  }
}
