import { demoBackend } from './demo/demo-screen.js';
import type { ScreenBackend } from './screen.js';
import { x11Backend } from './x11/backend.js';

export const SCREEN_BACKENDS = { x11: x11Backend, demo: demoBackend } satisfies Record<string, ScreenBackend>;

export type BackendName = keyof typeof SCREEN_BACKENDS;

/** The backend for `--source`. The demo is never chosen unasked. */
export const chooseBackend = (source: BackendName | 'auto'): BackendName =>
  source === 'auto' ? 'x11' : source;
