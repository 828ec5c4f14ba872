import { deviceArguments } from '../../devices/camera/arguments.js';
import type { CameraDevice, CameraFormat, CameraSystem } from '../../devices/camera/camera.js';
import { knownFault, NOT_CONNECTED, otherFault, STALLED } from '../../devices/camera/faults.js';
import { cameraSystem } from '../../devices/camera/systems.js';
import { toKrutError } from '../../messages/errors.js';
import type { ThreadContext } from '../../pipeline/shared/workers/thread-context.js';
import type { CameraPlan } from '../../pipeline/shared/workers/thread-plans.js';
import { OutageWarnings } from './outage-warnings.js';
import { PicturePacer, type Pacing } from './picture-pacer.js';
import { PictureSender } from './picture-sender.js';
import { playFile } from './play-file.js';
import type { Sleeper } from './sleeper.js';

/** The start of a recording waits this long for a camera's first picture. It always waits for a file's. */
const READY_MS = 3000;
/** Each try starts ffmpeg, which costs about 0.1 s of CPU, so the waits grow. */
const RETRY_MS = [1000, 1000, 2000, 2000, 4000];
/** A camera that has worked for this many pictures starts again from the shortest wait. */
const HEALTHY_PICTURES = 150;
const HIDDEN_SLEEP_MS = 10_000;

/** A longer stall leaves a frozen face on show. A shorter one would restart a camera that is only adjusting. */
const AS_THEY_COME: Pacing = { untilDueMs: () => 0, stallMs: 2000 };

/** Shows a camera, in the first mode that it takes, for as long as it is wanted. Returns what cut that short. */
export async function playDevice(
  player: Pick<PicturePacer, 'run'>,
  system: CameraSystem,
  { name }: CameraDevice,
  format: CameraFormat,
): Promise<string | undefined> {
  let fault = NOT_CONNECTED;
  for (const input of await system.inputs(name, format.side)) {
    const { outcome, pictures, cause } = await player.run(deviceArguments(input, format), AS_THEY_COME);
    if (outcome === 'unwanted') return undefined;
    if (outcome === 'stalled') return STALLED;
    // ffmpeg takes an unplugged camera for the end of its input, and exits with success.
    if (cause === undefined) return NOT_CONNECTED;
    const known = knownFault(cause, system);
    fault = known ?? otherFault(cause);
    if (known || pictures > 0) break;
  }
  return fault;
}

/** The camera thread's work: runs ffmpeg while the camera is shown, and again after a fault. */
export async function showCamera(thread: ThreadContext<CameraPlan>, sleeper: Sleeper): Promise<void> {
  const { plan, shared } = thread;
  const { source } = plan;
  const { clock, timeline } = shared;
  const recordedMs = (): number | undefined => (timeline.started ? timeline.elapsedMs : undefined);
  const sender = new PictureSender(shared);
  const name = source.kind === 'file' ? source.path : source.name;
  const warnings = new OutageWarnings(name, (text) => thread.warn('camera', text));
  let [pictures, failures] = [0, 0];
  const player = new PicturePacer(thread, sleeper, (picture) => {
    sender.send(picture);
    warnings.gotPicture(clock.now(), recordedMs());
    if (++pictures === HEALTHY_PICTURES) failures = 0;
    thread.ready();
  });
  const play = (): Promise<string | undefined> =>
    source.kind === 'file'
      ? playFile(player, timeline, source, plan)
      : playDevice(player, cameraSystem(), source, plan);

  if (source.kind === 'device') setTimeout(() => thread.ready(), READY_MS).unref();
  while (!timeline.ended) {
    if (!player.isWanted) {
      warnings.clear();
      failures = 0;
      thread.ready();
      await sleeper.sleep(HIDDEN_SLEEP_MS);
      continue;
    }
    pictures = 0;
    const fault = await play().catch((error: unknown) => toKrutError(error).message);
    // At the end the picture stays, for the screen thread's last frame.
    if (timeline.ended) break;
    sender.clear();
    if (fault === undefined) continue;
    warnings.failed(fault, recordedMs());
    thread.ready();
    await player.wait(RETRY_MS[Math.min(failures++, RETRY_MS.length - 1)]!);
  }
}
