import type { Journal } from '../../files/journal.js';
import type { RecorderCore } from '../recorder-core.js';

/** Keeps a journal entry while each of the recorder's recordings is in progress. */
export function journalRecordings(recorder: RecorderCore, journal: Journal): void {
  let removeEntry: (() => void) | undefined;
  recorder.on('state', (state) => {
    const path = recorder.status?.file?.path;
    if (state === 'recording' && path) removeEntry ??= journal.add(path);
  });
  recorder.on('finished', () => {
    removeEntry?.();
    removeEntry = undefined;
  });
}
