/* The stream thread. It copies what a Wayland share sends into shared memory, and gives each buffer straight back. */
import { setImmediate } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';
import { PictureWriter } from '../../devices/screen/wayland/picture-writer.js';
import { SharedPicture } from '../../devices/screen/wayland/shared-picture.js';
import type { StreamData } from '../../devices/screen/wayland/stream-thread.js';
import { VideoStream } from '../../devices/screen/wayland/video-stream.js';
import { signalWakeFd, waitReadable } from '../../devices/system/native/libc.js';
import { monotonicMs } from '../../devices/system/native/monotonic.js';
import { KrutError, toKrutError } from '../../messages/errors.js';
import { PeriodicGc } from '../../pipeline/shared/workers/periodic-gc.js';

/** Long enough for the user to change something on the screen when asked to. */
const FIRST_PICTURE_MS = 20_000;
/** The garbage collector's tasks run only in the event loop. */
const YIELD_EVERY_MS = 1000;

const GPU_ONLY =
  "The portal may offer only GPU buffers, as niri's does. Use --source wlroots there, without --share.";

const { remote, node, maxFps, memory, changeFd, wakeFd, closed } = workerData as StreamData;
const picture = new SharedPicture(memory);
const writer = new PictureWriter(picture);

/** Takes what the stream has sent. Returns false once the share has ended. */
function receive(stream: VideoStream): boolean {
  const drain = (): void => stream.drain((buffers, readAll) => writer.take(buffers, readAll, monotonicMs()));
  const { version } = picture;
  picture.locked(() => {
    drain();
    // The audit reads a buffer that was given back, since holding one makes compositors drop frames. If it was being
    // reused, a newer picture has come by now, and replaces what was read before any reader sees it.
    if (writer.auditIfDue(monotonicMs())) drain();
  });
  if (picture.version !== version) signalWakeFd(changeFd);
  return !stream.isEnded && !picture.isEnded;
}

async function run(stream: VideoStream): Promise<void> {
  const wait = (): void => waitReadable(stream.fd, writer.waitMs, wakeFd);
  const deadlineMs = monotonicMs() + FIRST_PICTURE_MS;
  while (receive(stream) && picture.layout.width === 0 && monotonicMs() < deadlineMs) wait();
  if (stream.hasNoCommonFormat)
    throw new KrutError(`PipeWire ended the stream before its first picture. ${GPU_ONLY}`);
  // WirePlumber does not always end a stream that has found no format.
  if (picture.layout.width === 0)
    throw new KrutError(
      `The desktop shares the screen, but no picture comes. Check that PipeWire and WirePlumber are running, and that what is shared is visible. ${stream.hasFormat ? 'Some desktops send none until something on it changes.' : GPU_ONLY}`,
    );
  parentPort!.postMessage(undefined);
  const gc = new PeriodicGc();
  for (let yieldedMs = monotonicMs(); receive(stream); wait()) {
    if (monotonicMs() - yieldedMs < YIELD_EVERY_MS) continue;
    yieldedMs = monotonicMs();
    gc.collectIfGrown();
    await setImmediate();
  }
}

let stream;
try {
  stream = new VideoStream(remote, node, maxFps, () => writer.forgetBuffers());
  await run(stream);
} catch (error) {
  parentPort!.postMessage(toKrutError(error).message);
} finally {
  picture.end();
  signalWakeFd(changeFd);
  stream?.close();
  Atomics.store(closed, 0, 1);
  Atomics.notify(closed, 0);
}
