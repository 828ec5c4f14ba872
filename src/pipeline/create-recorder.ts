import type { Settings } from '../config/settings.js';
import { isTestPattern } from '../devices/screen/backends.js';
import type { PlanOptions } from './session/plan/plan.js';
import { RecorderCore } from './session/recorder-core.js';
import type { RecorderTools } from './session/recorder-tools.js';

/** Each is loaded on first use, which keeps it out of a recording's start. */
const TOOLS: RecorderTools = {
  checkExport: async (target) => (await import('./tools/export/export.js')).checkExport(target),
  exportRecording: async (...args) =>
    (await import('./tools/export/export-recording.js')).exportRecording(...args),
  finishInPlace: async (path) => (await import('./tools/repair.js')).finishInPlace(path),
  saveSnapshot: async (...args) => (await import('./tools/snapshot.js')).saveSnapshot(...args),
  saveStill: async (...args) => (await import('./tools/snapshot.js')).saveStill(...args),
};

/** While it records, and through the last of a countdown. One that is meant to run unattended leaves the screen free to lock. */
function keepAwake(recorder: RecorderCore, isPrivateDisplay: boolean): void {
  let release: (() => void) | undefined;
  let isDue = false;
  const update = async (): Promise<void> => {
    const { inhibitIdle } = await import('../devices/idle/inhibit-idle.js');
    const { settings, state, status } = recorder;
    const isUnattended = (settings.skipIdle ?? settings.replay) !== undefined;
    if (
      (state === 'recording' || isDue) &&
      settings.keepAwake &&
      !isUnattended &&
      !isTestPattern(settings.source)
    )
      release ??= inhibitIdle({ keepsScreen: status?.hasVideo ?? false, isPrivateDisplay });
    else {
      release?.();
      release = undefined;
    }
  };
  // The first picture is not kept waiting for it.
  recorder.on('state', () => void recorder.firstPicture().then(update));
  recorder.on('due', (value) => ((isDue = value), void update()));
}

/** The TUI, `record` and the library all get their recorder here. */
export function createRecorder(settings: Settings, options: PlanOptions = {}): RecorderCore {
  const recorder = new RecorderCore(settings, options, TOOLS);
  keepAwake(recorder, options.isPrivateDisplay ?? false);
  return recorder;
}
