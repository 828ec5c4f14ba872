import { clamp } from '../../screen-data/geometry.js';

export interface MadeFile {
  path: string;
  sizeBytes: number;
  /** A recording's length, or a snapshot's size in pixels. */
  detail: string;
}

/** The files made in this run, newest first. */
export class FileList {
  items: MadeFile[] = [];
  position = 0;

  get selected(): MadeFile | undefined {
    return this.items[this.position];
  }

  add(file: MadeFile): void {
    this.items.unshift(file);
    this.position = 0;
  }

  remove(paths: readonly string[]): void {
    this.items = this.items.filter(({ path }) => !paths.includes(path));
    this.position = 0;
  }

  /** Takes the new paths by the old ones. */
  rename(paths: ReadonlyMap<string, string>): void {
    for (const file of this.items) file.path = paths.get(file.path) ?? file.path;
  }

  move(step: number): void {
    this.position = clamp(this.position + step, 0, Math.max(0, this.items.length - 1));
  }
}
