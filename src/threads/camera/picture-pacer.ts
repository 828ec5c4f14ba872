import type { FfmpegArguments } from '../../devices/camera/camera.js';
import { PicturePipe } from '../../devices/camera/picture-pipe.js';
import { PIXEL_BYTES } from '../../formats/codecs/picture.js';
import type { ThreadContext } from '../../pipeline/shared/workers/thread-context.js';
import type { CameraPlan } from '../../pipeline/shared/workers/thread-plans.js';
import type { Sleeper } from './sleeper.js';

/** A wait for ffmpeg is counted in these steps and not read from a clock, so a stall of our own counts as one. */
const STEP_MS = 250;
/** A camera can take seconds to start, and macOS may be asking for permission. */
const FIRST_PICTURE_MS = 15_000;

export interface Pacing {
  /** How long until the nth picture of the run is due. `late` gives the run up. */
  untilDueMs(n: number): number | 'late';
  /** How long to wait for a picture after the first. */
  stallMs: number;
}

export interface FfmpegRun {
  pictures: number;
  outcome: 'unwanted' | 'late' | 'stalled' | 'exited';
  /** Why ffmpeg exited, unless its input had ended. */
  cause?: string;
}

/** Runs ffmpeg, and passes on each picture when it is due. */
export class PicturePacer {
  constructor(
    private readonly thread: ThreadContext<CameraPlan>,
    private readonly sleeper: Sleeper,
    private readonly onPicture: (picture: Buffer) => void,
  ) {}

  get isWanted(): boolean {
    const { settings, timeline } = this.thread.shared;
    return settings.showCamera && !timeline.ended;
  }

  async run(args: FfmpegArguments, pacing: Pacing): Promise<FfmpegRun> {
    const pipe = new PicturePipe(args, this.thread.plan.side ** 2 * PIXEL_BYTES, this.sleeper.wake);
    try {
      return await this.#play(pipe, pacing);
    } finally {
      await pipe.close();
    }
  }

  /** Waits for this long, or until the camera is no longer wanted. */
  async wait(ms: number): Promise<void> {
    for (let waitedMs = 0; waitedMs < ms && this.isWanted;)
      if (await this.sleeper.sleep(STEP_MS)) waitedMs += STEP_MS;
  }

  async #play(pipe: PicturePipe, pacing: Pacing): Promise<FfmpegRun> {
    let [pictures, waitedMs] = [0, 0];
    while (this.isWanted) {
      if (pipe.hasPicture) {
        const untilMs = pacing.untilDueMs(pictures);
        if (untilMs === 'late') return { pictures, outcome: 'late' };
        if (untilMs > 0) await this.sleeper.sleep(Math.min(untilMs, STEP_MS));
        else {
          this.onPicture(pipe.take());
          [pictures, waitedMs] = [pictures + 1, 0];
        }
      } else if (pipe.end) return { pictures, outcome: 'exited', ...pipe.end };
      else if (waitedMs >= (pictures > 0 ? pacing.stallMs : FIRST_PICTURE_MS))
        return { pictures, outcome: 'stalled' };
      else if (await this.sleeper.sleep(STEP_MS)) waitedMs += STEP_MS;
    }
    return { pictures, outcome: 'unwanted' };
  }
}
