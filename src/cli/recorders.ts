/* The running recorders, as `ctl` and `toggle` reach them. */
import { sendRequest, servingPids } from '../devices/system/processes/control-socket.js';
import { KrutError } from '../messages/errors.js';
import type { RemoteRequest, Reply } from '../pipeline/session/control/remote.js';

/** Other verbs get an hour, because a stop may include an export. */
const TIMEOUT_MS = { status: 3000, other: 3_600_000 };

const send = (pid: number, request: RemoteRequest): Promise<Reply | undefined> =>
  sendRequest(pid, request, TIMEOUT_MS[request.verb === 'status' ? 'status' : 'other']) as Promise<
    Reply | undefined
  >;

/** Each with its reply to `status`. */
export async function runningRecorders(onlyPid?: number): Promise<{ pid: number; reply: Reply }[]> {
  const pids = servingPids().filter((pid) => onlyPid === undefined || pid === onlyPid);
  const replies = await Promise.all(
    pids.map((pid) =>
      send(pid, { verb: 'status' }).catch((error: Error): Reply => ({
        error: error.message,
        kind: 'failure',
      })),
    ),
  );
  return pids.flatMap((pid, i) => (replies[i] ? [{ pid, reply: replies[i] }] : []));
}

/** Throws the recorder's error, if that is its answer. */
export async function ask(pid: number, request: RemoteRequest): Promise<Exclude<Reply, { error: string }>> {
  const reply = await send(pid, request);
  if (!reply) throw new KrutError(`The recorder ${pid} ended before it answered.`);
  if ('error' in reply) throw new KrutError(reply.error, reply.kind);
  return reply;
}
