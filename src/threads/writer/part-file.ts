import { closeSync, fdatasync } from 'node:fs';
import { promisify } from 'node:util';
import { dropFromCache } from '../../devices/system/files/disk.js';
import type { Frame } from '../../formats/codecs/codec.js';
import { CONTAINERS, type ContainerName } from '../../formats/containers.js';
import type { MuxerOptions, Tracks } from '../../formats/container.js';
import { FileSink } from '../../formats/io/file-sink.js';
import type { Muxer } from '../../formats/muxer.js';
import { toNumber } from '../../formats/rational.js';
import type { OpenFile } from '../../pipeline/files/names.js';
import type { RecordedFile } from '../../pipeline/files/saved-files.js';
import type { Mark } from '../../pipeline/shared/rings/mark-records.js';

/** Synced data is dropped from the page cache in steps of this. Otherwise it would evict other programs' files. */
const UNCACHE_BYTES = 4e6;

/** One file of a recording. */
export class PartFile {
  readonly path: string;
  readonly #sink: FileSink;
  readonly #muxer: Muxer;
  readonly #hasVideo: boolean;
  /** Of the first track, which is the video if there is one. */
  readonly #ticksPerSecond: number;
  readonly #isIndexOptional: boolean;
  #isSaved = true;
  /** The header's pages stay, since they are written again and again. */
  #cachedFrom = UNCACHE_BYTES;
  #firstFrameEnd = 0;
  #syncing: Promise<void> | undefined;
  #syncError: Error | undefined;

  /** `previous` is the part before this one. */
  constructor(
    { path, fd }: OpenFile,
    container: ContainerName,
    tracks: Tracks,
    options: MuxerOptions,
    previous?: PartFile,
  ) {
    this.path = path;
    this.#sink = new FileSink(fd);
    this.#muxer = CONTAINERS[container].createMuxer(this.#sink, tracks, options, previous && previous.#muxer);
    this.#hasVideo = CONTAINERS[container].hasVideo;
    this.#ticksPerSecond = this.#hasVideo ? toNumber(tracks.video.rate) : tracks.audio!.sampleRate;
    this.#isIndexOptional = CONTAINERS[container].isIndexOptional ?? false;
  }

  get frames(): number {
    return this.#hasVideo ? this.#muxer.ticks(0) : 0;
  }

  /** Whether the last checkpoint covers all that is written. */
  get isSaved(): boolean {
    return this.#isSaved;
  }

  get indexBytes(): number {
    return this.#muxer.indexBytes;
  }

  get info(): RecordedFile {
    return {
      path: this.path,
      sizeBytes: this.#sink.size,
      durationMs: (this.#muxer.ticks(0) * 1000) / this.#ticksPerSecond,
      frames: this.frames,
    };
  }

  writeFrame({ bytes, keyframe }: Frame): void {
    this.#isSaved = false;
    this.#muxer.write(0, bytes, keyframe);
    if (this.frames > 1) return;
    // A file without a frame does not open, so the first does not wait for a checkpoint.
    this.#firstFrameEnd = this.#sink.size;
    this.checkpoint(false);
  }

  /** Takes the PCM of each track. A WAV file holds the first. */
  writeSound(pcmByTrack: readonly Uint8Array[]): void {
    this.#isSaved = false;
    if (!this.#hasVideo) this.#muxer.write(0, pcmByTrack[0]!, true);
    else pcmByTrack.forEach((pcm, i) => this.#muxer.write(1 + i, pcm, true));
  }

  /** Its slot counts from the start of this file. */
  writeMark({ slot, title }: Mark): void {
    this.#isSaved = false;
    this.#muxer.writeChapter?.({ startMs: (1000 * slot) / this.#ticksPerSecond, title });
  }

  /** Leaves the file playable as it is. With `sync`, also starts an fdatasync, without waiting for it. */
  checkpoint(sync: boolean): void {
    if (this.#syncError) throw this.#syncError;
    if (!this.isSaved) this.#muxer.refreshHeaders();
    this.#isSaved = true;
    if (!sync || this.#syncing) return;
    const { size, fd } = this.#sink;
    this.#syncing = this.#sync().then(() => {
      this.#syncing = undefined;
      if (size - this.#cachedFrom < UNCACHE_BYTES) return;
      dropFromCache(fd, this.#cachedFrom, size);
      this.#cachedFrom = size;
    });
  }

  /** Writes the index. */
  finish(): void {
    this.#muxer.finish();
  }

  /**
   * After a failed write: keeps the complete samples and indexes them, dropping the last frames if the index
   * needs their space.
   */
  salvage(): void {
    const attempt = (size: number, complete: () => void): boolean => {
      try {
        this.#muxer.rewind(size);
        complete();
        return true;
      } catch {
        return false;
      }
    };
    const { storedSize } = this.#sink;
    const finish = (): void => this.#muxer.finish();
    // Without an index the file still plays, which is better than giving up its only frame for one.
    const canMakeRoom = !this.#isIndexOptional && storedSize - this.indexBytes >= this.#firstFrameEnd;
    const isIndexed =
      attempt(storedSize, finish) || (canMakeRoom && attempt(storedSize - this.indexBytes, finish));
    if (!isIndexed) attempt(storedSize, () => this.#muxer.refreshHeaders());
    this.#sink.trim();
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
      // Some file systems do not support fdatasync.
      if (error.code !== 'EINVAL' && error.code !== 'ENOTSUP') this.#syncError = error;
    });
  }
}
