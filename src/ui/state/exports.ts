import { basename } from 'node:path';
import { toKrutError } from '../../config/errors.js';
import { describeProgress, formatClock } from '../../config/text.js';
import { exportFiles } from '../../pipeline/export/export.js';
import { withLaterParts } from '../../pipeline/export/sources.js';
import { withExtension } from '../../pipeline/output/names.js';
import { shortPath } from '../short-path.js';
import type { Session } from './session.js';

/** Exports the chosen recording in the background, one at a time. */
export class Exports {
  /** While one is running. */
  progress: string | undefined;
  #running: { stop: AbortController; done: Promise<void> } | undefined;

  constructor(
    private readonly session: Session,
    private readonly changed: () => void,
  ) {}

  get isPossible(): boolean {
    return /\.(avi|mov)$/i.test(this.session.files.selected?.path ?? '');
  }

  /** Starts one, or cancels the one that is running. */
  toggle(): void {
    if (this.#running) return this.#running.stop.abort();
    if (!this.isPossible)
      return this.session.messages.show('Choose a recording under Saved first.', 'warning');
    const stop = new AbortController();
    this.#running = { stop, done: this.#run(this.session.files.selected!.path, stop.signal) };
  }

  async close(): Promise<void> {
    this.#running?.stop.abort();
    await this.#running?.done;
  }

  async #run(source: string, signal: AbortSignal): Promise<void> {
    const { messages, files, settings } = this.session;
    const target = { path: withExtension(source, `.${settings.exportFormat}`), ifTaken: 'number' } as const;
    const startedMs = performance.now();
    const onProgress = (share: number): void => {
      this.progress = `Exporting ${basename(target.path)}: ${describeProgress(share, performance.now() - startedMs)}`;
      this.changed();
    };
    messages.clear();
    onProgress(0);
    try {
      const { path, sizeBytes, durationMs } = await exportFiles(withLaterParts(source), target, {
        signal,
        onProgress,
      });
      files.add({ path, sizeBytes, detail: formatClock(durationMs) });
      messages.show(`Exported ${shortPath(path)}`, 'success', Infinity);
    } catch (error) {
      messages.show(toKrutError(error).message, signal.aborted ? 'info' : 'error');
    }
    this.#running = this.progress = undefined;
  }
}
