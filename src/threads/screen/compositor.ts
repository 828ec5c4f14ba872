import { SCREEN_BACKENDS } from '../../devices/screen/backends.js';
import type { Desktop, ScreenSource } from '../../devices/screen/screen.js';
import { shapeText } from '../../devices/system/native/pango.js';
import type { LiveEncoder } from '../../formats/codecs/codec.js';
import type { Picture } from '../../formats/codecs/picture.js';
import { toKrutError } from '../../messages/errors.js';
import {
  FittedPicture,
  letterbox,
  type Capture,
  type PictureChanges,
} from '../../pipeline/picture/fitted-picture.js';
import { applyMasks, withWindowMasks } from '../../pipeline/picture/masks.js';
import { OverlayStack } from '../../pipeline/picture/overlays/overlay-stack.js';
import { composeStill } from '../../pipeline/picture/still.js';
import { drawThumbnail, withChanges } from '../../pipeline/picture/thumbnail.js';
import { withinWindow } from '../../pipeline/picture/window-pointer.js';
import { PointerState } from '../../pipeline/shared/rings/cursor-records.js';
import { RECORDING_PREVIEW_MS } from '../../pipeline/shared/state/preview.js';
import type { ThreadContext } from '../../pipeline/shared/workers/thread-context.js';
import type { ScreenPlan } from '../../pipeline/shared/workers/thread-plans.js';
import { formatSize, type Rect, type Size } from '../../screen-data/geometry.js';
import type { TextOutline } from '../../screen-data/key-press.js';
import type { Patch } from '../../screen-data/pixels.js';
import { AreaTracker } from './area-tracker.js';
import { CameraFeed } from './camera-feed.js';
import { ChangeFinder } from './change-finder.js';
import { ChangeJudge } from './change-judge.js';
import { ClickFeed } from './click-feed.js';
import { DirectGrabPolicy } from './direct-grabs.js';
import { keepsMonitors, MaskGuard } from './mask-guard.js';
import { PointerLog } from './pointer-log.js';
import { ZoomTracker } from './zoom-tracker.js';

/** Faster costs the terminal more than it costs us. */
export const PREVIEW_EVERY_MS = 125;

const NO_CHANGES = { rows: new Uint8Array(0), rects: [] };
const NO_POINTER = { pointer: { position: undefined }, clicks: [] };

/** Keeps the picture to be recorded: the capture area with the overlays on it, at the output size. */
export class Compositor {
  readonly clickFeed: ClickFeed;
  readonly #thread: ThreadContext<ScreenPlan>;
  readonly #masks: MaskGuard;
  readonly #source: ScreenSource;
  readonly #finder: ChangeFinder;
  readonly #judge: ChangeJudge;
  readonly #tracker: AreaTracker;
  readonly #zoom: ZoomTracker;
  readonly #pointer: PointerState;
  readonly #pointerLog: PointerLog | undefined;
  readonly #camera: CameraFeed;
  readonly #overlays = new OverlayStack();
  readonly #directGrabs: DirectGrabPolicy | undefined;
  #picture: FittedPicture;
  /** What stays in the picture while it is held. */
  #held: Pick<Capture, 'area' | 'sprites'> | undefined;
  /** Changes in our own terminal do not make it stale, but are drawn along with the next that does. */
  #preview = { drawnMs: -Infinity, size: '', changes: [] as Rect[], isStale: false };

  constructor(
    thread: ThreadContext<ScreenPlan>,
    source: ScreenSource,
    private readonly encoder: Pick<LiveEncoder, 'picture' | 'usesRowIds' | 'takesDirectGrabs'>,
  ) {
    this.#thread = thread;
    this.#masks = new MaskGuard(thread);
    this.#picture = this.#fit(thread.plan.area);
    // Skipping idle time needs to know for certain whether a pixel changed.
    const wantsDirect =
      encoder.takesDirectGrabs && !this.#picture.isScaled && thread.plan.skipIdleMs === undefined;
    if (wantsDirect && source.attachPicture?.(encoder.picture.pixels))
      this.#directGrabs = new DirectGrabPolicy();
    this.#source = source;
    this.#finder = new ChangeFinder(
      source,
      (strips, at) => this.#grab(strips, at),
      (desktop) => this.#reportLayout(desktop),
    );
    this.#judge = new ChangeJudge(thread.shared, source, thread.plan.skipIdleMs !== undefined);
    this.#tracker = new AreaTracker(thread, source);
    this.#zoom = new ZoomTracker(thread);
    this.#pointer = new PointerState(thread.shared.cursorRing);
    this.#pointerLog = thread.plan.hasPointerTrack ? new PointerLog() : undefined;
    this.clickFeed = new ClickFeed(thread);
    this.#camera = new CameraFeed(thread);
  }

  /** Infinity if the preview is up to date or not wanted. */
  get previewDueInMs(): number {
    const { clock, controls, timeline } = this.#thread.shared;
    const { isStale, drawnMs } = this.#preview;
    if (!isStale || controls.previewWidth === 0) return Infinity;
    const everyMs = timeline.running ? RECORDING_PREVIEW_MS : PREVIEW_EVERY_MS;
    return Math.max(0, drawnMs + Math.max(everyMs, this.#judge.echoDelayMs(drawnMs)) - clock.now());
  }

  /** False if a capture would surely find nothing new. */
  mayHaveChanged(): boolean {
    const { clock, cursorRing } = this.#thread.shared;
    const now = clock.now();
    return (
      cursorRing.peek() !== undefined ||
      this.clickFeed.isPending ||
      this.#masks.isBlack ||
      this.#tracker.mayMove(now) ||
      this.#zoom.isMoving ||
      this.#overlays.isAnimating('frame') ||
      this.#camera.hasNewPicture() ||
      (this.#tracker.isHolding
        ? (this.#source.changeWatch?.isPending() ?? true)
        : this.#overlays.isAnimating('desktop') || this.#finder.mayHaveChanged(now))
    );
  }

  /**
   * With `isWhole`, changes that are not yet reported are taken too. While the picture is held, only the zoom and
   * the overlays on the frame go on. Undefined if it has been held from the start.
   */
  capture(isWhole = false): Capture | undefined {
    const { plan, shared } = this.#thread;
    const { clock, settings, timeline } = shared;
    const nowMs = clock.now();
    const { clicks, keys } = this.#pointer.drain();
    const pointer = this.#source.pointer ?? this.#pointer;
    const area = this.#tracker.update(nowMs, pointer.position, this.#finder.desktop.bounds);
    const patches = area ? this.#fetch(area, nowMs, isWhole) : [];
    const input = {
      nowMs,
      settings,
      keys,
      shapeText: this.#shapeText,
      camera: this.#camera.newestPicture(),
      frame: plan.encoder.size,
      ...(area
        ? withinWindow(
            { pointer, clicks: [...clicks, ...this.clickFeed.take(pointer.position)] },
            this.#source.window,
          )
        : NO_POINTER),
    };
    if (area) this.#held = { area, sprites: this.#overlays.sprites('desktop', input, area) };
    const frameSprites = this.#overlays.sprites('frame', input, { x: 0, y: 0 });
    if (!this.#held) return undefined;
    const shown = this.#held.area;
    // A view that aimed at the pointer in an area that is still on its way would overshoot.
    const view = this.#zoom.update(
      nowMs,
      input.pointer.position,
      this.#tracker.destination,
      this.#placeOf(shown),
    );
    const masks = this.#masksOver(shown);
    const record = this.#pointerLog?.update(
      { ...input, clicks: timeline.started ? input.clicks : [] },
      { area: shown, place: this.#placeOf(shown), view, masks },
    );
    return {
      pointer: record,
      area: shown,
      sprites: this.#held.sprites,
      patches,
      frameSprites,
      view,
      isGliding: this.#zoom.isGliding,
    };
  }

  /** In place of a capture while paused: no click from the pause may reach the picture. */
  discardInput(): void {
    this.#pointer.drain();
    this.clickFeed.take(undefined);
    const [now, { bounds }] = [this.#thread.shared.clock.now(), this.#finder.desktop];
    // A window may move or close in a pause too.
    if (this.#source.window) this.#tracker.update(now, undefined, bounds);
    else this.#tracker.mark(now, bounds);
  }

  /** Returns undefined if neither the picture nor the pointer track changed. */
  apply(capture: Capture): PictureChanges | undefined {
    if (!this.#hasSizeOf(capture.area)) this.#picture = this.#fit(capture.area);
    const { isActivity, needsPreview } = this.#judge.judge(
      capture,
      this.#picture.frameBuffer,
      this.#finder.auditedOnly,
    );
    const changes = this.#picture.update(capture, ({ changedRows, changedRects }) => {
      this.#finder.audit(changedRows);
      this.#directGrabs?.noteChanges(changedRects);
    });
    if (this.#finder.sourceMisses) {
      this.#thread.warn(
        'damage',
        'The display does not report all its changes, so every frame is compared whole. That costs more CPU.',
      );
    }
    if (changes && this.#preview.size) {
      this.#preview.changes = withChanges(this.#preview.changes, changes.rects);
      this.#preview.isStale ||= needsPreview;
    }
    const { pointer, isGliding: isFleeting } = capture;
    const hasActivity = (changes?.hasActivity === true && isActivity) || pointer?.isDeferred === true;
    return (changes ?? pointer) && { ...NO_CHANGES, isFleeting, ...changes, pointer, hasActivity };
  }

  /** The area at its full size and as it is now, with the pointer on it. */
  still(): { area: Rect; picture: Picture } {
    const { plan, shared } = this.#thread;
    const [source, { area }] = [this.#source, this.#tracker];
    source.refresh?.();
    const patches = source.grab([area]);
    if (plan.mask && this.#masks.update(this.#doMasksFit(area, true))) this.#finder.invalidate();
    const masks = this.#masksOver(area);
    return {
      area,
      picture: composeStill(patches, area, masks, { settings: shared.settings, pointer: source.pointer }),
    };
  }

  /** Redraws the preview, if one is wanted and due. */
  refreshPreview(): void {
    const { clock, controls, preview } = this.#thread.shared;
    const wanted = { width: controls.previewWidth, height: controls.previewHeight };
    if (wanted.width === 0) return;
    const [now, size] = [clock.now(), formatSize(wanted)];
    const changes = size === this.#preview.size ? this.#preview.changes : undefined;
    if (changes && this.previewDueInMs > 0) return;
    preview.write(wanted, (pixels) => drawThumbnail(this.encoder.picture, wanted, pixels, changes));
    this.#preview = { drawnMs: now, size, changes: [], isStale: false };
  }

  #fetch(area: Rect, nowMs: number, isWhole: boolean): Patch[] {
    const { plan, shared } = this.#thread;
    if (isWhole) {
      this.#source.refresh?.();
      this.#finder.invalidate();
    }
    let patches = this.#finder.fetch(area, nowMs);
    if (plan.mask && this.#masks.update(this.#doMasksFit(area, patches.length > 0))) {
      // The source's own copy may have been painted black.
      this.#source.refresh?.();
      this.#finder.invalidate();
      patches = this.#finder.fetch(area, nowMs);
      this.#masks.update(this.#doMasksFit(area, true));
    }
    applyMasks(patches, this.#masksOver(area));
    this.#thread.warn('source', this.#source.warning);
    // The fetch may have brought a newer position.
    if (this.#source.pointer) {
      shared.counters.pointerX = this.#source.pointer.position?.x ?? NaN;
      shared.counters.pointerY = this.#source.pointer.position?.y ?? NaN;
    }
    return patches;
  }

  readonly #shapeText = (text: string): TextOutline | undefined => {
    try {
      return shapeText(text);
    } catch (error) {
      this.#thread.warn('font', `Keys in this script are shown as boxes. ${toKrutError(error).message}`);
      return undefined;
    }
  };

  #masksOver(area: Rect): readonly Rect[] {
    const { mask = [], area: start } = this.#thread.plan;
    if (this.#masks.isBlack) return [area];
    return this.#source.window ? withWindowMasks(mask, start, area) : mask;
  }

  #doMasksFit(area: Rect, hasNewPixels: boolean): boolean {
    const { desktop, mask = [], window } = this.#thread.plan;
    const source = this.#source;
    if (source.doMasksFit) return source.doMasksFit();
    // The news of a change can come later than its pixels, so the layout is asked for.
    return keepsMonitors(desktop, hasNewPixels && !window ? source.desktop() : this.#finder.desktop, [
      area,
      ...mask,
    ]);
  }

  #hasSizeOf({ width, height }: Size): boolean {
    const { picture } = this.#picture.frameBuffer;
    return width === picture.width && height === picture.height;
  }

  /** Only a window changes its size. The planned size fills the output, whatever its rounding. */
  #placeOf(area: Size): Rect {
    const { picture } = this.encoder;
    return letterbox(formatSize(area) === formatSize(this.#thread.plan.area) ? picture : area, picture);
  }

  #fit(area: Size): FittedPicture {
    const { picture, usesRowIds = false } = this.encoder;
    return new FittedPicture(area, picture, this.#placeOf(area), usesRowIds);
  }

  #grab(strips: Rect[], area: Rect): Patch[] {
    const canBeDirect = !this.#picture.isScaled && this.#hasSizeOf(area);
    const direct = canBeDirect && this.#directGrabs?.choose(strips, area);
    if (!direct) return this.#source.grab(strips);
    this.#picture.frameBuffer.eraseSprites();
    return this.#source.grab(direct, area);
  }

  #reportLayout(desktop: Desktop): void {
    const thread = this.#thread;
    thread.send({ type: 'desktop', desktop });
    if (!thread.shared.timeline.started || this.#source.window) return;
    const isShare = SCREEN_BACKENDS[thread.plan.backend].needsConsent;
    const what = isShare ? 'What is shared' : 'The monitors changed: the desktop';
    const how = isShare ? 'cut off or filled with black to fit' : 'with black where there is no screen';
    const goesOn = `Recording goes on at ${formatSize(thread.plan.encoder.format)}, ${how}.`;
    thread.warn('layout', `${what} is now ${formatSize(desktop.bounds)}. ${goesOn}`);
  }
}
