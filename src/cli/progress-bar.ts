import { progressTeller } from '../messages/progress.js';
import { showProgress } from './terminal.js';

const WIDTH = 24;
const EVERY_MS = 100;
/** When stderr is not a terminal, one line is printed per 10 %. */
const STEP = process.stderr.isTTY ? 0 : 0.1;

/** Returns a function that shows progress, given from 0 to 1. */
export function progressBar(doing: string): (share: number) => void {
  const tell = progressTeller();
  let [shown, toldMs] = [-Infinity, -Infinity];
  return (share) => {
    if (performance.now() - toldMs < EVERY_MS) return;
    const text = tell(share, (toldMs = performance.now()));
    if (share - shown < STEP) return;
    shown = share;
    showProgress(`${doing} [${'#'.repeat(Math.round(share * WIDTH)).padEnd(WIDTH, '-')}] ${text}`);
  };
}
