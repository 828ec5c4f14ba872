/* Compositors differ in how a program without a window may copy, and wl-copy knows each way. */
import { spawn, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { resolve as resolvePath } from 'node:path';
import { errorCode, KrutError } from '../../messages/errors.js';
import { quoted } from '../../messages/text.js';
import { COPY_TIMEOUT_MS, noAnswer, type CopyFiles } from './clipboard.js';
import { uriList } from './file-lists.js';

const cannotRun = (error: Error): KrutError =>
  new KrutError(
    errorCode(error) === 'ENOENT'
      ? 'On Wayland the clipboard needs wl-copy. Install it; the package is wl-clipboard.'
      : `wl-copy did not start (${errorCode(error)}). Check that it runs in this terminal.`,
  );

/** wl-copy ends once it has the clipboard, and leaves a child behind that serves it. */
function runWlCopy(paths: readonly string[], env: NodeJS.ProcessEnv): Promise<void> {
  return new Promise((resolve, reject) => {
    const copier = spawn('wl-copy', ['--type', 'text/uri-list'], {
      env,
      cwd: '/',
      detached: true,
      stdio: ['pipe', 'ignore', 'ignore'],
      timeout: COPY_TIMEOUT_MS,
    });
    copier.on('error', (error) => reject(cannotRun(error)));
    copier.on('exit', (code) => {
      if (code === 0) resolve();
      else if (copier.killed) reject(noAnswer());
      else reject(new KrutError('wl-copy could not use the clipboard. Run "wl-copy test" to see why.'));
    });
    copier.stdin.on('error', () => {}).end(uriList(paths));
  });
}

export function openWaylandClipboard(): CopyFiles {
  const env = { ...process.env };
  const display = env.WAYLAND_DISPLAY!;
  if (!existsSync(resolvePath(env.XDG_RUNTIME_DIR ?? '/', display)))
    throw new KrutError(
      `There is no clipboard, since the Wayland display ${quoted(display)} is not there. Check WAYLAND_DISPLAY and XDG_RUNTIME_DIR.`,
    );
  const { error } = spawnSync('wl-copy', ['--version'], { stdio: 'ignore', timeout: COPY_TIMEOUT_MS });
  if (error) throw cannotRun(error);
  return (paths) => runWlCopy(paths, env);
}
