import type { KeySample, PointerSource } from '../../devices/screen/screen.js';
import { toKrutError } from '../../messages/errors.js';
import { sendCaption } from '../../pipeline/shared/rings/cursor-records.js';
import type { ThreadContext } from '../../pipeline/shared/workers/thread-context.js';
import type { CursorPlan } from '../../pipeline/shared/workers/thread-plans.js';
import { isShownIn, type CaptionItem, type KeyMode, type KeyPress } from '../../screen-data/key-press.js';
import { addKey } from './key-caption.js';

/** How long the caption stays after its last key is let go. */
const HOLD_MS = 1500;
/** Ctrl+C in our terminal ends the recording. It is held back this long, so as not to be in the last picture. */
const INTERRUPT = { label: 'Ctrl+C', delayMs: 120 };

/** Listens to the keys while they are wanted, and sends the caption to the screen thread. Other keys end here. */
export class KeyFeed {
  #mode: KeyMode = 'none';
  /** Undefined unless recording. Otherwise it changes with each pause. */
  #stretch: number | undefined;
  /** The next sample may hold keys from before the last change of `#mode` or `#stretch`. */
  #isStale = false;
  #items: CaptionItem[] = [];
  #lastKey: KeyPress | undefined;
  #sendAtMs = Infinity;
  #clearAtMs = Infinity;

  constructor(
    private readonly thread: Pick<ThreadContext<CursorPlan>, 'plan' | 'shared' | 'warn'>,
    private readonly source: Pick<PointerSource, 'listenToKeys'>,
  ) {}

  /** When `update` is needed with no new key. */
  get dueMs(): number {
    return Math.min(this.#sendAtMs, this.#clearAtMs);
  }

  /** To be called before each sample. */
  prepare(): void {
    const { showKeys } = this.thread.shared.settings;
    const stretch = this.#readStretch();
    this.#isStale = showKeys !== this.#mode || stretch !== this.#stretch;
    if ((showKeys === 'none') !== (this.#mode === 'none')) this.#listen(showKeys !== 'none');
    [this.#mode, this.#stretch] = [showKeys, stretch];
  }

  /** Returns whether it sent a new caption. */
  update(sample: KeySample | undefined, nowMs: number): boolean {
    const { settings, cursorRing } = this.thread.shared;
    const isUnchanged = this.#mode === settings.showKeys && this.#stretch === this.#readStretch();
    const isCurrent = isUnchanged && !this.#isStale && this.#stretch !== undefined;
    if (isCurrent && sample) this.#add(sample, nowMs);
    if (this.#items.length > 0 && (!isCurrent || nowMs >= this.#clearAtMs)) {
      [this.#items, this.#lastKey] = [[], undefined];
      [this.#sendAtMs, this.#clearAtMs] = [nowMs, Infinity];
    }
    if (nowMs < this.#sendAtMs) return false;
    const isSent = sendCaption(cursorRing, this.#items);
    this.#sendAtMs = isSent ? Infinity : nowMs + 1000 / settings.fps;
    return isSent;
  }

  #add({ presses, held }: KeySample, nowMs: number): void {
    const shown = presses.filter((key) => isShownIn(this.#mode, key));
    for (const key of shown) {
      this.#items = addKey(this.#items, key);
      this.#lastKey = key;
      this.#sendAtMs = Math.min(
        this.#sendAtMs,
        nowMs + (key.label === INTERRUPT.label ? INTERRUPT.delayMs : 0),
      );
    }
    // At a low rate it must last until a frame is captured.
    const holdMs = Math.max(HOLD_MS, 2000 / this.thread.shared.settings.fps);
    if (shown.length > 0 || (held && held === this.#lastKey)) this.#clearAtMs = nowMs + holdMs;
  }

  /** An idle stretch that is being left out counts as recording, since a key ends it. */
  #readStretch(): number | undefined {
    const { timeline } = this.thread.shared;
    return timeline.started && !timeline.isUserPaused ? timeline.userToggles : undefined;
  }

  #listen(isOn: boolean): void {
    const { plan, shared } = this.thread;
    const ignored = (): string[] => shared.hotkeys.read().split(' ');
    try {
      this.source.listenToKeys?.(isOn ? { windowId: plan.windowId, ignored } : undefined);
      this.thread.warn('keys', undefined);
    } catch (error) {
      this.thread.warn('keys', toKrutError(error).message);
    }
  }
}
