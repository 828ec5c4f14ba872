import { closeSync } from 'node:fs';
import type { Frame } from '../../formats/codecs/codec.js';
import type { ContainerName } from '../../formats/containers.js';
import { newRecordingId } from '../../formats/recording-id.js';
import { quoted } from '../../messages/text.js';
import { inheritAccess } from '../../pipeline/files/drafts.js';
import { writeError } from '../../pipeline/files/file-errors.js';
import { removeWritten } from '../../pipeline/files/links.js';
import type { Target } from '../../pipeline/files/names.js';
import type { Mark } from '../../pipeline/shared/rings/mark-records.js';
import type { ThreadContext } from '../../pipeline/shared/workers/thread-context.js';
import type { WriterPlan } from '../../pipeline/shared/workers/thread-plans.js';
import { PartFile } from './part-file.js';
import { PartNames, type NewFile } from './part-names.js';
import { splitTracks } from './sound-tracks.js';

/** The files of one recording, one part after the other. A part is a file, and perhaps a WAV file beside it. */
export class PartSeries {
  /** The part's own file comes first. */
  #files: PartFile[] = [];
  #current: PartFile;
  readonly #names: PartNames;
  readonly #recordingId = newRecordingId();
  readonly #closing = new Set<Promise<void>>();
  #earlier = { bytes: 0, frames: 0 };

  constructor(
    private readonly thread: ThreadContext<WriterPlan>,
    target: Target,
  ) {
    this.#names = new PartNames(target, thread.plan.hasWavSidecar);
    this.#current = this.#beginPart(this.#names.first);
  }

  get current(): PartFile {
    return this.#current;
  }

  writeFrame(frame: Frame): void {
    this.#current.writeFrame(frame);
  }

  /** Takes the sound as the audio ring has it. */
  writeSound(bytes: Uint8Array): void {
    const pcmByTrack = splitTracks(this.thread.plan, bytes);
    for (const file of this.#files) file.writeSound(pcmByTrack);
  }

  /** Their slots count from the start of the current part. */
  writeMarks(marks: readonly Mark[]): void {
    for (const mark of marks) this.#current.writeMark(mark);
  }

  checkpoint(sync: boolean): void {
    for (const file of this.#files) file.checkpoint(sync);
    this.#publishProgress();
  }

  next(): void {
    this.#finishPart(false);
    this.#current = this.#beginPart(this.#names.next(), this.#current);
  }

  /** `afterFailure` says that a write to the current part failed. */
  async close(afterFailure: boolean): Promise<void> {
    this.#finishPart(afterFailure);
    this.#publishProgress();
    await Promise.all(this.#closing);
    const stale = this.#names.stalePart();
    if (stale)
      this.thread.warn(
        'stale-parts',
        `${quoted(stale)} is named like a part of this recording, but is not one. It was left as it is.`,
      );
  }

  #publishProgress(): void {
    const { counters } = this.thread.shared;
    counters.partBytes = this.#current.info.sizeBytes;
    counters.totalBytes = this.#files.reduce((sum, { info }) => sum + info.sizeBytes, this.#earlier.bytes);
    counters.framesWritten = this.#files.reduce((sum, { info }) => sum + info.frames, this.#earlier.frames);
  }

  #beginPart(file: NewFile, previous?: PartFile): PartFile {
    const { container, hasWavSidecar } = this.thread.plan;
    const own = this.#begin(file, container, previous);
    if (!hasWavSidecar) return own;
    try {
      this.#begin(this.#names.sidecar(file), 'wav');
    } catch (error) {
      this.#finishPart(false);
      throw error;
    }
    return own;
  }

  #begin(file: NewFile, container: ContainerName, previous?: PartFile): PartFile {
    let part: PartFile;
    try {
      // What replaces a private file is private from its first byte.
      if (file.finalPath) inheritAccess(file.path, file.finalPath);
      const { plan } = this.thread;
      part = new PartFile(
        file,
        container,
        { ...plan, recordingId: this.#recordingId },
        plan.muxerOptions,
        previous,
      );
    } catch (error) {
      closeSync(file.fd);
      removeWritten(file.path);
      throw writeError(error, file.path);
    }
    this.thread.send({
      type: 'file',
      file: { ...part.info, finalPath: file.finalPath },
      finished: false,
      isSidecar: this.#files.push(part) > 1,
    });
    return part;
  }

  #finishPart(afterFailure: boolean): void {
    for (const file of this.#files.splice(0)) {
      const fail = (error: unknown): void => this.thread.fail(writeError(error, file.path));
      const succeeds = (work: () => void): boolean => {
        try {
          work();
          return true;
        } catch (error) {
          fail(error);
          return false;
        }
      };
      if (afterFailure || !succeeds(() => file.finish())) succeeds(() => file.salvage());
      const { info } = file;
      if (info.durationMs === 0) succeeds(() => removeWritten(file.path));
      else
        this.#earlier = {
          bytes: this.#earlier.bytes + info.sizeBytes,
          frames: this.#earlier.frames + info.frames,
        };
      this.thread.send({ type: 'file', file: info, finished: true });
      // The next file does not wait for this one to reach the disk.
      const closing: Promise<void> = file
        .close()
        .catch(fail)
        .finally(() => this.#closing.delete(closing));
      this.#closing.add(closing);
    }
  }
}
