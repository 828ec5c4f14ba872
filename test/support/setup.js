import fc from 'fast-check';
import { afterEach } from 'vitest';
import { cleanUp } from './processes.js';

fc.configureGlobal({
  seed: Number(process.env.SEED ?? 1),
  numRuns: Number(process.env.RUNS ?? 100),
  interruptAfterTimeLimit: 30_000,
  markInterruptAsFailure: true,
});

// No test may reach the developer's own display or sound server.
delete process.env.DISPLAY;
delete process.env.WAYLAND_DISPLAY;
process.env.PULSE_SERVER = 'unix:/nonexistent';

afterEach(cleanUp);
