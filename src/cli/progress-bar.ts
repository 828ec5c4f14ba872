import { describeProgress } from '../messages/text.js';
import { showProgress } from './terminal.js';

const WIDTH = 24;
/** When stderr is not a terminal, one line is printed per 10 %. */
const STEP = process.stderr.isTTY ? 0 : 0.1;

/** Returns a function that shows progress, given from 0 to 1. */
export function progressBar(doing: string): (share: number) => void {
  let startedMs: number | undefined;
  let shown = -Infinity;
  return (share) => {
    startedMs ??= performance.now();
    if (share - shown < STEP) return;
    shown = share;
    showProgress(
      `${doing} [${'#'.repeat(Math.round(share * WIDTH)).padEnd(WIDTH, '-')}] ${describeProgress(share, performance.now() - startedMs)}`,
    );
  };
}
