import { formatClock } from '../messages/text.js';
import { waitUntil } from '../pipeline/session/control/timer.js';
import { showProgress, tell } from './terminal.js';

/** The countdown is shown only for the last seconds of a long wait. */
const COUNTED_SECONDS = 10;

export async function countDown(startsAtMs: number, signal: AbortSignal): Promise<void> {
  const seconds = Math.ceil((startsAtMs - Date.now()) / 1000);
  if (seconds > COUNTED_SECONDS) {
    tell(
      `Starting at ${new Date(startsAtMs).toTimeString().slice(0, 8)}, in ${formatClock(seconds * 1000)}. Press Ctrl+C to cancel.`,
    );
  }
  for (
    let left = Math.min(seconds, COUNTED_SECONDS);
    left > 0 && (await waitUntil(startsAtMs - left * 1000, signal));
    left--
  ) {
    showProgress(`Starting in ${left}`);
  }
}
