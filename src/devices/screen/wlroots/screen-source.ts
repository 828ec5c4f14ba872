import { KrutError } from '../../../messages/errors.js';
import { printable } from '../../../messages/text.js';
import type { Rect } from '../../../screen-data/geometry.js';
import type { Patch } from '../../../screen-data/pixels.js';
import { monotonicMs } from '../../system/native/monotonic.js';
import type { OpenRequest } from '../backend.js';
import { blackPatches } from '../frame-patches.js';
import type {
  ChangeWatch,
  Desktop,
  PointerSample,
  ScreenSource,
  SourceSettings,
  WaitLimit,
  WindowTracker,
  WindowView,
} from '../screen.js';
import type { CompositorClient } from './client.js';
import { CursorWatch, seatWithPointer } from './cursor-watch.js';
import { desktopOfOutputs, followLayout, placeOutputs, type PlacedOutput } from './layout.js';
import { OutputStream } from './output-stream.js';

/**
 * A frame that has waited longer, as in a pause or at a low rate, is copied anew. Higher shows older pictures. Lower
 * makes a machine that is already behind copy every frame twice.
 */
const MAX_FRAME_AGE_MS = 100;
/** How soon an output is asked again after it refused, as one does while it is switched off. */
const RETRY_MS = 500;
/** An output that is switched off may never answer. */
const isFrameOverdue: WaitLimit = (waitedMs) => waitedMs > 2000;
/** If the compositor takes longer to ask for a buffer, it gets one at our next turn. */
const isOfferOverdue: WaitLimit = (waitedMs) => waitedMs > 10;

/** wlroots tells of the pointer with the next picture that it draws. */
const isPointerOverdue: WaitLimit = (waitedMs) => waitedMs > 500;
const NO_POINTER =
  'The compositor does not tell where the pointer is, as when it draws that in software. So nothing follows or marks it.';
/** For an area that may come to be anywhere, or of any size. */
const EVERYWHERE = { x: -(2 ** 20), y: -(2 ** 20), width: 2 ** 21, height: 2 ** 21 };

const noPictureOf = ({ output }: OutputStream): string =>
  `The compositor gives no picture of ${printable(output.name)}`;

/** The outputs that show in an area. Its handle is the layout for which the area and the masks were worked out. */
export class WlrootsScreen implements ScreenSource {
  readonly method: string;
  readonly window: WindowTracker | undefined;
  #settings: SourceSettings;
  /** What the streams cover. */
  #reach: Rect;
  #cursor: CursorWatch | undefined;
  /** The cursor sessions are open, and have told of the pointer. */
  #knowsPointer = false;
  #outputs: PlacedOutput[] = [];
  #streams: OutputStream[] = [];
  /** Those of an earlier layout. Patches may be views of their buffers until the next grab. */
  #retired: OutputStream[] = [];
  #changes: Rect[] = [];
  #hasNewLayout = false;
  #isAsPlanned = true;
  /** At every moment since `doMasksFit` was last asked. */
  #wasAsPlanned = true;
  #ended: string | undefined;
  /** When it was last known that no frame was waiting. */
  #upToDateMs = 0;
  #retriedMs = 0;
  /** When a frame last came. */
  #frameMs = 0;

  readonly changeWatch: ChangeWatch = {
    isPending: () => {
      this.#readEvents();
      return (
        this.#changes.length > 0 ||
        this.#in('ready').length > 0 ||
        this.lost !== undefined ||
        (this.#knowsPointer && this.#cursor!.hasChanged)
      );
    },
    wait: (timeoutMs, wakeFd) => {
      const sleepMs = Math.min(timeoutMs, this.#in('failed').length > 0 ? RETRY_MS : Infinity);
      this.client.wayland.socket.wait(sleepMs, wakeFd);
      // A frame ends the sleep as it comes.
      this.#upToDateMs = monotonicMs();
    },
  };

  /** Returns once each output has given a picture. It closes the client, also if it throws. */
  constructor(
    private readonly client: CompositorClient,
    private readonly request: OpenRequest<PlacedOutput[]>,
  ) {
    this.method = `Wayland (${client.protocol})`;
    this.#settings = { ...request.settings, needsPointer: false };
    this.#reach = request.window ? EVERYWHERE : request.area;
    const locate = (): WindowView => (this.#readEvents(), this.#outputs[0]?.rect ?? 'closed');
    this.window = request.window && { locate, isOnTopAt: () => true };
    try {
      this.#awaitFirstPictures();
      this.configure(request.settings);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  get lost(): string | undefined {
    return this.#ended ?? this.client.wayland.lost;
  }

  get warning(): string | undefined {
    const dark = this.#streams.find(({ isFailing }) => isFailing);
    if (dark) return `${noPictureOf(dark)}, as when it is switched off. Its last picture is held.`;
    return this.#cursor && this.#settings.needsPointer && !this.#knowsPointer ? NO_POINTER : undefined;
  }

  get pointer(): PointerSample | undefined {
    return this.#knowsPointer ? this.#cursor!.pointer : undefined;
  }

  desktop(): Desktop {
    return desktopOfOutputs(this.#outputs);
  }

  doMasksFit(): boolean {
    const doFit = this.#wasAsPlanned;
    this.#wasAsPlanned = this.#isAsPlanned;
    return doFit;
  }

  takeLayoutChange(): boolean {
    const hasNewLayout = this.#hasNewLayout;
    this.#hasNewLayout = false;
    return hasNewLayout;
  }

  configure(settings: SourceSettings): void {
    const [before, hadCursor] = [this.#settings, this.#hasCursor];
    this.#settings = settings;
    if (settings.needsPointer && !before.needsPointer && !this.#knowsPointer && !this.window)
      this.#findPointer();
    else if (this.#hasCursor !== hadCursor) this.refresh();
  }

  refresh(): void {
    this.#readEvents();
    this.#copyAnew(this.#streams);
    this.#takeFrames();
  }

  takeChanges(): Rect[] {
    this.#readEvents();
    if (monotonicMs() - this.#upToDateMs > MAX_FRAME_AGE_MS) this.#copyAnew(this.#in('ready', 'taken'));
    // A frame that was passed over must not stay the last for long.
    if (monotonicMs() - this.#frameMs > RETRY_MS)
      this.#copyAnew(this.#streams.filter(({ isWaiting, stillness }) => isWaiting && stillness.isSkipping));
    if (this.#in('ready').length > 0) this.#frameMs = monotonicMs();
    this.#takeFrames();
    if (this.#in('ready', 'taken').length === 0) this.#upToDateMs = monotonicMs();
    // The next frame after one that was passed over is not copied until we have named its buffer.
    this.client.wayland.waitUntil(() => this.#in('requested').length === 0, isOfferOverdue);
    if (this.#cursor) this.#cursor.hasChanged = false;
    return this.#changes.splice(0);
  }

  grab(rects: readonly Rect[]): Patch[] {
    for (const stream of this.#retired.splice(0)) stream.close();
    const covered = this.#streams.flatMap(({ parts }) => parts);
    const patches = this.#streams.flatMap((stream) => stream.grab(rects));
    if (this.#in('ready').length === 0) this.#upToDateMs = monotonicMs();
    // The next frame is not copied until we have answered the compositor's offer of formats.
    this.client.wayland.waitUntil(() => this.#in('requested').length === 0, isOfferOverdue);
    return [...patches, ...rects.flatMap((rect) => blackPatches(rect, covered))];
  }

  close(): void {
    for (const stream of [...this.#retired, ...this.#streams]) stream.close();
    this.#cursor?.watch([]);
    this.client.wayland.socket.close();
  }

  /** Whether the compositor is to draw the pointer. While it does, wlroots does not tell where that is. */
  get #hasCursor(): boolean {
    return this.#settings.cursor && !this.#knowsPointer;
  }

  /** Once it is found we draw it, to the end, since the area may have moved to any output. */
  #findPointer(): void {
    const { wayland } = this.client;
    const seat = this.#cursor ? undefined : seatWithPointer(wayland);
    const cursor = (this.#cursor ??= seat === undefined ? undefined : new CursorWatch(this.client, seat));
    if (!cursor) return this.refresh();
    const reach = this.#reach;
    this.#knowsPointer = true;
    this.#reach = EVERYWHERE;
    this.#arrange();
    if (wayland.waitUntil(() => cursor.pointer.position !== undefined, isPointerOverdue)) return;
    cursor.watch([]);
    this.#knowsPointer = false;
    this.#reach = reach;
    this.#arrange();
  }

  #in(...states: OutputStream['state'][]): OutputStream[] {
    return this.#streams.filter(({ state }) => states.includes(state));
  }

  #awaitFirstPictures(): void {
    const { wayland } = this.client;
    this.#arrange();
    wayland.waitUntil(() => !this.#streams.some(({ isWaiting }) => isWaiting));
    this.#readEvents();
    wayland.throwIfLost();
    if (this.#ended) throw new KrutError(`${this.#ended}. Try again.`);
    const dark = this.#streams.find(({ state }) => state !== 'ready');
    if (dark) {
      throw new KrutError(`${noPictureOf(dark)}. Switch that monitor on, or choose another with --monitor.`);
    }
    this.#takeFrames();
  }

  /** Each frame that is ready when this returns belongs to the layout that we know. */
  #readEvents(): void {
    const { wayland, outputs } = this.client;
    if (this.lost) return;
    wayland.dispatch();
    // An unplugged output stops its session too, and may be withdrawn only after that.
    if (this.#in('stopped').length > 0) wayland.roundTrip();
    while (outputs.hasChanged && !this.lost) this.#arrange();
    if (this.#in('stopped').length > 0) this.#ended ??= 'The compositor ended the screen capture';
    const nowMs = monotonicMs();
    if (this.#in('ready', 'taken').length === 0) this.#upToDateMs = nowMs;
    if (nowMs - this.#retriedMs < RETRY_MS || this.lost) return;
    this.#retriedMs = nowMs;
    for (const stream of this.#in('failed')) stream.restart(this.#hasCursor);
    wayland.flush();
  }

  /** Reads the layout, and starts a stream for each output in the area. */
  #arrange(): void {
    const { handle } = this.request;
    const { outputs, shown, isAsPlanned } = followLayout(
      this.#reach,
      handle,
      placeOutputs(this.client.outputs.read()),
    );
    if (this.lost) return;
    this.#isAsPlanned = isAsPlanned;
    this.#wasAsPlanned &&= isAsPlanned;
    for (const stream of this.#streams) stream.stop();
    this.#retired.push(...this.#streams);
    this.#outputs = outputs;
    this.#streams = shown.map(({ output, parts }) => new OutputStream(this.client, output, parts));
    this.#hasNewLayout = true;
    this.#changes = [this.#reach];
    if (this.#knowsPointer) this.#cursor!.watch(outputs);
    this.#restart(this.#streams);
  }

  #restart(streams: readonly OutputStream[]): void {
    const { wayland, outputs } = this.client;
    for (const stream of streams) stream.restart(this.#hasCursor);
    const awaited = streams.filter(({ isFailing }) => !isFailing);
    wayland.waitUntil(
      () => outputs.hasChanged || !awaited.some(({ isWaiting }) => isWaiting),
      isFrameOverdue,
    );
    for (const stream of awaited) stream.isFailing ||= stream.isWaiting && !outputs.hasChanged;
    this.#upToDateMs = monotonicMs();
  }

  #copyAnew(streams: readonly OutputStream[]): void {
    if (streams.length === 0 || this.lost) return;
    this.#restart(streams);
    this.#readEvents();
  }

  #takeFrames(): void {
    if (this.lost) return;
    for (const stream of this.#streams) this.#changes.push(...stream.takeDamage());
  }
}
