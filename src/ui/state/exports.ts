import { basename } from 'node:path';
import { KrutError, toKrutError } from '../../messages/errors.js';
import { progressTeller } from '../../messages/progress.js';
import { formatBytes, formatClock } from '../../messages/text.js';
import type { Edit } from '../../pipeline/edit/description.js';
import { withExtension, withSuffix } from '../../pipeline/files/names.js';
import { isMovieName } from '../../pipeline/files/output-choice.js';
import { partsAround } from '../../pipeline/files/parts.js';
import type { ExportJob, ToolControls } from '../../pipeline/tools/background-tools.js';
import { describeConcessions } from '../../pipeline/tools/export/size-limit.js';
import { ToolThread } from '../../pipeline/tools/tool-thread.js';
import { shortPath } from '../short-path.js';
import type { RecorderControls } from './recorder-controls.js';

const BAR_CELLS = 20;

function progressBar(share: number): string {
  const done = Math.round(share * BAR_CELLS);
  return '■'.repeat(done) + '·'.repeat(BAR_CELLS - done);
}

/** `demo-cut.mp4` for a marked range, `demo-edited.mp4` for an edit, and otherwise `demo.mp4`. */
export const exportName = (recording: string, edit: Edit, isRange: boolean, extension: string): string =>
  withExtension(
    withSuffix(recording, isRange ? '-cut' : Object.keys(edit).length > 0 ? '-edited' : ''),
    extension,
  );

interface Task {
  paths: readonly string[];
  stop: AbortController;
  isWarned?: true;
}

/** What is done with a file once it is made. It resolves with what to tell the user. */
export type Delivery = (path: string) => Promise<string>;

/** Exports and repairs in the background, one after the other. */
export class Exports {
  /** While one is running. */
  progress: string | undefined;
  readonly #thread = new ToolThread();
  /** The first is running. */
  readonly #tasks: Task[] = [];
  #done: Promise<void> = Promise.resolve();

  constructor(
    private readonly controls: RecorderControls,
    private readonly changed: () => void,
  ) {}

  get isPossible(): boolean {
    return isMovieName(this.controls.files.selected?.path ?? '');
  }

  isReading(path: string): boolean {
    return this.#tasks.some(({ paths }) => paths.includes(path));
  }

  /** Exports the recording that is chosen under Saved, with its edit. */
  async exportChosen(): Promise<void> {
    if (!this.isPossible)
      return this.controls.messages.show('Choose a recording under Saved first.', 'warning');
    const paths = this.#chosenParts();
    const { readSavedEdit } = await import('../../pipeline/edit/saved-edit.js');
    const edit = readSavedEdit(partsAround(paths[0]!)[0]!);
    const path = exportName(paths[0]!, edit, false, `.${this.controls.settings.exportFormat}`);
    void this.export({ paths, edit, target: { path, ifTaken: 'number' } });
  }

  /** Resolves once it is done, has failed or is cancelled. */
  export(job: ExportJob, deliver?: Delivery): Promise<void> {
    return this.#enqueue(`Exporting ${basename(job.target.path)}`, job.paths, async (jobOptions) => {
      const { refuseLostMasks } = await import('../../pipeline/edit/saved-masks.js');
      refuseLostMasks(partsAround(job.paths[0]!)[0]!, job.edit ?? {}, 'use "krut-tui export --no-edit"');
      const { path, sizeBytes, durationMs, gaveUp } = await this.#thread.run('export', job, jobOptions);
      this.controls.files.add({ path, sizeBytes, detail: formatClock(durationMs) });
      const cost = gaveUp.length > 0 ? ` To fit, lowered the ${describeConcessions(gaveUp)}.` : '';
      const isHiding = path !== job.target.path && (job.edit?.mask ?? job.edit?.redact) !== undefined;
      const older = isHiding ? ` The older ${basename(job.target.path)} may still show what is hidden.` : '';
      const text = `Exported ${shortPath(path)} (${formatBytes(sizeBytes)}).${cost}${older}`;
      const more = await deliver?.(path).catch((error: unknown) => {
        throw new KrutError(`${text} ${toKrutError(error).message}`);
      });
      return more ? `${text} ${more}` : text;
    });
  }

  /** Makes a repaired copy of each. Resolves with whether all were made. */
  async repair(paths: readonly string[]): Promise<boolean> {
    const copies: string[] = [];
    await this.#enqueue(`Repairing ${basename(paths[0]!)}`, paths, async (jobOptions) => {
      let notice: string | undefined;
      for (const damaged of paths) {
        const { path, sizeBytes, durationMs, editNotice } = await this.#thread.run(
          'repair',
          damaged,
          jobOptions,
        );
        this.controls.files.add({ path, sizeBytes, detail: formatClock(durationMs) });
        copies.push(shortPath(path));
        notice ??= editNotice;
      }
      if (notice) return `Repaired as ${copies.join(', ')}. ${notice}`;
      const partCount = partsAround(paths[0]!).length;
      return partCount > paths.length
        ? `Repaired as ${copies.join(', ')}. That is ${paths.length} of ${partCount} parts, so keep the original, or export it as one file.`
        : `Repaired as ${copies.join(', ')}. The original is unchanged.`;
    });
    return copies.length === paths.length;
  }

  /** True once for each file that is being made, after telling the user what quitting would cost. */
  warnBeforeQuit(): boolean {
    const last = this.#tasks.at(-1);
    if (!last || last.isWarned) return false;
    last.isWarned = true;
    this.controls.messages.show(
      'A file is still being made. Wait, or press q again to cancel it and quit.',
      'warning',
    );
    return true;
  }

  /** The one that is running. Those that wait go on. */
  cancel(): void {
    if (this.#tasks.length === 0) this.controls.messages.show('No file is being made.');
    this.#tasks.find(({ stop }) => !stop.signal.aborted)?.stop.abort();
  }

  async close(): Promise<void> {
    for (const { stop } of this.#tasks) stop.abort();
    await this.#done;
    await this.#thread.close();
  }

  /** Every finished part of the recording that the chosen file belongs to. */
  #chosenParts(): string[] {
    const { items, selected } = this.controls.files;
    const isListed = (path: string): boolean => items.some((each) => each.path === path);
    const parts = partsAround(selected!.path);
    return isListed(parts[0]!) ? parts.filter(isListed) : [selected!.path];
  }

  /** `work` resolves with what to tell the user. */
  #enqueue(
    title: string,
    paths: readonly string[],
    work: (jobOptions: ToolControls) => Promise<string>,
  ): Promise<void> {
    const [{ messages }, tasks, stop] = [this.controls, this.#tasks, new AbortController()];
    if (tasks.push({ paths, stop }) > 1) messages.show(`${title} is queued.`);
    else messages.clear();
    const run = async (): Promise<void> => {
      const tell = progressTeller();
      const onProgress = (share: number): void => {
        const waiting = tasks.length > 1 ? ` (${tasks.length - 1} more queued)` : '';
        this.progress = `${progressBar(share)} ${title}: ${tell(share, performance.now())}${waiting}`;
        this.changed();
      };
      try {
        if (stop.signal.aborted) throw new KrutError('The export was cancelled.');
        onProgress(0);
        const text = await work({ signal: stop.signal, onProgress });
        // The last result stays, and an earlier one gives way to the progress of the next.
        messages.show(text, 'success', tasks.length > 1 ? undefined : Infinity);
      } catch (error) {
        // Whoever looked away must still learn that there is no file.
        if (stop.signal.aborted) messages.show(toKrutError(error).message, 'warning');
        else messages.show(toKrutError(error).message, 'error', tasks.length > 1 ? undefined : Infinity);
      }
      tasks.shift();
      this.progress = undefined;
    };
    return (this.#done = this.#done.then(run));
  }
}
