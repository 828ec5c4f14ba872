#!/usr/bin/env node
import { MIN_OPEN_FILES, processLimit } from '../devices/system/processes/process-limit.js';
import { startSpareThreads } from '../pipeline/shared/workers/spare-threads.js';
import { setV8Flags } from './v8-flags.js';

const START_UP_MS = 1500;
const STARTED_MS = 700;

const BOUNDS_CHECKS = '--disable-wasm-trap-handler';
/** Each thread that encodes, scales or resamples would take 10 GB or more of it. */
const AMPLE_ADDRESS_SPACE_BYTES = 256e9;

/** Any sooner, it would slow the start by a sixth. Where it cannot be done, only some memory is lost. */
function returnFreedMemoryLater(): void {
  const run = async (): Promise<void> =>
    (await import('../devices/system/native/allocator.js')).returnFreedMemory();
  setTimeout(() => void run().catch(() => {}), STARTED_MS).unref();
}

function start(): void {
  const [command = '-'] = process.argv.slice(2);
  const mayOpenTui = command.startsWith('-');
  // The TUI's heap would grow too far while it loads.
  setV8Flags(mayOpenTui ? 0 : START_UP_MS);
  if (command === 'record' && processLimit('open files') >= MIN_OPEN_FILES)
    startSpareThreads({ hasSound: /--audio[ =](?!none)/.test(process.argv.join(' ')) });
  if (command === 'record' || mayOpenTui) returnFreedMemoryLater();
  void (mayOpenTui ? import('./run-as-module.js') : import('./run.js')).then(({ run }) => run());
}

const needsRestart =
  processLimit('address space') < AMPLE_ADDRESS_SPACE_BYTES &&
  process.allowedNodeEnvironmentFlags.has(BOUNDS_CHECKS) &&
  !process.execArgv.includes(BOUNDS_CHECKS);
if (needsRestart)
  void import('./address-space.js')
    .then(({ restartWithBoundsChecks }) => restartWithBoundsChecks(BOUNDS_CHECKS))
    .finally(start);
else start();
