import fc from 'fast-check';
import { afterEach } from 'vitest';
import { cleanUp } from './processes.js';

fc.configureGlobal({
  seed: Number(process.env.SEED ?? 1),
  numRuns: Number(process.env.RUNS ?? 100),
  interruptAfterTimeLimit: 30_000,
  markInterruptAsFailure: true,
});

// No test may reach the developer's own display, portal or sound server.
for (const name of ['DISPLAY', 'WAYLAND_DISPLAY', 'XDG_SESSION_TYPE']) delete process.env[name];
process.env.DBUS_SESSION_BUS_ADDRESS = 'unix:path=/nonexistent';
process.env.PULSE_SERVER = 'unix:/nonexistent';

afterEach(cleanUp);
