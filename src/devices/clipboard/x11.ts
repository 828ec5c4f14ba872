import { spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { errorCode, KrutError } from '../../messages/errors.js';
import { quoted } from '../../messages/text.js';
import { XConnection } from '../screen/x11/connection.js';
import { COPY_TIMEOUT_MS, noAnswer, type CopyFiles } from './clipboard.js';
import type { OwnerReport } from './x11-owner.js';

/** The owner runs from the built files, also when this module is run from its source. */
const OWNER = fileURLToPath(new URL('../../../dist/devices/clipboard/x11-owner.js', import.meta.url));

async function startOwner(paths: readonly string[], env: NodeJS.ProcessEnv): Promise<void> {
  // It outlives us, so it must hold on to no terminal, pipe or folder of ours.
  const owner = spawn(process.execPath, [OWNER, ...paths], {
    env,
    cwd: '/',
    detached: true,
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  const stopped = (why: unknown): KrutError =>
    new KrutError(`The process that holds the clipboard did not start (${String(why)}). Try again.`);
  let timer;
  try {
    await new Promise<void>((resolve, reject) => {
      timer = setTimeout(() => reject(noAnswer()), COPY_TIMEOUT_MS);
      owner.on('message', ({ fault }: OwnerReport) => (fault ? reject(new KrutError(fault)) : resolve()));
      owner.on('error', (error) => reject(stopped(errorCode(error))));
      owner.on('close', (code, signal) => reject(stopped(signal ?? `status ${code}`)));
    });
  } catch (error) {
    owner.kill();
    throw error;
  } finally {
    clearTimeout(timer);
    if (owner.connected) owner.disconnect();
    owner.unref();
  }
}

export function openX11Clipboard(): CopyFiles {
  const env = { ...process.env };
  try {
    new XConnection().close();
  } catch (error) {
    if (!(error instanceof KrutError) || error.kind !== 'no-display') throw error;
    throw new KrutError(
      `There is no clipboard, since the X display ${quoted(env.DISPLAY!)} cannot be opened. Check DISPLAY and XAUTHORITY.`,
    );
  }
  return (paths) => startOwner(paths, env);
}
