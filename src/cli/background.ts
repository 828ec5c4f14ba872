/* A `record` that `toggle` has started. It has no terminal, so it speaks to its parent, and then to the desktop. */
import { once } from 'node:events';
import { notify } from '../devices/notices/notify.js';
import { hasTray } from '../devices/notices/tray-icon.js';
import { toKrutError, type ErrorKind } from '../messages/errors.js';
import { formatBytes } from '../messages/text.js';
import type { RecorderCore } from '../pipeline/session/recorder-core.js';
import type { Recording } from '../pipeline/session/recording.js';
import { needsConsent } from '../pipeline/tools/desktop.js';

/** The first report says that it answers `ctl`, and the second that it records. */
export type BackgroundReport = { file?: string | null } | { error: string; kind: ErrorKind };

const START_NOTICE_MS = 700;

const report = (message: BackgroundReport): void => void process.send?.(message, () => {});

export class Background {
  #hasStarted = false;

  /** `cancel` is called if `toggle` is interrupted while it waits for the start. */
  async serving(cancel: () => void): Promise<void> {
    const isGone = once(process, 'disconnect').then(() => void (this.#hasStarted || cancel()));
    report({});
    if (process.connected) await Promise.race([once(process, 'message'), isGone]);
    else cancel();
  }

  /** Where nothing else shows that the key worked. The notice is gone before the first picture. */
  async beforeStart({ settings }: RecorderCore): Promise<void> {
    if (
      process.platform === 'linux' &&
      settings.indicator &&
      !needsConsent(settings.source) &&
      !(await hasTray())
    )
      await notify({
        title: 'Recording starts',
        text: 'Press the key again to stop.',
        shownMs: START_NOTICE_MS,
      });
  }

  started({ status }: RecorderCore): void {
    this.#hasStarted = true;
    report({ file: status?.file?.path ?? null });
  }

  warn(text: string): void {
    void notify({ title: 'krut-tui', text });
  }

  async failed(cause: unknown): Promise<void> {
    const { message, kind } = toKrutError(cause);
    if (this.#hasStarted) await notify({ title: 'The recording failed', text: message, isFailure: true });
    else report({ error: message, kind });
    process.channel?.unref();
  }

  async finished({ files, error }: Recording): Promise<void> {
    const size = formatBytes(files.reduce((sum, { sizeBytes }) => sum + sizeBytes, 0));
    if (files[0]) await notify({ title: `Saved ${size}`, text: files[0].path });
    if (error) await this.failed(error);
  }
}
