import type { TrayIcon } from '../../../devices/notices/tray-icon.js';
import { isTestPattern } from '../../../devices/screen/backends.js';
import type { RecorderCore } from '../recorder-core.js';

/** Shows a dot in the tray while a take runs. A notification would cover part of what is being recorded. */
export function showIndicator(recorder: RecorderCore): void {
  let icon: TrayIcon | undefined;
  const update = async (): Promise<void> => {
    const { TrayIcon } = await import('../../../devices/notices/tray-icon.js');
    const { isLive, state, settings } = recorder;
    if (isLive && settings.indicator && !isTestPattern(settings.source)) {
      icon ??= new TrayIcon(() => void recorder.stop());
      icon.show(state === 'paused' ? state : 'recording');
    } else {
      icon?.close();
      icon = undefined;
    }
  };
  // A desktop without a session bus has no tray.
  recorder.on('state', () => void update().catch(() => {}));
}
