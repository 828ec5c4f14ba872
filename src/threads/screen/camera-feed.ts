import { FrameExchange } from '../../devices/system/native/frame-exchange.js';
import type { ThreadContext } from '../../pipeline/shared/workers/thread-context.js';
import type { ScreenPlan } from '../../pipeline/shared/workers/thread-plans.js';
import type { CameraPicture } from '../../screen-data/pixels.js';

/** The screen thread's end of the camera. */
export class CameraFeed {
  readonly #exchange: FrameExchange | undefined;
  #picture: CameraPicture | undefined;

  constructor(private readonly thread: Pick<ThreadContext<ScreenPlan>, 'plan' | 'shared'>) {
    if (thread.plan.cameraSide) this.#exchange = new FrameExchange(thread.shared.cameraPictures, 'reader');
  }

  /** Whether `newestPicture` would give another picture than last time. */
  hasNewPicture(): boolean {
    return this.#isShown ? !this.#picture || this.#exchange!.isFresh : this.#picture !== undefined;
  }

  newestPicture(): CameraPicture | undefined {
    if (!this.#isShown) return (this.#picture = undefined);
    if (this.#exchange!.take(0) || !this.#picture) {
      const side = this.thread.plan.cameraSide!;
      const { buffer, byteOffset } = this.#exchange!.picture;
      this.#picture = { side, pixels: new Uint32Array(buffer, byteOffset, side * side) };
    }
    return this.#picture;
  }

  get #isShown(): boolean {
    const { counters, settings } = this.thread.shared;
    return this.#exchange !== undefined && counters.hasCameraPicture === 1 && settings.showCamera;
  }
}
