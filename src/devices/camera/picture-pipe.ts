import { Socket, type OnReadOpts, type SocketConstructorOpts } from 'node:net';
import type { Readable } from 'node:stream';
import { startFfmpeg, startFfmpegInto, type FfmpegProcess } from '../system/ffmpeg/ffmpeg.js';
import { createSocketPair, libc } from '../system/native/libc.js';
import { killGroup, killWithUs } from '../system/processes/orphan-guard.js';
import type { FfmpegArguments } from './camera.js';

/** One run of ffmpeg, cut into pictures. It holds one picture, and ffmpeg waits while that is not taken. */
export class PicturePipe {
  /** Set once ffmpeg has exited and all its output is read. There is no cause if it came to the end of its input. */
  end: { cause: string | undefined } | undefined;
  hasPicture = false;
  readonly #ffmpeg: FfmpegProcess;
  readonly #output: Readable;
  readonly #picture: Buffer;
  #filled = 0;

  /** `onChange` is called when a picture is complete, and at the end. */
  constructor(
    args: FfmpegArguments,
    pictureBytes: number,
    private readonly onChange: () => void,
  ) {
    this.#picture = Buffer.alloc(pictureBytes);
    const pair = createSocketPair();
    [this.#ffmpeg, this.#output] = pair ? this.#readInPlace(args, pair) : this.#readChunks(args);
    killWithUs(this.#ffmpeg.process);
    const allRead = new Promise((resolve) => this.#output.on('error', () => {}).on('close', resolve));
    void Promise.all([this.#ffmpeg.ended, allRead]).then(([cause]) => {
      this.end = { cause };
      onChange();
    });
  }

  /** The picture is valid until the event loop next turns. */
  take(): Buffer {
    this.hasPicture = false;
    this.#output.resume();
    return this.#picture;
  }

  /** Resolves once the device is free. */
  async close(): Promise<void> {
    killGroup(this.#ffmpeg.process);
    this.#output.destroy();
    await this.#ffmpeg.ended;
  }

  /** A child's own stdout allocates a buffer for each read, which makes reading cost four times as much. */
  #readInPlace(args: FfmpegArguments, [ours, theirs]: [number, number]): [FfmpegProcess, Readable] {
    const options: SocketConstructorOpts & { onread: OnReadOpts } = {
      fd: ours,
      readable: true,
      writable: false,
      onread: {
        buffer: () => this.#picture.subarray(this.#filled),
        callback: (bytes) => this.#count(bytes),
      },
    };
    try {
      return [startFfmpegInto(theirs, args), new Socket(options)];
    } finally {
      libc().close(theirs);
    }
  }

  #readChunks(args: FfmpegArguments): [FfmpegProcess, Readable] {
    const ffmpeg = startFfmpeg(args);
    const { stdout } = ffmpeg.process;
    stdout.on('data', (chunk: Buffer) => {
      // Node.js resumes the stream when the child exits.
      const copied = this.hasPicture ? 0 : chunk.copy(this.#picture, this.#filled);
      if (!this.#count(copied)) stdout.pause();
      if (copied < chunk.length) stdout.unshift(chunk.subarray(copied));
    });
    return [ffmpeg, stdout];
  }

  /** Returns whether to read on. */
  #count(bytes: number): boolean {
    this.#filled += bytes;
    if (this.#filled === this.#picture.length) {
      [this.#filled, this.hasPicture] = [0, true];
      this.onChange();
    }
    return !this.hasPicture;
  }
}
