import { writeSync } from 'node:fs';
import { Writable } from 'node:stream';
import { terminalPixels } from '../../pipeline/tools/desktop.js';
import type { Size } from '../../screen-data/geometry.js';
import type { Graphics } from '../graphics/graphics.js';
import type { Capabilities } from './capabilities.js';
import { degrade } from './degrade.js';
import { MOUSE_OFF, MOUSE_ON, MouseRouter } from './mouse.js';
import { RegionContent, type LiveRegion } from './region.js';
import { TextScreen } from './text-screen.js';
import type { Background } from './theme.js';

/** Alternate screen, hidden cursor, no line wrap, bracketed paste, and the window title saved. */
const ENTER = '\x1b[?1049h\x1b[?25l\x1b[?7l\x1b[?2004h\x1b[22;2t';
const LEAVE = '\x1b[0m\x1b[23;2t\x1b[?2004l\x1b[?7h\x1b[?25h\x1b[?1049l';
const BEGIN_UPDATE = '\x1b[?2026h';
const END_UPDATE = '\x1b[?2026l';
const CLEAR = '\x1b[2J';

/** Small enough to leave a slow link free for the keys and their echo. */
const REMOTE_BYTES_PER_MS = 24;
/** How long to rest for each millisecond that a picture took. A recording comes before its preview. */
const REST = { normal: 0.5, recording: 50 };
/** On a stalled machine one picture can take very long, which says little about the next. */
const MAX_REST_MS = 2000;

/** Spaces pictures out by what they cost. The time includes the wait for a terminal that reads slowly. */
export class PictureBudget {
  isRecording = false;
  #last = { endMs: -Infinity, tookMs: 0, bytes: 0 };

  constructor(private readonly isRemote: boolean) {}

  allows(nowMs: number): boolean {
    const { endMs, tookMs, bytes } = this.#last;
    const restMs = Math.min(MAX_REST_MS, tookMs * (this.isRecording ? REST.recording : REST.normal));
    return nowMs - endMs >= Math.max(restMs, this.isRemote ? bytes / REMOTE_BYTES_PER_MS : 0);
  }

  spend(startMs: number, endMs: number, bytes: number): void {
    this.#last = { endMs, tookMs: endMs - startMs, bytes };
  }
}

/** Owns the terminal. Ink renders whole frames into `inkStream`, and only the cells that changed are sent on. */
export class Display {
  readonly inkStream: NodeJS.WriteStream;
  readonly pictureBudget: PictureBudget;
  readonly mouse = new MouseRouter();
  title = '';
  /** While it is set, pictures are drawn in half blocks even if the terminal has graphics. */
  withholdsImages = false;
  readonly #regions = new Map<LiveRegion, RegionContent>();
  readonly #screen: TextScreen;
  #graphics: Graphics | undefined;
  #frame: string[] = [];
  #isLocated = false;
  /** Output that removes images, and goes first in the next update. */
  #erasure = '';
  #shownTitle = '';
  #isOpen = false;

  constructor(
    private readonly output: NodeJS.WriteStream & { fd: number },
    readonly capabilities: Capabilities,
  ) {
    this.pictureBudget = new PictureBudget(capabilities.isRemote);
    this.#screen = new TextScreen(capabilities);
    const stream = new Writable({
      decodeStrings: false,
      write: (frame: string, _, done) => {
        this.#frame = frame.split('\n');
        this.#isLocated = false;
        done();
      },
    });
    this.inkStream = Object.defineProperties(stream, {
      columns: { get: () => this.size.width },
      rows: { get: () => this.size.height },
    }) as NodeJS.WriteStream;
  }

  get size(): Size {
    return { width: this.output.columns || 80, height: this.output.rows || 24 };
  }

  get windowPixels(): Size | undefined {
    return terminalPixels(this.output.fd);
  }

  open(): void {
    this.#isOpen = true;
    this.output.write(ENTER + MOUSE_ON);
    this.invalidate();
  }

  /** Safe in an exit handler, twice, and on a terminal that has gone. */
  close(): void {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    this.invalidate();
    try {
      writeSync(this.output.fd, this.#takeErasure() + MOUSE_OFF + LEAVE);
    } catch {
      // There is nothing left to restore.
    }
  }

  /** Sends a sequence that draws nothing. */
  write(sequence: string): void {
    if (this.#isOpen) this.output.write(sequence);
  }

  get #usableGraphics(): Graphics | undefined {
    return this.withholdsImages ? undefined : this.#graphics;
  }

  get hasGraphics(): boolean {
    return this.#usableGraphics !== undefined;
  }

  /** How many columns one picture can fill. */
  get pictureColumns(): number {
    const graphics = this.#usableGraphics;
    return graphics?.limit ? Math.floor(graphics.limit.width / graphics.cell.width) : Infinity;
  }

  /** Without graphics, pictures are drawn in half blocks. */
  useGraphics(graphics: Graphics | undefined): void {
    if (JSON.stringify(graphics) === JSON.stringify(this.#graphics)) return;
    this.invalidate();
    this.#graphics = graphics;
  }

  useBackground(background: Background): void {
    if (background === this.#screen.background) return;
    this.#screen.background = background;
    this.invalidate();
  }

  /** Makes the next `paint` send everything. */
  invalidate(): void {
    this.#screen.forget();
    this.#shownTitle = '';
    for (const content of this.#regions.values()) this.#erasure += content.eraseImage();
    // A terminal may move an image as its window is resized, so erasing the image's own cells is not enough.
    if (this.#erasure && !this.#erasure.endsWith(CLEAR)) this.#erasure += CLEAR;
  }

  /** Returns a function that removes it. */
  addRegion(region: LiveRegion): () => void {
    const content = new RegionContent(region, this.capabilities);
    this.#regions.set(region, content);
    this.#isLocated = false;
    return () => {
      this.#erasure += content.eraseImage();
      this.#regions.delete(region);
    };
  }

  paint(): void {
    if (!this.#isOpen) return;
    const startMs = performance.now();
    const contents = [...this.#regions.values()];
    if (!this.#isLocated) for (const content of contents) content.locate();
    this.#isLocated = true;
    const mayRedraw = this.pictureBudget.allows(startMs);
    const images: string[] = [];
    for (const content of contents) {
      // The cursor ends below an image, which in the last row would scroll the screen.
      const hasRoom = content.rect && content.rect.y + content.rect.height < this.size.height;
      const { erasure, image } = content.refresh(hasRoom ? this.#usableGraphics : undefined, mayRedraw);
      this.#erasure += erasure;
      if (image !== undefined) images.push(image);
    }
    const text = this.#screen.update(this.size, this.#frame, contents);
    const update = this.#takeErasure() + this.#retitle() + text + images.join('');
    if (update) this.output.write(BEGIN_UPDATE + update + END_UPDATE);
    if (images.length > 0) this.pictureBudget.spend(startMs, performance.now(), Buffer.byteLength(update));
  }

  #takeErasure(): string {
    const erasure = this.#erasure;
    this.#erasure = '';
    return erasure;
  }

  #retitle(): string {
    if (this.title === this.#shownTitle) return '';
    this.#shownTitle = this.title;
    return `\x1b]2;${degrade(this.title, this.capabilities)}\x07`;
  }
}
