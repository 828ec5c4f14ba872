import type { Settings } from '../config/settings.js';
import { demoBackend } from './demo/demo-screen.js';
import type { ScreenBackend } from './screen.js';
import { x11Backend } from './x11/backend.js';

export type BackendName = Exclude<Settings['source'], 'auto'>;

export const SCREEN_BACKENDS: Record<BackendName, ScreenBackend> = { x11: x11Backend, demo: demoBackend };

/** The backend for `--source`. The demo is never chosen unasked. */
export const chooseBackend = (source: BackendName | 'auto'): BackendName =>
  source === 'auto' ? 'x11' : source;
