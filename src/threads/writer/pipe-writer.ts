import { silenceByte } from '../../formats/codecs/pcm.js';
import { Mp4Stream } from '../../formats/mp4/mp4-stream.js';
import { errorCode, KrutError } from '../../messages/errors.js';
import { writeError } from '../../pipeline/files/file-errors.js';
import { describePipe } from '../../pipeline/files/pipe-target.js';
import { frameOf } from '../../pipeline/shared/rings/frame-records.js';
import type { ThreadContext } from '../../pipeline/shared/workers/thread-context.js';
import type { WriterPlan } from '../../pipeline/shared/workers/thread-plans.js';
import { PipeOutput } from './pipe-output.js';
import { SoundReader } from './sound-reader.js';
import { ringBytesOfSlot, splitTracks } from './sound-tracks.js';

/** A backlog goes out in fragments of this length. Some players take a whole fragment before they show any of it. */
const MAX_FRAGMENT_MS = 200;
const RING_WAIT_MS = 1000;
/** A reader that is this far behind is reported. */
const SLOW_READER_MS = 1500;
/** After the end, a reader that takes nothing for this long is reported. If the user has stopped, it is given up. */
const STALL_AFTER_END_MS = 5000;
const READER_GONE = ['EPIPE', 'ECONNRESET', 'EOF'];

/** Older writes count less, by a factor of e for each stretch of this length. */
const MEMORY_MS = 2000;
/** How far a slow reader falls behind. Lower drops frames for a reader that only pauses for a moment. */
const BACKLOG_MS = 1000;
/** The least leaves room for repeats. The most is within the video ring, and holds until there is a measure. */
const WINDOW_BYTES = { least: 32e3, most: 8e6 };

/** How fast a pipe's reader takes data while there is some to take. */
export class ReaderSpeed {
  #bytes = 0;
  #busyMs = 0;
  #asOfMs = 0;

  /** Writing took from `sinceMs` to `nowMs`, and got this much into the pipe. */
  add(bytes: number, sinceMs: number, nowMs: number): void {
    const weight = Math.exp((this.#asOfMs - nowMs) / MEMORY_MS);
    this.#bytes = this.#bytes * weight + bytes;
    this.#busyMs = this.#busyMs * weight + nowMs - sinceMs;
    this.#asOfMs = nowMs;
  }

  /** How many bytes of frames may wait for the reader. */
  get windowBytes(): number {
    const bytes = this.#busyMs > 0 ? (this.#bytes * BACKLOG_MS) / this.#busyMs : Infinity;
    return Math.max(WINDOW_BYTES.least, Math.min(WINDOW_BYTES.most, bytes));
  }
}

/** The writer thread's work for a pipe: sends each slot as soon as it has come. */
export class PipeWriter {
  readonly #output: PipeOutput;
  readonly #stream: Mp4Stream;
  readonly #sound: SoundReader;
  readonly #speed = new ReaderSpeed();
  #slots = 0;
  /** Of the frames that are not yet sent. */
  #unsent = { frames: 0, bytes: 0 };

  constructor(
    private readonly thread: ThreadContext<WriterPlan>,
    private readonly pipe: string,
  ) {
    this.#output = new PipeOutput(pipe);
    this.#stream = new Mp4Stream(thread.plan);
    this.#sound = new SoundReader(thread.shared.audioRing, silenceByte(thread.plan.audio?.sampleBits));
  }

  async run(): Promise<void> {
    const { thread, pipe } = this;
    thread.send({ type: 'armed' });
    try {
      while (!thread.shared.videoRing.drained) await this.#addSlot();
      this.#stream.end();
      await this.#send();
    } catch (error) {
      if (!READER_GONE.includes(errorCode(error) ?? '')) thread.fail(writeError(error, pipe));
      // Ctrl+C ends the reader together with us.
      else if (!thread.shared.controls.isStopped)
        thread.endBecause(
          `The program that read ${describePipe(pipe)} has closed it, so the recording ended.`,
        );
      thread.shared.videoRing.close();
    }
    this.#output.close();
  }

  async #addSlot(): Promise<void> {
    const { plan, shared } = this.thread;
    const record = await this.#await((timeoutMs) => shared.videoRing.peek(timeoutMs) ?? this.#endOfVideo);
    if (record === 'end') return;
    this.#stream.addFrame(frameOf(record));
    this.#unsent.frames++;
    this.#unsent.bytes += record.bytes.length;
    shared.videoRing.release();
    if (plan.audio) {
      const size = ringBytesOfSlot(plan, this.#slots);
      this.#stream.addSound(
        splitTracks(plan, await this.#await((timeoutMs) => this.#sound.read(size, timeoutMs))),
      );
    }
    this.#slots++;
    if (1000 * this.#unsent.frames >= MAX_FRAGMENT_MS * plan.slotRate) await this.#send();
  }

  get #endOfVideo(): 'end' | undefined {
    return this.thread.shared.videoRing.drained ? 'end' : undefined;
  }

  /** Sends what there is before it waits for more. */
  async #await<T>(read: (timeoutMs: number) => T | undefined): Promise<T> {
    let value = read(0);
    if (value === undefined) await this.#send();
    while (value === undefined) value = read(RING_WAIT_MS);
    return value;
  }

  async #send(): Promise<void> {
    const { clock, controls, counters, sendWindow, timeline } = this.thread.shared;
    const [bytes, sent] = [this.#stream.take(), this.#unsent];
    this.#unsent = { frames: 0, bytes: 0 };
    let sinceMs = clock.now();
    let stalledMs = 0;
    await this.#output.write(bytes, (written) => {
      const now = clock.now();
      this.#speed.add(written, sinceMs, now);
      sendWindow.update(0, this.#speed.windowBytes);
      counters.totalBytes += written;
      stalledMs = written === 0 && timeline.ended ? stalledMs + now - sinceMs : 0;
      sinceMs = now;
      if (written === 0) this.#warnIfBehind();
      if (stalledMs <= STALL_AFTER_END_MS) return;
      const stall = `The program at ${describePipe(this.pipe)} has stopped reading`;
      if (controls.isStopped) throw new KrutError(`${stall}, so the end of the recording was not sent.`);
      this.thread.warn(
        'stalled-reader',
        `${stall}. The recording is over, and its end waits to be read. Stop krut-tui to give that up.`,
      );
    });
    sendWindow.update(sent.bytes, this.#speed.windowBytes);
    counters.framesWritten += sent.frames;
    if (!this.#isBehind(SLOW_READER_MS / 3)) this.thread.warn('slow-reader', undefined);
    await this.thread.yieldToEventLoop();
  }

  #isBehind(byMs: number): boolean {
    const { plan, shared } = this.thread;
    return shared.timeline.elapsedMs - (1000 * (this.#slots + 1)) / plan.slotRate > byMs;
  }

  #warnIfBehind(): void {
    if (!this.#isBehind(SLOW_READER_MS) || !this.thread.shared.sendWindow.isFull) return;
    this.thread.warn(
      'slow-reader',
      'The reader of the stream is too slow, so frames are dropped. A lower --quality or --scale would help.',
    );
  }
}
