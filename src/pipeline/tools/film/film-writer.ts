/* Turns a test's events into an MP4 file, with a chapter for each step. */
import { closeSync, mkdirSync, openSync, rmdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { pictureFormat } from '../../../formats/codecs/codecs.js';
import { H264OfflineEncoder } from '../../../formats/codecs/h264/offline-encoder.js';
import { keyframeSpacing } from '../../../formats/codecs/keyframes.js';
import { CONTAINERS } from '../../../formats/containers.js';
import { FileSink } from '../../../formats/io/file-sink.js';
import type { Muxer } from '../../../formats/muxer.js';
import type { VideoTrack } from '../../../formats/tracks.js';
import { outputSize, type Size } from '../../../screen-data/geometry.js';
import type { Click } from '../../../screen-data/pixels.js';
import { writeError } from '../../files/file-errors.js';
import type { FilmEvent } from './events.js';
import { FilmPicture } from './film-picture.js';
import { filmSize, scaleOf } from './frame-sizes.js';
import { PageChoice } from './page-choice.js';

const FPS = 25;
const FRAME_MS = 1000 / FPS;
const QUALITY = 80;
/** Browsers' hardware decoders refuse more. */
const MAX_SIZE = { width: 4096, height: 2304 };
/** How long each page is shown as the test left it. */
const LAST_PICTURE_MS = 1000;
const MAX_TITLE_CHARACTERS = 200;

const oneLine = (title: string): string =>
  [...title.replace(/\p{Cc}+/gu, ' ').trim()].slice(0, MAX_TITLE_CHARACTERS).join('');

/** Calls must not overlap. */
export class FilmWriter {
  readonly #pages = new PageChoice();
  /** Those that have had a frame in their viewport's shape. Their other frames are left out. */
  readonly #pagesSeenWhole = new Set<number>();
  readonly #track: VideoTrack;
  readonly #encoder: H264OfflineEncoder;
  readonly #picture: FilmPicture;
  #file: { fd: number; sink: FileSink; muxer: Muxer } | undefined;
  #frames = 0;
  /** The test's time at which the next frame of the film starts. */
  #nextMs = -Infinity;
  #caption: string | undefined;
  #failure: string | undefined;
  #hasLastPicture = false;
  /** What the next frames must show. Each chapter takes a frame, so that players keep it. */
  readonly #chapters: string[] = [];
  readonly #clicks: (Click & { page: number })[] = [];

  private constructor(
    private readonly path: string,
    size: Size,
  ) {
    this.#track = { kind: 'video', ...pictureFormat('h264', size), rate: { num: FPS, den: 1 } };
    this.#encoder = new H264OfflineEncoder({ ...size, fps: FPS });
    this.#picture = new FilmPicture(this.#encoder.picture);
  }

  /** The film is large enough for each page in `events`. A larger one that comes later is shrunk to fit. */
  static async open(path: string, events: readonly FilmEvent[]): Promise<FilmWriter> {
    return new FilmWriter(path, outputSize(await filmSize(events), MAX_SIZE));
  }

  async take(event: FilmEvent): Promise<void> {
    if (!this.#pages.shown || this.#hasLastPicture) this.#nextMs = event.ms;
    while (this.#nextMs + FRAME_MS <= event.ms) await this.#writeFrame();
    switch (event.type) {
      case 'frame':
        if ((await scaleOf(event)) !== undefined) this.#pagesSeenWhole.add(event.page);
        else if (this.#pagesSeenWhole.has(event.page)) return;
        return this.#pages.paint(event);
      case 'use':
        if (event.click) this.#clicks.push({ ...event.click, page: event.page });
        return this.#pages.use(event.page, event.ms);
      case 'close':
        return this.#pages.close(event.page);
      case 'step':
        this.#caption = event.title && oneLine(event.title);
        if (event.hasBegun) this.#chapters.push(this.#caption!);
        return;
      case 'failure':
        return void this.#chapters.push((this.#failure = event.title));
      case 'last':
        return this.#showLast(event);
    }
  }

  /** Returns false, and leaves no file, if no page was ever painted. */
  async finish(): Promise<boolean> {
    if (!this.#hasLastPicture) await this.#hold();
    if (!this.#file) return false;
    this.#writing(({ muxer, sink, fd }) => (muxer.finish(), sink.flush(), closeSync(fd)));
    return true;
  }

  discard(): void {
    if (!this.#file) return;
    closeSync(this.#file.fd);
    rmSync(this.path);
    // It throws, and the folder stays, if the test has left files of its own there.
    rmdirSync(dirname(this.path));
  }

  async #showLast({ page, bytes, ms }: FilmEvent & { type: 'last' }): Promise<void> {
    const viewport = this.#pages.frameOf(page)?.viewport ?? this.#track;
    this.#pages.use(page, ms);
    if (bytes) this.#pages.paint({ type: 'frame', page, bytes, viewport, ms });
    this.#hasLastPicture = true;
    await this.#hold();
  }

  async #hold(): Promise<void> {
    const count = this.#chapters.length + LAST_PICTURE_MS / FRAME_MS;
    for (let i = 0; i < count && this.#pages.shown; i++) await this.#writeFrame();
  }

  async #writeFrame(): Promise<void> {
    const [encoder, timeMs, chapter] = [this.#encoder, this.#frames * FRAME_MS, this.#chapters.shift()];
    const caption = this.#caption ?? this.#failure;
    const shown = this.#pages.shown!;
    const clicks = this.#clicks.splice(0).filter(({ page }) => page === shown.page);
    const changed = await this.#picture.draw(shown, clicks, caption, timeMs);
    const keyframe = this.#frames === 0 || encoder.sinceKeyframe + 1 >= keyframeSpacing(this.#track);
    const frame = encoder.next(changed, { quality: QUALITY, timeMs, keyframe });
    this.#writing(({ muxer }) => {
      muxer.write(0, frame.bytes, frame.keyframe);
      if (chapter !== undefined) muxer.writeChapter!({ startMs: timeMs, title: chapter });
    });
    this.#frames++;
    this.#nextMs += FRAME_MS;
  }

  #writing(work: (file: { fd: number; sink: FileSink; muxer: Muxer }) => void): void {
    try {
      if (!this.#file) {
        mkdirSync(dirname(this.path), { recursive: true });
        const fd = openSync(this.path, 'w');
        const [sink, tracks] = [new FileSink(fd), { video: this.#track, audio: undefined }];
        this.#file = { fd, sink, muxer: CONTAINERS.mp4.createMuxer(sink, tracks, { aviVersion: 2 }) };
      }
      work(this.#file);
    } catch (error) {
      throw writeError(error, this.path);
    }
  }
}
