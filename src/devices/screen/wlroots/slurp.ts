/* Picking on a wlroots desktop, by slurp. */
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { rectangle } from '../../../config/values.js';
import { errorCode, KrutError } from '../../../messages/errors.js';
import { printable } from '../../../messages/text.js';
import { killWithUs } from '../../system/processes/orphan-guard.js';
import type { Picker } from '../backend.js';

const MISSING =
  'Picking on this desktop needs slurp. Install the package slurp, as with "sudo apt install slurp", or use --area.';
/** It also says this when the user presses Esc. */
const CANCELLED = 'selection cancelled';

function slurp(flag: string, signal?: AbortSignal): Promise<{ stdout: string }> {
  const running = promisify(execFile)('slurp', [flag], { signal });
  // It would wait for a list of boxes.
  running.child.stdin!.on('error', () => {}).end();
  killWithUs(running.child);
  return running;
}

export const slurpFault = (): Promise<string | undefined> =>
  slurp('-h').then(
    () => undefined,
    (error: unknown) => (errorCode(error) === 'ENOENT' ? MISSING : undefined),
  );

/** With `-o`, a click takes the monitor. The rectangle is in logical pixels. */
export const pickWithSlurp: Picker = async (signal, onReady) => {
  const fault = await slurpFault();
  if (fault) throw new KrutError(fault);
  onReady();
  let said;
  try {
    said = (await slurp('-o', signal)).stdout;
  } catch (error) {
    const failure = error as { stderr?: string; signal?: string };
    said = failure.stderr ?? '';
    if (signal.aborted || said.includes(CANCELLED)) return undefined;
    if (failure.signal)
      throw new KrutError(`slurp was ended by ${failure.signal}. Try again, or use --area.`);
  }
  const area = rectangle.parse(said.trim());
  if (area) return { area };
  throw new KrutError(`slurp gave no area (${printable(said.trim())}). Use --area.`);
};
