import { MessageChannel, receiveMessageOnPort, Worker, type MessagePort } from 'node:worker_threads';
import { KrutError } from '../../../messages/errors.js';
import { intersect, type Rect } from '../../../screen-data/geometry.js';
import type { Patch } from '../../../screen-data/pixels.js';
import { FrameExchange } from '../../system/native/frame-exchange.js';
import { monotonicMs } from '../../system/native/monotonic.js';
import type { OpenRequest } from '../backend.js';
import { patchesOf } from '../frame-patches.js';
import type { Desktop, ScreenSource, SourceSettings, WaitLimit } from '../screen.js';
import { desktopWith, type PlacedDisplay } from './displays.js';
import type { FeederCommand, FeederData, FeedName } from './feeder-messages.js';
import { screenDevice } from './ffmpeg-device.js';
import { MAC_PERMISSION } from './core-graphics.js';

/** How often to check for a feeder error while waiting for a frame. */
const CHECK_MS = 50;
const CLOSE_MS = 1000;
/** A wait that ends sooner than this was cancelled by a stop, and is not an error. */
const STUCK_MS = 4000;
/** Lower, and a picture at a time-lapse rate would be seconds old when it is taken. */
const MIN_FFMPEG_FPS = 5;

/** A source whose frames come from ffmpeg or a screenshot tool. It captures only the area, so the area cannot move. */
export class FedScreen implements ScreenSource {
  readonly method: string;
  readonly isPaced = true;
  readonly #parts: { rect: Rect; exchange: FrameExchange }[];
  readonly #port: MessagePort;
  readonly #closed = new Int32Array(new SharedArrayBuffer(4));
  readonly #desktop: Desktop;
  #settings = '';

  constructor(
    private readonly name: FeedName,
    { area, handle: displays, settings }: OpenRequest<PlacedDisplay[]>,
    private readonly isWaitOver: WaitLimit,
  ) {
    this.method = name === 'ffmpeg' ? `ffmpeg (${screenDevice()})` : 'screenshots (a few a second)';
    this.#desktop = desktopWith(displays);
    const parts = displays.flatMap((display) => {
      const rect = intersect(display, area);
      if (!rect) return [];
      const part = { ...rect, x: rect.x - display.x, y: rect.y - display.y };
      return [{ display, rect, part, memory: FrameExchange.allocate(rect) }];
    });
    this.#parts = parts.map(({ rect, memory }) => ({ rect, exchange: new FrameExchange(memory, 'reader') }));
    const { port1, port2: port } = new MessageChannel();
    this.#port = port1;
    const workerData: FeederData = { name, parts, port, closed: this.#closed };
    const file = new URL('../../../threads/feeder/main.js', import.meta.url);
    // A crashed feeder is detected by the frame timeout.
    new Worker(file, { workerData, transferList: [port], name: 'feeder', execArgv: [] })
      .on('error', () => {})
      .unref();
    this.configure(settings);
  }

  desktop(): Desktop {
    return this.#desktop;
  }

  configure({ fps, cursor }: SourceSettings): void {
    const settings = { fps: Math.max(MIN_FFMPEG_FPS, fps), cursor };
    if (this.#settings !== (this.#settings = `${settings.fps} ${cursor}`)) this.#command(settings);
  }

  takeChanges(): undefined {
    return undefined;
  }

  grab(rects: readonly Rect[]): Patch[] {
    if (this.name === 'screenshot') this.#command('screenshot');
    const sinceMs = monotonicMs();
    for (const { exchange } of this.#parts)
      while (!exchange.take(CHECK_MS) && this.#shouldKeepWaiting(sinceMs));
    return patchesOf(
      this.#parts.map(({ rect, exchange }) => ({ rect, bytes: exchange.picture })),
      rects,
    );
  }

  close(): void {
    this.#command('close');
    Atomics.wait(this.#closed, 0, 0, CLOSE_MS);
    this.#port.close();
  }

  #command(command: FeederCommand): void {
    this.#port.postMessage(command);
  }

  #shouldKeepWaiting(sinceMs: number): boolean {
    const failure = receiveMessageOnPort(this.#port);
    if (failure) throw new KrutError(failure.message as string);
    const waitedMs = monotonicMs() - sinceMs;
    if (!this.isWaitOver(waitedMs)) return true;
    if (waitedMs < STUCK_MS) return false;
    const remedy = process.platform === 'darwin' ? MAC_PERMISSION : 'Check that the desktop is unlocked.';
    throw new KrutError(`No picture comes from ${this.method}. ${remedy}`);
  }
}
