import { OwnTerminal } from '../pipeline/session/control/own-terminal.js';
import type { RecorderCore } from '../pipeline/session/recorder-core.js';
import { grabHotkeys } from '../pipeline/tools/desktop.js';
import { tell, warn } from './terminal.js';

/** `record --minimise`. Ctrl+C cannot reach a minimised terminal, so the TUI's desktop-wide key stops it too. */
export function recordMinimised(recorder: RecorderCore): void {
  const onMinimising = (): void => {
    const { hotkeyRecord: hotkey } = recorder.settings;
    const held = hotkey === 'none' ? undefined : grabHotkeys('auto', [hotkey], () => void recorder.stop());
    held?.faults.forEach(warn);
    const key = held?.faults.length === 0 ? `press ${hotkey} or ` : '';
    tell(`Minimising this terminal. To stop, ${key}run "krut-tui ctl stop".`);
    recorder.on('state', () => recorder.isLive || held?.close());
  };
  recorder.hooks = new OwnTerminal(recorder, { onMinimising });
}
