import { basename } from 'node:path';
import { KrutError, toKrutError } from '../../../messages/errors.js';
import { formatBytes, plural, quoted } from '../../../messages/text.js';
import { ownEditPath } from '../../../pipeline/edit/saved-edit.js';
import { Journal } from '../../../pipeline/files/journal.js';
import { openFile } from '../../../pipeline/tools/desktop.js';
import { deleteFiles, type ListedRecording } from '../../../pipeline/tools/recordings/folder.js';
import { planRename, renameFiles, stemOf } from '../../../pipeline/tools/recordings/rename.js';
import { moveToTrash } from '../../../pipeline/tools/trash.js';
import type { Exports } from '../exports.js';
import type { RecorderControls } from '../recorder-controls.js';
import { TextEntry } from '../text-entry.js';
import { requireEditable } from './editor.js';
import { versionOf, type RecordingList } from './recording-list.js';
import type { Transport } from './transport.js';

export interface DeleteQuestion {
  question: string;
  confirm: () => Promise<DeleteQuestion | undefined>;
}

const nameOf = ({ path }: ListedRecording): string => quoted(basename(path));

/** What can be done to the files of the chosen recording. Each method throws if it cannot be. */
export class FileCommands {
  constructor(
    private readonly controls: RecorderControls,
    private readonly exports: Exports,
    private readonly list: RecordingList,
    private readonly transport: Transport,
  ) {}

  /** Returns the chosen recording. */
  requireFinished(): ListedRecording {
    return this.#checkFinished(this.#chosen);
  }

  requireEditable(): void {
    requireEditable(this.requireFinished().path);
  }

  open(): void {
    const { path } = this.#chosen;
    this.transport.pause();
    this.controls.messages.show(`Opening ${basename(path)}`);
    openFile(path, (error) => this.controls.messages.show(error.message, 'error'));
  }

  async repair(): Promise<void> {
    await this.#unchanged(this.requireFinished());
    this.transport.whenOpen(({ cutOffPaths }) => {
      if (cutOffPaths.length === 0)
        return this.controls.messages.show('It is not cut off, so there is nothing to repair.');
      void this.exports.repair(cutOffPaths).then((isRepaired) => {
        for (const file of isRepaired ? new Journal().cutOffFiles() : [])
          if (cutOffPaths.includes(file.path)) file.forget();
        return this.list.refresh();
      });
    });
  }

  askToRename(): TextEntry {
    const row = this.#checkUnused(this.requireFinished());
    return new TextEntry('rename', stemOf(row.path), 'a new name', (text) => {
      const plan = planRename(row, text);
      if (plan.size > 0)
        this.#rename(row, plan).catch((error: unknown) =>
          this.controls.messages.show(toKrutError(error).message, 'error'),
        );
    });
  }

  /** If there turns out to be no trash, `confirm` resolves with a second question. */
  askToDelete(): DeleteQuestion {
    const row = this.#checkUnused(this.requireFinished());
    const edit = ownEditPath(row.path);
    const [parts, sidecars] = [row.parts.length - 1, row.paths.length - row.parts.length];
    const others = [
      parts > 0 && plural(parts, 'later part'),
      sidecars > 0 && plural(sidecars, 'WAV file'),
      edit && 'its edit',
    ];
    const company = others.filter(Boolean).join(' and ');
    const what = `${nameOf(row)}${company && ` with ${company}`} (${formatBytes(row.sizeBytes)})`;
    // The first part and the edit go last, so that after a failure the rest is still one recording, with its masks.
    const paths = [...row.paths.toReversed(), ...(edit ? [edit] : [])];
    const forGood: DeleteQuestion = {
      question: `There is no trash here. Delete ${what} for good? Press y to delete it, or n to keep it.`,
      confirm: async () =>
        void (await this.#remove(row, 'Deleted', () => deleteFiles(paths).then(() => true))),
    };
    this.transport.pause();
    return {
      question: `Move ${what} to the trash? Press y to do it, or n to keep it.`,
      confirm: async () =>
        (await this.#remove(row, 'Moved to the trash:', () => moveToTrash(paths))) ? undefined : forGood,
    };
  }

  get #chosen(): ListedRecording {
    if (!this.list.selected) throw new KrutError('There is no recording to do that with.');
    return this.list.selected;
  }

  #checkFinished(row: ListedRecording): ListedRecording {
    if (row.isLive) throw new KrutError(`${nameOf(row)} is being recorded. Stop the recording first.`);
    return row;
  }

  #checkUnused(row: ListedRecording): ListedRecording {
    if (row.paths.some((path) => this.exports.isReading(path)))
      throw new KrutError(`A copy of ${nameOf(row)} is being made. Wait, or press E to cancel that.`);
    return row;
  }

  /** A question may have stood for a long time, so the folder is read again before anything is changed. */
  async #unchanged(row: ListedRecording): Promise<void> {
    await this.list.refresh();
    const now = this.list.rows.find(({ path }) => path === row.path);
    if (!now) throw new KrutError(`${nameOf(row)} has gone.`);
    if (versionOf(this.#checkUnused(this.#checkFinished(now))) !== versionOf(row))
      throw new KrutError(`${nameOf(row)} has changed meanwhile, so it was left as it is. Try again.`);
  }

  async #rename(row: ListedRecording, plan: Map<string, string>): Promise<void> {
    await this.#unchanged(row);
    renameFiles(plan);
    const path = plan.get(row.path)!;
    this.controls.files.rename(plan);
    await this.list.refresh(this.list.selected?.path === row.path ? path : undefined);
    this.controls.messages.show(`Renamed to ${basename(path)}`, 'success');
  }

  /** Resolves with what `remove` does: whether the files have gone. */
  async #remove(row: ListedRecording, verb: string, remove: () => Promise<boolean>): Promise<boolean> {
    await this.#unchanged(row);
    if (!(await remove().finally(() => this.list.refresh()))) return false;
    this.controls.files.remove(row.paths);
    this.controls.messages.show(`${verb} ${basename(row.path)}`, 'success');
    return true;
  }
}
