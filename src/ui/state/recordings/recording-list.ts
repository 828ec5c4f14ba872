import { toKrutError } from '../../../messages/errors.js';
import { outputFolder } from '../../../pipeline/files/names.js';
import {
  folderVersion,
  listRecordings,
  RECENT_MS,
  type ListedRecording,
} from '../../../pipeline/tools/recordings/folder.js';
import { clamp } from '../../../screen-data/geometry.js';
import type { RecorderControls } from '../recorder-controls.js';

const CHECK_MS = 1000;
/** A large folder is listed less often, since that is done again and again during a recording. */
const CHECK_MS_PER_ROW = 2;

/** The same for as long as a recording's files are. */
export const versionOf = ({ paths, sizeBytes, modifiedMs }: ListedRecording): string =>
  JSON.stringify([paths, sizeBytes, modifiedMs]);

/** The recordings in the output folder, kept up to date, and the one that is chosen. */
export class RecordingList {
  rows: ListedRecording[] = [];
  position = 0;
  /** Why the folder cannot be read. */
  fault: string | undefined;
  /** Of the folder when it was listed. Undefined while files are being written, which does not change it. */
  #version: string | undefined;
  #listing: Promise<void> = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;
  #isClosed = false;

  constructor(
    private readonly controls: RecorderControls,
    private readonly changed: () => void,
  ) {}

  get folder(): string {
    return outputFolder(this.controls.settings);
  }

  get selected(): ListedRecording | undefined {
    return this.rows[this.position];
  }

  move(step: number): void {
    this.position = clamp(this.position + step, 0, Math.max(0, this.rows.length - 1));
    this.changed();
  }

  /** Lists the folder again. The choice stays on its recording, or goes to the one at `path`. */
  refresh(path?: string): Promise<void> {
    return (this.#listing = this.#listing.then(() => this.#list(path)));
  }

  close(): void {
    this.#isClosed = true;
    clearTimeout(this.#timer);
  }

  /** A replay's last file is complete, though the recorder goes on. */
  get #ownPath(): string | undefined {
    const { status } = this.controls.recorder;
    return status?.replayMs === undefined ? status?.file?.path : undefined;
  }

  async #list(path: string | undefined): Promise<void> {
    const version = await folderVersion(this.folder);
    const [rows, fault] = await listRecordings(this.folder, this.#ownPath).then(
      (found): [ListedRecording[]] => [found],
      (error: unknown): [[], string] => [[], toKrutError(error).message],
    );
    if (this.#isClosed) return;
    const isSettled = rows.every((row) => !row.isLive && Math.abs(Date.now() - row.modifiedMs) > RECENT_MS);
    const wanted = path ?? this.selected?.path;
    const position = rows.findIndex((row) => row.path === wanted);
    [this.rows, this.fault, this.#version] = [rows, fault, isSettled ? version : undefined];
    this.move(position < 0 ? 0 : position - this.position);
    this.#checkLater();
  }

  /** `fs.watch` would report every write of a recording, and nothing of a folder that is made later. */
  #checkLater(): void {
    clearTimeout(this.#timer);
    if (this.#isClosed) return;
    const check = async (): Promise<void> =>
      this.#version === (await folderVersion(this.folder)) ? this.#checkLater() : this.refresh();
    this.#timer = setTimeout(() => void check(), CHECK_MS + CHECK_MS_PER_ROW * this.rows.length);
  }
}
