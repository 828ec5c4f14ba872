import { EventEmitter } from 'node:events';
import { setTimeout as wait } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { threadFault } from '../../../messages/errors.js';
import { clamp, formatSize, type Rect, type Size } from '../../../screen-data/geometry.js';
import type { Edit } from '../../edit/description.js';
import type { FrameRange } from '../../files/frame-times.js';
import { frameCount, type MediaFacts } from '../../files/media-facts.js';
import type { Preview } from '../../shared/state/preview.js';
import type { Cue, Outcome, Overview, PlayerCommand, PlayerReport } from '../../edit/player-messages.js';
import { threadFile } from '../../shared/workers/thread-files.js';

/** The thread hears no command while it scans a large damaged file. */
const CLOSE_TIMEOUT_MS = 5000;

interface PlayerEvents {
  opened: [];
  /** The picture, the position or the overview is new. */
  moved: [];
  /** It has stopped playing, or `fault` or `outcome` is new. */
  changed: [];
  soundFailed: [text: string];
}

/** The main thread's side of the player thread, which runs from the first `open` until `close`. */
export class Player extends EventEmitter<PlayerEvents> {
  /** Undefined until the recording is open. */
  facts: MediaFacts | undefined;
  overview: Overview | undefined;
  /** Of the last edit that the thread has answered. */
  outcome: Outcome | undefined;
  /** `outcome` is that of the edit that was set last. */
  isOutcomeCurrent = false;
  /** Why the current frame has no picture. */
  fault: string | undefined;
  frame = 0;
  #cue: Cue = { number: 0, frame: 0 };
  #picture: Preview | undefined;
  #detail: Overview | undefined;
  #thumbnails: Preview | undefined;
  /** The last request of each kind. */
  readonly #asked = new Map<string, string>();
  #editNumber = 0;
  #serial = 0;
  #id = 0;
  #box: Size | undefined;
  #worker: Worker | undefined;

  /** How it is playing, if it is. */
  get playing(): Cue['play'] {
    return this.#cue.play;
  }

  get lastFrame(): number {
    return this.facts ? Math.max(0, frameCount(this.facts) - 1) : 0;
  }

  /** With no paths it only lets go of the recording that is open. */
  open(paths: readonly string[]): void {
    this.facts = this.overview = this.outcome = this.fault = undefined;
    this.#picture = this.#detail = this.#thumbnails = undefined;
    this.#asked.clear();
    this.#editNumber = 0;
    this.frame = 0;
    this.#cue = { number: 0, frame: 0 };
    if (paths.length > 0) this.#worker ??= this.#startThread();
    this.#send({ type: 'open', id: ++this.#id, paths });
  }

  /** Goes to a frame, and plays from there or stays. */
  cue(frame: number, play?: Cue['play']): void {
    this.frame = clamp(frame, 0, this.lastFrame);
    const isAhead = play && play.lastFrame > this.frame;
    this.#cue = { number: this.#cue.number + 1, frame: this.frame, play: isAhead ? play : undefined };
    this.#send({ type: 'cue', cue: this.#cue });
  }

  /** Stays on the current frame, and shows this part of the source until the next cue. */
  showPart(part: Rect): void {
    this.#cue = { number: this.#cue.number + 1, frame: this.frame, part };
    this.#send({ type: 'cue', cue: this.#cue });
  }

  /** It must fit the recording. */
  setEdit(edit: Edit): void {
    this.isOutcomeCurrent = false;
    this.#send({ type: 'edit', number: ++this.#editNumber, edit });
  }

  /** The closest overview that there is of these frames. A closer one is asked for. */
  overviewOf(frames: FrameRange): Overview | undefined {
    const [{ overview }, detail] = [this, this.#detail];
    if (!overview || frames.end - frames.first === overview.end) return overview;
    this.#ask({ type: 'detail', frames });
    const isReady = detail?.first === frames.first && detail.end === frames.end;
    return isReady && (detail.levels || !overview.levels) ? detail : overview;
  }

  /** A row of pictures of these frames, once it is made. */
  thumbnails(frames: FrameRange, size: Size): Preview | undefined {
    if (this.overview && this.#ask({ type: 'thumbnails', frames, size })) this.#thumbnails = undefined;
    return this.#thumbnails;
  }

  /** The current frame, if it fits in `box`. Later ones are made to. */
  picture(box: Size): Preview | undefined {
    if (!this.#box || formatSize(box) !== formatSize(this.#box)) {
      this.#box = { width: box.width, height: box.height };
      this.#send({ type: 'resize', box: this.#box });
    }
    const picture = this.#picture;
    return picture && picture.width <= box.width && picture.height <= box.height ? picture : undefined;
  }

  /** For as long as the thread runs. */
  lowerPriority(): void {
    this.#send({ type: 'lowerPriority' });
  }

  async close(): Promise<void> {
    const worker = this.#worker;
    if (!worker) return;
    this.#send({ type: 'close' });
    this.#worker = undefined;
    this.#id++;
    const exited = new Promise((resolve) => worker.once('exit', resolve));
    await Promise.race([exited, wait(CLOSE_TIMEOUT_MS, undefined, { ref: false })]);
    await worker.terminate();
  }

  #startThread(): Worker {
    const worker = new Worker(threadFile('player'));
    if (this.#box) worker.postMessage({ type: 'resize', box: this.#box } satisfies PlayerCommand);
    worker.on('message', (report: PlayerReport) => report.id === this.#id && this.#take(report));
    return worker.on('error', (error) => {
      this.#worker = undefined;
      this.cue(this.frame);
      this.fault = threadFault(`The player failed (${error.message})`).message;
      this.emit('changed');
    });
  }

  #send(command: PlayerCommand): void {
    this.#worker?.postMessage(command);
  }

  /** Sends a request unless it is the same as the last of its kind, and returns whether it did. */
  #ask(command: PlayerCommand): boolean {
    const text = JSON.stringify(command);
    if (this.#asked.get(command.type) === text) return false;
    this.#asked.set(command.type, text);
    this.#send(command);
    return true;
  }

  #take(report: PlayerReport): void {
    if (report.type === 'frame') this.#takeFrame(report);
    else if (report.type === 'soundFailed') this.emit('soundFailed', report.text);
    else if (report.type === 'opened') {
      this.facts = report.facts;
      this.emit('opened');
    } else if (report.type === 'outcome') {
      [this.outcome, this.isOutcomeCurrent] = [report.outcome, report.number === this.#editNumber];
      this.emit('changed');
    } else {
      if (report.type === 'thumbnails') this.#thumbnails = { ...report.picture, serial: ++this.#serial };
      else if (report.type === 'detail') this.#detail = report.overview;
      else this.overview = report.overview;
      this.emit('moved');
    }
  }

  #takeFrame({ id, cue, frame, picture, fault, isLast }: PlayerReport & { type: 'frame' }): void {
    const isCurrent = cue === this.#cue.number;
    const hasEnded = isCurrent && isLast && this.playing !== undefined;
    if (isCurrent) this.frame = frame;
    if (hasEnded) this.#cue = { number: cue, frame };
    if (picture) this.#picture = { ...picture, serial: ++this.#serial };
    if (hasEnded || fault !== this.fault) {
      this.fault = fault;
      this.emit('changed');
    }
    const startedMs = performance.now();
    this.emit('moved');
    // Resting for as long as the drawing took lets a slow terminal cost pictures, and never keys.
    setTimeout(() => id === this.#id && this.#send({ type: 'drawn' }), performance.now() - startedMs);
  }
}
