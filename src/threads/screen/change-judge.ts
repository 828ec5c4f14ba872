import type { ScreenSource } from '../../devices/screen/screen.js';
import { changesAny, findSpots } from '../../pipeline/picture/changed-spots.js';
import type { Capture } from '../../pipeline/picture/fitted-picture.js';
import type { FrameBuffer } from '../../pipeline/picture/frame-buffer.js';
import type { Sprite } from '../../pipeline/picture/sprite.js';
import { ECHO_MS } from '../../pipeline/shared/state/own-terminal.js';
import type { SharedState } from '../../pipeline/shared/state/shared-state.js';
import { clip, sameRect, subtract, type Rect } from '../../screen-data/geometry.js';
import type { Patch } from '../../screen-data/pixels.js';
import { PeriodicChanges } from '../../pipeline/picture/periodic-changes.js';
import { TerminalTracker } from './terminal-tracker.js';

/** A change this soon after a key or a click is the user's, whatever it looks like. */
const INPUT_REACTION_MS = 300;
/** Where the terminal cannot be found, a change that may be the preview's own gets a new preview only after this. */
const ECHO_PREVIEW_MS = 2000;

/** What a capture calls for, if it changes the picture at all. */
export interface Verdict {
  isActivity: boolean;
  needsPreview: boolean;
}

const EVERYTHING_COUNTS: Verdict = { isActivity: true, needsPreview: true };

/** A capture, less its pixels. */
type Layout = Omit<Capture, 'patches'>;

function isSameLayout(a: Layout, b: Layout, counts: (sprite: Sprite) => boolean): boolean {
  const [old, now] = [a, b].map((each) => [...each.sprites, ...each.frameSprites].filter(counts)) as [
    Sprite[],
    Sprite[],
  ];
  return (
    JSON.stringify([a.area, a.view]) === JSON.stringify([b.area, b.view]) &&
    old.length === now.length &&
    old.every((sprite, i) => sprite.pixels === now[i]!.pixels && sameRect(sprite, now[i]!))
  );
}

/** Keeps our own terminal from causing a preview, and it and carets and clocks from ending an idle stretch. */
export class ChangeJudge {
  readonly #periodic: PeriodicChanges | undefined;
  readonly #terminal: TerminalTracker;
  #last: Layout | undefined;
  #patchedMs = -Infinity;
  #rearrangedMs = -Infinity;
  #previewNeededMs = -Infinity;

  constructor(
    private readonly shared: Pick<SharedState, 'clock' | 'controls' | 'counters' | 'settings'>,
    private readonly source: Pick<ScreenSource, 'placeOf' | 'msSinceInput'>,
    skipsIdle: boolean,
  ) {
    this.#periodic = skipsIdle ? new PeriodicChanges() : undefined;
    this.#terminal = new TerminalTracker(shared, source);
  }

  /** It must come before the frame buffer takes in the capture. The parts `auditedOnly` call for no preview. */
  judge(capture: Capture, frameBuffer: FrameBuffer, auditedOnly: Rect[] = []): Verdict {
    const { clock, controls } = this.shared;
    const [last, hasPreview] = [this.#last, controls.previewWidth > 0];
    this.#last = capture;
    if (!last || (!this.#periodic && !hasPreview)) return EVERYTHING_COUNTS;
    const isRearranged = !isSameLayout(last, capture, () => true);
    if (isRearranged) this.#rearrangedMs = clock.now();
    if (capture.patches.length === 0) return EVERYTHING_COUNTS;
    this.#patchedMs = clock.now();
    const { rects, showsOnlyUs } = this.#terminal.update(capture.area);
    return {
      isActivity:
        this.#isActivity(capture, frameBuffer, showsOnlyUs ? rects : []) ||
        (isRearranged && !isSameLayout(last, capture, ({ isPassive }) => !isPassive)),
      needsPreview:
        !hasPreview || isRearranged || this.#needsPreview(capture, frameBuffer, [...rects, ...auditedOnly]),
    };
  }

  /** The least time from the preview at `previewMs` to the next. It is 0 unless all since may be that preview itself. */
  echoDelayMs(previewMs: number): number {
    const mayBeEcho = this.#rearrangedMs <= previewMs && this.#patchedMs - previewMs < ECHO_MS;
    return mayBeEcho && !this.#terminal.isLocated ? ECHO_PREVIEW_MS : 0;
  }

  get #msSinceInput(): number {
    return this.source.msSinceInput?.() ?? Infinity;
  }

  #isActivity({ area, patches }: Capture, frameBuffer: FrameBuffer, own: Rect[]): boolean {
    if (!this.#periodic) return true;
    frameBuffer.eraseSprites();
    const found = patches.map((patch) =>
      findSpots({ picture: frameBuffer.picture, origin: area }, patch, own),
    );
    const spots = found.flatMap((each) => each ?? []);
    const captureGapMs = 1000 / this.shared.settings.fps;
    if (this.#periodic.hasActivity(spots, this.#patchedMs, captureGapMs) || found.includes(undefined))
      return true;
    return spots.length > 0 && this.#msSinceInput < INPUT_REACTION_MS + captureGapMs;
  }

  #needsPreview({ area, patches }: Capture, frameBuffer: FrameBuffer, own: Rect[]): boolean {
    const { picture } = frameBuffer;
    const changesOutside = (patch: Patch): boolean => {
      if (subtract(patch, own).length === 0) return false;
      // A direct grab has left nothing to compare with.
      if (clip(own, [patch]).length === 0 || patch.bytes.buffer === picture.pixels.buffer) return true;
      frameBuffer.eraseSprites();
      return changesAny({ picture, origin: area }, patch, own);
    };
    // The user may be typing in another pane of our window. Each input earns one preview, which cannot feed itself.
    const isNeeded =
      patches.some(changesOutside) || this.#msSinceInput < this.#patchedMs - this.#previewNeededMs;
    if (isNeeded) this.#previewNeededMs = this.#patchedMs;
    return isNeeded;
  }
}
