import { closeSync, fdatasync } from 'node:fs';
import { promisify } from 'node:util';
import { AviWriter } from '../../formats/avi/avi-writer.js';
import { FileSink } from '../../formats/io/file-sink.js';
import { toNumber } from '../../formats/rational.js';
import type { Frame } from '../encode/encoder.js';
import type { OpenFile } from './names.js';
import { trackList, type Tracks } from './rollover.js';

const VIDEO = 0;
const AUDIO = 1;

export interface RecordedFile {
  path: string;
  sizeBytes: number;
  durationMs: number;
  frames: number;
}

/** One file of a recording. */
export class PartFile {
  readonly path: string;
  frames = 0;
  readonly #sink: FileSink;
  readonly #muxer: AviWriter;
  readonly #fps: number;
  #checkpointSize: number;
  #syncing: Promise<void> | undefined;
  #syncError: Error | undefined;

  constructor({ path, fd }: OpenFile, tracks: Tracks) {
    this.path = path;
    this.#sink = new FileSink(fd);
    this.#muxer = new AviWriter(this.#sink, trackList(tracks));
    this.#fps = toNumber(tracks.video.rate);
    this.#checkpointSize = this.#sink.size;
  }

  get info(): RecordedFile {
    return {
      path: this.path,
      sizeBytes: this.#sink.size,
      durationMs: (this.frames * 1000) / this.#fps,
      frames: this.frames,
    };
  }

  writeFrame({ bytes, keyframe }: Frame): void {
    this.#muxer.write(VIDEO, bytes, keyframe);
    this.frames++;
  }

  writeSound(bytes: Uint8Array): void {
    this.#muxer.write(AUDIO, bytes, true);
  }

  /** Leaves the file playable as it is. With `sync`, also starts it on its way to the disk, without waiting. */
  checkpoint(sync: boolean): void {
    if (this.#syncError) throw this.#syncError;
    if (this.#sink.size !== this.#checkpointSize) this.#muxer.refreshHeaders();
    this.#checkpointSize = this.#sink.size;
    if (sync) this.#syncing ??= this.#sync().finally(() => (this.#syncing = undefined));
  }

  /** Writes the index. */
  finish(): void {
    this.#muxer.finish();
  }

  /** Resolves once all is on the disk. */
  async close(): Promise<void> {
    await this.#syncing;
    await this.#sync();
    closeSync(this.#sink.fd);
    if (this.#syncError) throw this.#syncError;
  }

  async #sync(): Promise<void> {
    await promisify(fdatasync)(this.#sink.fd).catch((error: NodeJS.ErrnoException) => {
      // Some file systems have no such thing as a sync.
      if (error.code !== 'EINVAL' && error.code !== 'ENOTSUP') this.#syncError = error;
    });
  }
}
