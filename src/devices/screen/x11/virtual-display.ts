import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import type { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { errorCode, KrutError } from '../../../messages/errors.js';
import { quoted } from '../../../messages/text.js';
import { formatSize, type Size } from '../../../screen-data/geometry.js';

const ANY_HOST = Buffer.of(0xff, 0xff);

/** An Xauthority entry for any host and display number, since the server chooses the number. */
function authority(): Buffer {
  const counted = (bytes: Buffer): Buffer[] => [Buffer.of(0, bytes.length), bytes];
  const nothing = counted(Buffer.alloc(0));
  return Buffer.concat([
    ANY_HOST,
    ...nothing,
    ...nothing,
    ...counted(Buffer.from('MIT-MAGIC-COOKIE-1')),
    ...counted(randomBytes(16)),
  ]);
}

/**
 * Reads the server's pid, and cleans up when its input ends, which is when we do, even by SIGKILL. Xvfb's own
 * -terminate is not enough: it waits for the command's clients too.
 */
const WATCHDOG = 'while read -r line; do pid=$line; done; [ -z "$pid" ] || kill "$pid"; rm -rf -- "$1"';

export interface VirtualDisplay {
  /** This process's environment, changed so that a program shows on that display. */
  env: NodeJS.ProcessEnv;
  close(): Promise<void>;
}

/** Starts a private Xvfb. It does not keep this process alive, and ends with it. */
export async function startVirtualDisplay(size: Size): Promise<VirtualDisplay> {
  const folder = join(tmpdir(), `krut-display-${randomBytes(8).toString('hex')}`);
  const cookie = join(folder, 'Xauthority');
  // It starts before there is anything to clean up, in a session that no signal to our group reaches.
  const watchdog = spawn('/bin/sh', ['-c', WATCHDOG, 'krut-tui-watchdog', folder], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  });
  const watchdogEnded = new Promise((resolve) => watchdog.on('error', resolve).on('exit', resolve));
  watchdog.stdin.on('error', () => {});
  try {
    mkdirSync(folder, { mode: 0o700 });
    writeFileSync(cookie, authority(), { mode: 0o600 });
  } catch (error) {
    watchdog.stdin.end();
    throw new KrutError(
      `A virtual screen cannot write to ${quoted(tmpdir())} (${errorCode(error)}). Set TMPDIR to a folder that you can write to.`,
    );
  }
  // It is detached so that Ctrl+C cannot reach it before the file is saved.
  const args = [
    '-displayfd',
    '1',
    '-auth',
    cookie,
    '-nolisten',
    'tcp',
    '-noreset',
    // No screen saver.
    '-s',
    '0',
    '-screen',
    '0',
    `${formatSize(size)}x24`,
  ];
  const server = spawn('Xvfb', args, { stdio: ['ignore', 'pipe', 'ignore'], detached: true });
  watchdog.stdin.write(`${server.pid ?? ''}\n`);
  // Once the server has ended, its pid may go to another process.
  server.on('exit', () => watchdog.stdin.write('\n'));
  const ended = new Promise<Error | undefined>((resolve) =>
    server.on('error', resolve).on('exit', () => resolve(undefined)),
  );
  const close = async (): Promise<void> => {
    for (const child of [server, watchdog]) child.ref();
    server.kill();
    await ended;
    rmSync(folder, { recursive: true, force: true });
    watchdog.stdin.end();
    await watchdogEnded;
  };
  try {
    const number = await Promise.race([
      new Promise<Buffer>((resolve) => server.stdout.once('data', resolve)),
      ended,
    ]);
    if (errorCode(number) === 'ENOENT')
      throw new KrutError('A virtual screen needs Xvfb. Install it; on Debian and Ubuntu it is in xvfb.');
    if (!Buffer.isBuffer(number))
      throw new KrutError(`Xvfb did not start at ${formatSize(size)}. Try a smaller size.`);
    const env: NodeJS.ProcessEnv = {
      ...process.env,
      DISPLAY: `:${parseInt(number.toString())}`,
      XAUTHORITY: cookie,
      XDG_SESSION_TYPE: 'x11',
    };
    delete env.WAYLAND_DISPLAY;
    for (const handle of [server, server.stdout as Socket, watchdog, watchdog.stdin as Socket])
      handle.unref();
    return { env, close };
  } catch (error) {
    await close();
    throw error;
  }
}
