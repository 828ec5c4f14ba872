import { basename } from 'node:path';
import { toKrutError } from '../../messages/errors.js';
import { progressTeller } from '../../messages/progress.js';
import { formatBytes, formatClock } from '../../messages/text.js';
import { withExtension } from '../../pipeline/files/names.js';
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

/** Exports, cuts and repairs in the background, one at a time. */
export class Exports {
  /** While one is running. */
  progress: string | undefined;
  readonly #thread = new ToolThread();
  #running:
    { paths: readonly string[]; stop: AbortController; done: Promise<void>; isWarned?: true } | undefined;

  constructor(
    private readonly controls: RecorderControls,
    private readonly changed: () => void,
  ) {}

  get isPossible(): boolean {
    return isMovieName(this.controls.files.selected?.path ?? '');
  }

  isReading(path: string): boolean {
    return this.#running?.paths.includes(path) ?? false;
  }

  /** Exports the recording that is chosen under Saved, or cancels what is running. */
  toggle(): void {
    if (this.#running) return this.cancel();
    if (!this.isPossible)
      return this.controls.messages.show('Choose a recording under Saved first.', 'warning');
    const paths = this.#chosenParts();
    const path = withExtension(paths[0]!, `.${this.controls.settings.exportFormat}`);
    this.export({ paths, target: { path, ifTaken: 'number' } });
  }

  export(job: ExportJob): void {
    this.#start(`Exporting ${basename(job.target.path)}`, job.paths, async (jobOptions) => {
      const { path, sizeBytes, durationMs, gaveUp } = await this.#thread.run('export', job, jobOptions);
      this.controls.files.add({ path, sizeBytes, detail: formatClock(durationMs) });
      const cost = gaveUp.length > 0 ? ` To fit, lowered the ${describeConcessions(gaveUp)}.` : '';
      return `Exported ${shortPath(path)} (${formatBytes(sizeBytes)}).${cost}`;
    });
  }

  /** Makes a repaired copy of each. Resolves with whether all were made. */
  async repair(paths: readonly string[]): Promise<boolean> {
    const copies: string[] = [];
    this.#start(`Repairing ${basename(paths[0]!)}`, paths, async (jobOptions) => {
      for (const damaged of paths) {
        const { path, sizeBytes, durationMs } = await this.#thread.run('repair', damaged, jobOptions);
        this.controls.files.add({ path, sizeBytes, detail: formatClock(durationMs) });
        copies.push(shortPath(path));
      }
      const partCount = partsAround(paths[0]!).length;
      return partCount > paths.length
        ? `Repaired as ${copies.join(', ')}. That is ${paths.length} of ${partCount} parts, so keep the original, or export it as one file.`
        : `Repaired as ${copies.join(', ')}. The original is unchanged.`;
    });
    await this.settled();
    return copies.length === paths.length;
  }

  /** True once for each file that is being made, after telling the user what quitting would cost. */
  warnBeforeQuit(): boolean {
    if (!this.#running || this.#running.isWarned) return false;
    this.#running.isWarned = true;
    this.controls.messages.show(
      'A file is still being made. Wait, or press q again to cancel it and quit.',
      'warning',
    );
    return true;
  }

  cancel(): void {
    this.#running?.stop.abort();
  }

  async settled(): Promise<void> {
    await this.#running?.done;
  }

  async close(): Promise<void> {
    this.cancel();
    await this.settled();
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
  #start(title: string, paths: readonly string[], work: (jobOptions: ToolControls) => Promise<string>): void {
    const { messages } = this.controls;
    if (this.#running)
      return messages.show('Another file is being made. Wait, or press e to cancel it.', 'warning');
    const [stop, tell] = [new AbortController(), progressTeller()];
    const onProgress = (share: number): void => {
      this.progress = `${progressBar(share)} ${title}: ${tell(share, performance.now())}`;
      this.changed();
    };
    messages.clear();
    onProgress(0);
    const done = work({ signal: stop.signal, onProgress })
      .then(
        (text) => messages.show(text, 'success', Infinity),
        (error: unknown) =>
          messages.show(toKrutError(error).message, stop.signal.aborted ? 'warning' : 'error'),
      )
      .finally(() => (this.#running = this.progress = undefined));
    this.#running = { paths, stop, done };
  }
}
