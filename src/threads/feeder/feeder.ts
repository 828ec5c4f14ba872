/*
 * The feeder thread's work. It reads from child processes, which needs the event loop that the screen thread
 * blocks.
 */
import type { PlacedDisplay } from '../../devices/screen/feed/displays.js';
import type { FeederCommand, FeederData } from '../../devices/screen/feed/feeder-messages.js';
import { grabArguments, screenDevice } from '../../devices/screen/feed/ffmpeg-device.js';
import { MAC_PERMISSION } from '../../devices/screen/feed/core-graphics.js';
import { takeScreenshot } from '../../devices/screen/feed/screenshots.js';
import type { SourceSettings } from '../../devices/screen/screen.js';
import { startFfmpeg, type Ffmpeg } from '../../devices/system/ffmpeg/ffmpeg.js';
import { FrameExchange } from '../../devices/system/native/frame-exchange.js';
import { toKrutError } from '../../messages/errors.js';
import { printable } from '../../messages/text.js';
import type { Rect } from '../../screen-data/geometry.js';

/** Ctrl+C also kills the screenshot tool, so a failure is retried. */
const SCREENSHOT_ATTEMPTS = 3;

interface Feed {
  display: PlacedDisplay;
  part: Rect;
  exchange: FrameExchange;
}

function pipeFrames({ process: { stdout } }: Ffmpeg, exchange: FrameExchange): void {
  let filled = 0;
  stdout.on('data', (data: Buffer) => {
    for (let at = 0; at < data.length;) {
      const copied = data.copy(exchange.picture, filled, at);
      at += copied;
      filled = (filled + copied) % exchange.picture.length;
      if (filled === 0) exchange.publish();
    }
  });
}

export function feed({ name, parts, port, closed }: FeederData): void {
  const feeds = parts.map((each) => ({ ...each, exchange: new FrameExchange(each.memory, 'writer') }));
  let running: Ffmpeg[] = [];
  let queue = Promise.resolve();

  const capture = async (each: Feed, attempt = 1): Promise<void> => {
    try {
      await takeScreenshot(each.display, each.part, each.exchange.picture);
    } catch (error) {
      if (attempt === SCREENSHOT_ATTEMPTS) throw error;
      return capture(each, attempt + 1);
    }
    each.exchange.publish();
  };

  const stop = async (): Promise<void> => {
    const old = running.splice(0);
    for (const each of old) each.process.kill('SIGKILL');
    await Promise.all(old.map(({ ended }) => ended));
  };

  const start = ({ display, part, exchange }: Feed, settings: SourceSettings): Ffmpeg => {
    const ffmpeg = startFfmpeg(grabArguments(display, part, settings));
    const remedy =
      process.platform === 'darwin' ? MAC_PERMISSION : 'Check the display, or try --source screenshot.';
    pipeFrames(ffmpeg, exchange);
    void ffmpeg.ended.then((cause = 'it ended') => {
      if (running.includes(ffmpeg))
        port.postMessage(`ffmpeg's ${screenDevice()} gives no pictures (${printable(cause)}). ${remedy}`);
    });
    return ffmpeg;
  };

  const execute = async (command: FeederCommand): Promise<void> => {
    if (command === 'screenshot') return void (await Promise.all(feeds.map((each) => capture(each))));
    await stop();
    if (command === 'close') {
      Atomics.store(closed, 0, 1);
      Atomics.notify(closed, 0);
      port.close();
    } else if (name === 'ffmpeg') running = feeds.map((each) => start(each, command));
  };

  port.on('message', (command: FeederCommand) => {
    queue = queue
      .then(() => execute(command))
      .catch((error: unknown) => port.postMessage(toKrutError(error).message));
  });
}
