import fc from 'fast-check';
import { afterEach, beforeEach } from 'vitest';
import { cleanUp, stillRunning, usePriority } from './processes.js';

fc.configureGlobal({
  seed: Number(process.env.SEED ?? 1),
  numRuns: Number(process.env.RUNS ?? 100),
});

// No test may reach the developer's own display, portal or sound server.
for (const name of ['DISPLAY', 'WAYLAND_DISPLAY', 'XDG_SESSION_TYPE']) delete process.env[name];
process.env.DBUS_SESSION_BUS_ADDRESS = 'unix:path=/nonexistent';
process.env.DBUS_SYSTEM_BUS_ADDRESS = 'unix:path=/nonexistent';
process.env.PULSE_SERVER = 'unix:/nonexistent';

beforeEach(({ task }) => {
  if (task.file.name.endsWith('.realtime.test.ts')) usePriority();
});
afterEach(({ task }) => {
  if (task.result?.state === 'fail') console.error(['Still running:', ...stillRunning()].join('\n  '));
  return cleanUp();
});
