import { parseValue } from '../../config/settings.js';
import { integer } from '../../config/values.js';
import { ALL_VERBS } from '../../config/verbs.js';
import { KrutError, usageError } from '../../messages/errors.js';
import { formatBytes, formatClock, oneOf, quoted } from '../../messages/text.js';
import type { Status } from '../../pipeline/session/public-status.js';
import { ask, runningRecorders } from '../recorders.js';
import { printJson, printLine, printPath, tell } from '../terminal.js';

const describe = ({ state, elapsedSeconds, sizeBytes, file }: Status): string =>
  file ? `${state} ${formatClock(1000 * elapsedSeconds)} ${formatBytes(sizeBytes)} ${file}` : state;

async function chooseRecorder(wanted: number | undefined): Promise<number> {
  const running = await runningRecorders(wanted);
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
  const reply = await ask(pid, { verb, value });
  if (flags.json) printJson({ pid, ...reply.status, files: reply.files });
  else if (verb === 'status') printLine(describe(reply.status));
  else reply.files.forEach(printPath);
}
