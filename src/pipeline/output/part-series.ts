import { closeSync, rmSync } from 'node:fs';
import { quoted } from '../../config/text.js';
import type { ThreadContext } from '../thread-context.js';
import { writeError } from './file-errors.js';
import { createTarget, laterParts, partPath, tryCreate, type OpenFile, type Target } from './names.js';
import { PartFile } from './part-file.js';
import { RESERVE_BYTES } from './space-watch.js';

/** The files of one recording, one after the other. */
export class PartSeries {
  current: PartFile;
  readonly #firstPath: string;
  readonly #paths: string[] = [];
  readonly #closing = new Set<Promise<void>>();
  #number = 1;
  #earlier = { bytes: 0, frames: 0 };
  #currentIsFinished = false;

  constructor(
    private readonly thread: ThreadContext,
    private readonly target: Target,
  ) {
    this.current = this.#begin(createTarget(target, RESERVE_BYTES));
    this.#firstPath = this.current.path;
  }

  next(): void {
    this.#finishCurrent();
    const { sizeBytes, frames } = this.current.info;
    let file: OpenFile | undefined;
    // A name that was taken meanwhile is passed over: that harms neither file.
    while (!file)
      file = tryCreate(partPath(this.#firstPath, ++this.#number), this.target.ifTaken === 'overwrite');
    this.current = this.#begin(file);
    this.#earlier = { bytes: this.#earlier.bytes + sizeBytes, frames: this.#earlier.frames + frames };
  }

  publishProgress(): void {
    const { counters } = this.thread.board;
    const { sizeBytes, frames } = this.current.info;
    counters.partBytes = sizeBytes;
    counters.totalBytes = this.#earlier.bytes + (frames > 0 ? sizeBytes : 0);
    counters.framesWritten = this.#earlier.frames + frames;
  }

  /** `afterFailure` says that a write to the current file failed. */
  async close(afterFailure: boolean): Promise<void> {
    this.#finishCurrent(afterFailure);
    this.publishProgress();
    await Promise.all(this.#closing);
    const stale = laterParts(this.#firstPath).find((path) => !this.#paths.includes(path));
    if (stale)
      this.thread.warn(
        'stale-parts',
        `${quoted(stale)} is named like a part of this recording, but is not one. It was left as it is.`,
      );
  }

  #begin(file: OpenFile): PartFile {
    let part: PartFile;
    try {
      part = new PartFile(file, this.thread.plan);
    } catch (error) {
      closeSync(file.fd);
      rmSync(file.path, { force: true });
      throw writeError(error, file.path);
    }
    this.#currentIsFinished = false;
    this.#paths.push(part.path);
    this.thread.send({ type: 'file', file: part.info, finished: false });
    return part;
  }

  #finishCurrent(afterFailure = false): void {
    if (this.#currentIsFinished) return;
    this.#currentIsFinished = true;
    const part = this.current;
    const fail = (error: unknown): void => this.thread.fail(writeError(error, part.path));
    const succeeds = (work: () => void): boolean => {
      try {
        work();
        return true;
      } catch (error) {
        fail(error);
        return false;
      }
    };
    if (afterFailure || !succeeds(() => part.finish())) succeeds(() => part.salvage());
    if (part.frames === 0) succeeds(() => rmSync(part.path, { force: true }));
    this.thread.send({ type: 'file', file: part.info, finished: true });
    // The next file does not wait for this one to reach the disk.
    const closing: Promise<void> = part
      .close()
      .catch(fail)
      .finally(() => this.#closing.delete(closing));
    this.#closing.add(closing);
  }
}
