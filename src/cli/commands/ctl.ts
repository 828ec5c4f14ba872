import { parseValue } from '../../config/settings.js';
import { integer } from '../../config/values.js';
import { ALL_VERBS } from '../../config/verbs.js';
import { sendRequest, servingPids } from '../../devices/system/processes/control-socket.js';
import { KrutError, usageError } from '../../messages/errors.js';
import { formatBytes, formatClock, oneOf, quoted } from '../../messages/text.js';
import type { Reply, RemoteRequest } from '../../pipeline/session/control/remote.js';
import type { Status } from '../../pipeline/session/public-status.js';
import { printJson, printLine, printPath, tell } from '../terminal.js';

/** Other verbs get an hour, because a stop may include an export. */
const TIMEOUT_MS = { status: 3000, other: 3_600_000 };

const describe = ({ state, elapsedSeconds, sizeBytes, file }: Status): string =>
  file ? `${state} ${formatClock(1000 * elapsedSeconds)} ${formatBytes(sizeBytes)} ${file}` : state;

const send = (pid: number, request: RemoteRequest): Promise<Reply | undefined> =>
  sendRequest(pid, request, TIMEOUT_MS[request.verb === 'status' ? 'status' : 'other']) as Promise<
    Reply | undefined
  >;

async function chooseRecorder(wanted: number | undefined): Promise<number> {
  const pids = servingPids().filter((pid) => wanted === undefined || pid === wanted);
  const replies = await Promise.all(
    pids.map((pid) => send(pid, { verb: 'status' }).catch((error: Error) => ({ error: error.message }))),
  );
  const running = pids.flatMap((pid, i) => (replies[i] ? [{ pid, reply: replies[i] }] : []));
  const [only] = running;
  if (!only)
    throw new KrutError(
      `No recorder is running${wanted ? ` with pid ${wanted}` : ''}. Start krut-tui or "krut-tui record" first.`,
    );
  if (running.length === 1 && 'error' in only.reply) throw new KrutError(only.reply.error);
  if (running.length === 1) return only.pid;
  for (const { pid, reply } of running)
    tell(`${pid}  ${'error' in reply ? reply.error : describe(reply.status)}`);
  throw usageError('Several recorders are running. Choose one with --pid.');
}

export async function ctl(
  verb: string,
  value: string | undefined,
  flags: { pid?: string; json?: boolean },
): Promise<void> {
  const row = ALL_VERBS.get(verb);
  if (!row) throw usageError(`There is no verb ${quoted(verb)}. Use ${oneOf([...ALL_VERBS.keys()])}.`);
  const isOptional = row.value?.startsWith('[');
  if (!isOptional && (row.value === undefined) !== (value === undefined))
    throw usageError(`Write it as: krut-tui ctl ${verb} ${row.value ?? ''}`.trimEnd());
  const pid = await chooseRecorder(
    flags.pid === undefined ? undefined : parseValue(integer(1, 2 ** 31), flags.pid, '--pid'),
  );
  const reply = await send(pid, { verb, value });
  if (!reply) throw new KrutError(`The recorder ${pid} ended before it answered.`);
  if ('error' in reply) throw new KrutError(reply.error, reply.kind);
  if (flags.json) printJson({ pid, ...reply.status, files: reply.files });
  else if (verb === 'status') printLine(describe(reply.status));
  else reply.files.forEach(printPath);
}
