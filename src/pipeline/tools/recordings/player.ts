import { EventEmitter } from 'node:events';
import { setTimeout as wait } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { threadFault } from '../../../messages/errors.js';
import { clamp, formatSize, type Size } from '../../../screen-data/geometry.js';
import { frameCount, type MediaFacts } from '../../files/media-facts.js';
import type { Preview } from '../../shared/state/preview.js';
import type { Cue, Overview, PlayerCommand, PlayerReport } from '../../shared/workers/player-messages.js';
import { threadFile } from '../../shared/workers/thread-files.js';

/** The thread hears no command while it scans a large damaged file. */
const CLOSE_TIMEOUT_MS = 5000;

interface PlayerEvents {
  opened: [];
  /** The picture, the position or the overview is new. */
  moved: [];
  /** It has stopped playing, or `fault` is new. */
  changed: [];
  soundFailed: [text: string];
}

/** The main thread's side of the player thread, which runs from the first `open` until `close`. */
export class Player extends EventEmitter<PlayerEvents> {
  /** Undefined until the recording is open. */
  facts: MediaFacts | undefined;
  overview: Overview | undefined;
  /** Why the current frame has no picture. */
  fault: string | undefined;
  frame = 0;
  #cue: Cue = { number: 0, frame: 0 };
  #picture: Preview | undefined;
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
    this.facts = this.overview = this.fault = this.#picture = undefined;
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

  #take(report: PlayerReport): void {
    if (report.type === 'frame') this.#takeFrame(report);
    else if (report.type === 'soundFailed') this.emit('soundFailed', report.text);
    else if (report.type === 'overview') {
      this.overview = report.overview;
      this.emit('moved');
    } else {
      this.facts = report.facts;
      this.emit('opened');
    }
  }

  #takeFrame({ id, cue, frame, picture, fault }: PlayerReport & { type: 'frame' }): void {
    const isCurrent = cue === this.#cue.number;
    const hasEnded = isCurrent && frame === this.playing?.lastFrame;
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
