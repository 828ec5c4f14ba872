import { rmSync } from 'node:fs';
import { replaceWith } from '../../files/drafts.js';
import { writeError } from '../../files/file-errors.js';
import { laterParts } from '../../files/names.js';
import { recordingIdOf } from '../../files/parts.js';
import type { RecordedFile } from '../../files/saved-files.js';

/** The main thread's list of the files that the writer reports. */
export class WrittenFiles {
  readonly files: RecordedFile[] = [];
  /** The part being written. */
  part: { path: string; number: number } | undefined;
  readonly #openPaths = new Set<string>();
  /** The names that drafts are to get. A draft is reported as complete only once its name is settled. */
  readonly #finalPaths = new Map<string, string>();

  constructor(private readonly onComplete: (file: RecordedFile) => void) {}

  /** `isSidecar` marks a WAV file that goes with the part. */
  opened({ finalPath, ...file }: RecordedFile, isSidecar: boolean): void {
    this.files.push(file);
    this.#openPaths.add(file.path);
    if (finalPath) this.#finalPaths.set(file.path, finalPath);
    if (!isSidecar) this.part = { path: file.path, number: (this.part?.number ?? 0) + 1 };
  }

  completed(file: RecordedFile): void {
    this.#openPaths.delete(file.path);
    const at = this.files.findLastIndex(({ path }) => path === file.path);
    // The writer removes a file that never got a sample.
    if (file.durationMs === 0) return void this.files.splice(at, 1);
    this.files[at] = file;
    if (!this.#finalPaths.has(file.path)) this.onComplete(file);
  }

  /** The name that a file has, or is to get. */
  finalPathOf(path: string): string {
    return this.#finalPaths.get(path) ?? path;
  }

  /**
   * Puts each complete draft in the place of the old file. If that fails, it and those after it stay drafts. Where the
   * old recording had more parts, they go too.
   */
  replaceOldFiles(): void {
    const drafts = this.#completeDrafts();
    // The first part, and its WAV file.
    const old = drafts.slice(0, 2).map(({ path }) => {
      const first = this.finalPathOf(path);
      return { first, id: recordingIdOf(first) };
    });
    for (const draft of drafts) {
      const path = this.finalPathOf(draft.path);
      try {
        replaceWith(draft.path, path);
      } catch (error) {
        throw writeError(error, path);
      }
      const file = { ...draft, path };
      this.files[this.files.indexOf(draft)] = file;
      if (this.part?.path === draft.path) this.part = { ...this.part, path };
      this.onComplete(file);
    }
    for (const { first, id } of old)
      for (const part of id === undefined ? [] : laterParts(first))
        try {
          if (recordingIdOf(part) === id) rmSync(part);
        } catch {
          // The new recording is whole, and is never joined with it.
        }
  }

  /** Leaves the drafts under their own names for good. Returns the first, with the name that it was to get. */
  keepDrafts(): RecordedFile | undefined {
    const first = this.files.find(({ path }) => this.#finalPaths.has(path));
    const kept = first && { ...first, finalPath: this.finalPathOf(first.path) };
    for (const draft of this.#completeDrafts()) this.onComplete(draft);
    this.#finalPaths.clear();
    return kept;
  }

  #completeDrafts(): RecordedFile[] {
    return this.files.filter(({ path }) => this.#finalPaths.has(path) && !this.#openPaths.has(path));
  }

  /**
   * Finalises the files that a dead writer left open, and returns whether there were any. A file on which
   * that fails too is left as it is, and plays.
   */
  async finishAbandoned(finishInPlace: (path: string) => Promise<RecordedFile>): Promise<boolean> {
    if (this.#openPaths.size === 0) return false;
    for (const path of this.#openPaths) {
      const file = await finishInPlace(path).catch(() => undefined);
      if (file) this.completed(file);
    }
    return true;
  }
}
