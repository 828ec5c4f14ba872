/* A file follows the recording's time: it starts with the recording, and stands still in a pause. */
import { fileArguments } from '../../devices/camera/arguments.js';
import type { CameraFile, CameraFormat } from '../../devices/camera/camera.js';
import { otherFault, STALLED } from '../../devices/camera/faults.js';
import type { Timeline } from '../../pipeline/shared/time/timeline.js';
import type { Pacing, PicturePacer } from './picture-pacer.js';

/** A file that falls this much further behind is too heavy to decode in real time, and skips ahead. */
const MAX_LAG_MS = 2000;
const STALL_MS = 10_000;

type RecordingTime = Pick<Timeline, 'elapsedMs' | 'running' | 'skipping'>;

/**
 * For a run that starts with picture number `first` of the recording. A picture is due half a period early, so that it
 * is there for the capture at its own time.
 */
function pacingFrom(first: number, fps: number, timeline: RecordingTime): Pacing {
  let leastLagMs = Infinity;
  return {
    stallMs: STALL_MS,
    untilDueMs(n) {
      const lagMs = timeline.elapsedMs - ((first + n - 0.5) * 1000) / fps;
      // The main thread wakes us at a start or a resume, but not at the end of an idle stretch.
      if (lagMs < 0) return timeline.running ? -lagMs : timeline.skipping ? 1000 / fps : Infinity;
      leastLagMs = Math.min(leastLagMs, lagMs);
      return lagMs > leastLagMs + MAX_LAG_MS ? 'late' : 0;
    },
  };
}

/** Shows a file in a loop for as long as it is wanted. Returns what cut that short. */
export async function playFile(
  player: Pick<PicturePacer, 'run' | 'wait'>,
  timeline: RecordingTime,
  file: CameraFile,
  format: CameraFormat,
): Promise<string | undefined> {
  const { fps } = format;
  const placeNow = (): { first: number; fromMs: number } => {
    const first = Math.round((timeline.elapsedMs * fps) / 1000);
    return { first, fromMs: file.durationMs ? ((first * 1000) / fps) % file.durationMs : 0 };
  };
  for (let place = placeNow(); ;) {
    const { first, fromMs } = place;
    const { outcome, pictures, cause } = await player.run(
      fileArguments(file, format, fromMs),
      pacingFrom(first, fps, timeline),
    );
    if (outcome === 'unwanted') return undefined;
    if (outcome === 'stalled') return STALLED;
    if (cause !== undefined) return otherFault(cause);
    if (pictures === 0 && (fromMs === 0 || file.isStill)) return 'ffmpeg cannot decode it.';
    if (file.isStill) return void (await player.wait(Infinity));
    place = outcome === 'late' ? placeNow() : { first: first + pictures, fromMs: 0 };
  }
}
