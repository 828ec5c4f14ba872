import { isTestPattern } from '../../devices/screen/backends.js';
import { KrutError } from '../../messages/errors.js';
import { checkTarget } from '../../pipeline/files/names.js';
import { waitUntil } from '../../pipeline/session/control/timer.js';
import { snapshotTarget } from '../../pipeline/tools/picture-file.js';
import { saveSnapshot } from '../../pipeline/tools/snapshot.js';
import type { Size } from '../../screen-data/geometry.js';
import { countDown } from '../countdown.js';
import { settingsFor, type Invocation } from '../invocation.js';
import { stopSignal } from '../signals.js';
import { printJson, printPath, tell } from '../terminal.js';

export async function snapshot(invocation: Invocation, thumbnail: Size | undefined): Promise<void> {
  const signal = stopSignal();
  const settings = await settingsFor(invocation, signal);
  // Only the flag counts: a stored delay applies to recordings, not to snapshots.
  const { delay } = invocation.flags;
  if (delay) {
    checkTarget(snapshotTarget(settings));
    const atMs = Date.now() + delay;
    void countDown(atMs, signal);
    if (!(await waitUntil(atMs, signal)))
      throw new KrutError('The countdown was cancelled, so nothing was saved.');
  }
  const saved = await saveSnapshot(settings, { thumbnail, signal, onWait: tell, flags: invocation.flags });
  if (isTestPattern(settings.source)) tell('This is the demo picture, not your screen.');
  if (invocation.json) printJson(saved);
  else printPath(saved.path);
}
