/*
 * One local socket per recorder, in a folder that only its owner can enter. Each connection is one line of JSON
 * each way. Windows has named pipes instead, outside any folder: there the file holds the pipe's random name.
 */
import { once } from 'node:events';
import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { errorCode, KrutError } from '../../../messages/errors.js';
import { quoted } from '../../../messages/text.js';
import { processIdentity } from './process-identity.js';

const MAX_REQUEST_BYTES = 16_384;
const hasPipes = (): boolean => process.platform === 'win32';

/** In the shared temporary folder another user could have made it first, so it is checked every time. */
export function privateFolder(): string {
  const uid = process.getuid?.();
  const runtime = process.env.XDG_RUNTIME_DIR;
  const folder = runtime ? join(runtime, 'krut-tui') : join(tmpdir(), `krut-tui-${uid ?? 'ctl'}`);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  // On Windows the temporary folder is per user, and has no mode bits to check.
  if (hasPipes()) return folder;
  const found = lstatSync(folder);
  if (!found.isDirectory() || found.uid !== uid || (found.mode & 0o077) !== 0) {
    throw new KrutError(`${quoted(folder)} is not a folder of yours alone, so ctl is off. Remove it.`);
  }
  return folder;
}

const socketPath = (pid: number): string => join(privateFolder(), `${pid}.sock`);

/** Returns a function that stops serving, and resolves once the answers under way are sent. */
export async function serveRequests(
  answer: (request: string) => Promise<unknown>,
): Promise<() => Promise<void>> {
  const path = socketPath(process.pid);
  const answering = new Set<Promise<void>>();
  rmSync(path, { force: true });
  const server = createServer((socket) => {
    let request = '';
    socket.unref().on('error', () => {});
    socket.on('data', (data) => {
      if ((request += data.toString()).length > MAX_REQUEST_BYTES) return void socket.destroy();
      if (!request.endsWith('\n')) return;
      const done: Promise<void> = answer(request).then((reply) => {
        socket.end(JSON.stringify(reply));
        answering.delete(done);
      });
      answering.add(done);
    });
  });
  const address = hasPipes() ? `\\\\.\\pipe\\krut-tui-${crypto.randomUUID()}` : path;
  await once(server.listen(address).unref(), 'listening');
  if (hasPipes()) writeFileSync(path, address);
  else chmodSync(path, 0o600);
  return async () => {
    server.close();
    rmSync(path, { force: true });
    await Promise.all(answering);
  };
}

/** The pids of the running recorders. Stale sockets are removed. */
export function servingPids(): number[] {
  const pids = readdirSync(privateFolder()).flatMap((name) =>
    /^\d+\.sock$/.test(name) ? [parseInt(name)] : [],
  );
  const gone = pids.filter((pid) => processIdentity(pid) === 'gone');
  for (const pid of gone) rmSync(socketPath(pid), { force: true });
  return pids.filter((pid) => !gone.includes(pid)).sort((a, b) => a - b);
}

/** Undefined if nothing listens there. */
export async function sendRequest(pid: number, request: unknown, timeoutMs: number): Promise<unknown> {
  const path = socketPath(pid);
  if (!existsSync(path)) return undefined;
  const socket = connect(hasPipes() ? readFileSync(path, 'utf8') : path).setEncoding('utf8');
  socket.setTimeout(timeoutMs, () =>
    socket.destroy(new KrutError(`The recorder ${pid} does not answer. It may be suspended.`)),
  );
  socket.write(`${JSON.stringify(request)}\n`);
  let reply = '';
  try {
    for await (const text of socket) reply += text as string;
  } catch (error) {
    if (!errorCode(error)) throw error;
  }
  return reply ? JSON.parse(reply) : undefined;
}
