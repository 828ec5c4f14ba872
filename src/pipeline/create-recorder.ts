import type { Settings } from '../config/settings.js';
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

/** The TUI, `record` and the library all get their recorder here. */
export const createRecorder = (settings: Settings, options: PlanOptions = {}): RecorderCore =>
  new RecorderCore(settings, options, TOOLS);
