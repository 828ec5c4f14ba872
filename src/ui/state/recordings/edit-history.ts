import { toKrutError } from '../../../messages/errors.js';
import type { Edit } from '../../../pipeline/edit/description.js';
import { readSavedEdit, saveEdit } from '../../../pipeline/edit/saved-edit.js';

/** The edit of one recording, which its file always holds too, and the edits before and after it. */
export class EditHistory {
  edit: Edit = {};
  /** Why the edit file cannot be read. Until it can, nothing is changed or exported. */
  fault: string | undefined;
  readonly #undone: Edit[] = [];
  readonly #earlier: Edit[] = [];
  /** What the file held when it was last read. */
  #stored: string | undefined;

  constructor(readonly recording: string) {}

  get canUndo(): boolean {
    return this.#earlier.length > 0;
  }

  get canRedo(): boolean {
    return this.#undone.length > 0;
  }

  /** Takes in what another program has made of the file. That can be undone like any change. */
  reload(): void {
    try {
      const edit = readSavedEdit(this.recording);
      this.fault = undefined;
      if (JSON.stringify(edit) === this.#stored) return;
      if (this.#stored !== undefined) this.#earlier.push(this.edit);
      [this.edit, this.#stored, this.#undone.length] = [edit, JSON.stringify(edit), 0];
    } catch (error) {
      this.fault = toKrutError(error).message;
    }
  }

  commit(edit: Edit): void {
    this.#earlier.push(this.#replace(edit));
    this.#undone.length = 0;
  }

  /** Returns false if there is no such step. */
  step(direction: 'undo' | 'redo'): boolean {
    const [from, to] = direction === 'undo' ? [this.#earlier, this.#undone] : [this.#undone, this.#earlier];
    if (from.length === 0) return false;
    to.push(this.#replace(from.at(-1)!));
    from.pop();
    return true;
  }

  /** Returns the edit that it replaced. Throws, and changes nothing, if it cannot be saved. */
  #replace(edit: Edit): Edit {
    const before = this.edit;
    saveEdit(this.recording, edit);
    [this.edit, this.#stored] = [edit, JSON.stringify(readSavedEdit(this.recording))];
    return before;
  }
}
