import { KrutError } from '../../../messages/errors.js';
import { printable } from '../../../messages/text.js';
import { clip, formatSize, moveBy, type Rect } from '../../../screen-data/geometry.js';
import type { Patch } from '../../../screen-data/pixels.js';
import { blackPatches } from '../frame-patches.js';
import { rectToUpright, uprightSize, type Transform } from '../transform.js';
import type { CopiedFrame, CopySession, FrameListener, OpenCopySession } from './copy-protocol.js';
import type { PlacedOutput } from './layout.js';
import { PatchReader } from './patch-reader.js';
import type { ShmBuffer } from './shm-buffer.js';
import { bestFormat, formatName, type BufferFormat } from './shm-formats.js';
import { Stillness } from './stillness.js';

/** What a stream needs of the compositor. */
export interface Copier {
  openSession: OpenCopySession;
  createBuffer(format: BufferFormat): ShmBuffer;
}

/** Of the back buffer. A frame is `requested` until we name its buffer, and `taken` once its damage is reported. */
type State = 'requested' | 'copying' | 'ready' | 'taken' | 'failed' | 'stopped';

/**
 * The pictures of one output, in two buffers. Patches are views of the front one, and masks are drawn in them, so the
 * compositor only ever gets the back one. The front one goes back only in `grab`, which ends the life of older patches.
 */
export class OutputStream {
  state: State = 'requested';
  /** The last request that was waited for brought no picture. */
  isFailing = false;
  readonly stillness = new Stillness();
  readonly #reader: PatchReader;
  #session: CopySession | undefined;
  #front: { buffer: ShmBuffer; transform: Transform } | undefined;
  #back: ShmBuffer | undefined;
  #copied: CopiedFrame = { transform: 0, damage: [] };
  #isFirstFrame = true;

  readonly #listener: FrameListener = {
    bufferFor: (offers) => this.#bufferFor(offers),
    ready: ({ transform, damage }) => {
      // A frame of another size belongs to a layout that we have yet to hear of.
      const fits = formatSize(uprightSize(this.#back!.format, transform)) === formatSize(this.output.rect);
      const isWhole = this.#isFirstFrame || transform !== this.#copied.transform;
      this.#copied = { transform, damage: isWhole ? [] : damage };
      this.#isFirstFrame = false;
      this.isFailing = !fits;
      this.state = fits ? 'ready' : 'failed';
    },
    failed: () => {
      this.isFailing = true;
      if (this.state !== 'stopped') this.state = 'failed';
    },
    stopped: () => void (this.state = 'stopped'),
  };

  /** `parts` are the places on the desktop that this output is to fill. Nothing is copied until `restart`. */
  constructor(
    private readonly copier: Copier,
    readonly output: PlacedOutput,
    readonly parts: readonly Rect[],
  ) {
    this.#reader = new PatchReader(output.rect);
  }

  get isWaiting(): boolean {
    return this.state === 'requested' || this.state === 'copying';
  }

  /** Drops any frame that was not grabbed, and asks for the output as it is now, changed or not. */
  restart(hasCursor: boolean): void {
    // Should the new frame be slow to come, an old one is better than none.
    if (this.state === 'taken' && !this.#front) this.#swapBuffers();
    this.stop();
    this.#isFirstFrame = true;
    this.stillness.reset();
    this.#session = this.copier.openSession(this.output, hasCursor, this.#listener);
    this.#requestFrame();
  }

  /** If a frame is ready: where it differs from the last, on the desktop. The next `grab` then shows it. */
  takeDamage(): Rect[] {
    if (this.state !== 'ready') return [];
    this.state = 'taken';
    const { rect: place } = this.output;
    const { damage, transform } = this.#copied;
    const back = this.#back!;
    const isWhole = damage.some((rect) => formatSize(rect) === formatSize(back.format));
    // What was passed over may have changed anywhere.
    const hasSkipped = this.stillness.isSkipping;
    if (!isWhole || !this.#front) this.stillness.reset();
    else if (this.stillness.skips(back, this.#front.buffer)) return (this.#requestFrame(), []);
    if (damage.length === 0 || hasSkipped) return [place];
    return damage.map((rect) => moveBy(rectToUpright(rect, back.format, transform), place.x, place.y));
  }

  /** Asking for the next frame only here keeps the compositor from copying more frames than are recorded. */
  grab(rects: readonly Rect[]): Patch[] {
    if (this.state === 'taken') {
      this.#swapBuffers();
      this.#requestFrame();
    }
    const front = this.#front;
    return clip(rects, this.parts).flatMap((rect) =>
      front ? this.#reader.read(front, rect) : blackPatches(rect, []),
    );
  }

  /** Patches stay valid. */
  stop(): void {
    this.#session?.close();
    this.#session = undefined;
  }

  close(): void {
    this.stop();
    this.#front?.buffer.release();
    this.#back?.release();
    this.#front = this.#back = undefined;
  }

  #swapBuffers(): void {
    const { transform } = this.#copied;
    [this.#front, this.#back] = [{ transform, buffer: this.#back! }, this.#front?.buffer];
  }

  #requestFrame(): void {
    this.state = 'requested';
    this.#session!.requestFrame();
  }

  #bufferFor(offers: readonly BufferFormat[]): number {
    const format = bestFormat(offers);
    if (!format) {
      const names = offers.map(({ code }) => formatName(code)).join(', ') || 'none';
      throw new KrutError(
        printable(
          `The compositor offers ${this.output.name} in no pixel format that can be read (${names}). Set that monitor to 8 or 10 bits, or use --source wayland.`,
        ),
      );
    }
    if (JSON.stringify(format) !== JSON.stringify(this.#back?.format)) {
      const old = this.#back;
      this.#back = this.copier.createBuffer(format);
      old?.release();
    }
    this.state = 'copying';
    return this.#back!.id;
  }
}
