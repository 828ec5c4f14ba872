import { readdirSync } from 'node:fs';
import { isAlive, later, until } from './processes.js';

/** The pids of a desktop's recorders. */
export const recorderPids = (desktop) =>
  readdirSync(desktop.home).includes('krut-tui')
    ? readdirSync(desktop.path('krut-tui'))
        .filter((name) => /^\d+\.sock$/.test(name))
        .map((name) => parseInt(name))
        .filter(isAlive)
    : [];

/** A take that `toggle` has started is no child of the test, so it is ended by its socket's pid. */
export function endTakesLater(desktop) {
  later(async () => {
    const pids = recorderPids(desktop);
    for (const pid of pids) process.kill(pid, 'SIGKILL');
    await until('the takes to end', () => !pids.some(isAlive));
  });
  return desktop;
}
