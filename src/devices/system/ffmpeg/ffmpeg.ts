/* The system's ffmpeg, which is optional. It is always started with an argument list, never through a shell. */
import {
  execFileSync,
  spawn,
  type ChildProcess,
  type ChildProcessWithoutNullStreams,
} from 'node:child_process';
import { errorCode, KrutError } from '../../../messages/errors.js';

const HOW_TO_GET: Partial<Record<NodeJS.Platform, string>> = {
  darwin: 'brew install ffmpeg',
  win32: 'winget install ffmpeg',
};
const STDERR_KEPT = 8000;

const lists = new Map<string, string>();

/** Which of these names ffmpeg lacks. Undefined if there is no ffmpeg. */
function lackingOf(kind: 'encoders' | 'devices', names: readonly string[]): string[] | undefined {
  try {
    const options = { encoding: 'utf8', stdio: 'pipe', timeout: 10_000, windowsHide: true } as const;
    if (!lists.has(kind)) lists.set(kind, execFileSync('ffmpeg', ['-hide_banner', `-${kind}`], options));
    return names.filter((name) => !lists.get(kind)!.includes(` ${name} `));
  } catch (error) {
    // It is there, on a busy machine. If it lacks something, it will say so itself.
    return errorCode(error) === 'ETIMEDOUT' ? [] : undefined;
  }
}

function requireFeatures(purpose: string, kind: 'encoder' | 'device', names: readonly string[]): void {
  const lacking = lackingOf(`${kind}s`, names);
  if (lacking === undefined) {
    const command = HOW_TO_GET[process.platform] ?? 'sudo apt install ffmpeg';
    throw new KrutError(
      `${purpose} needs ffmpeg, which is not on the PATH. Install it, for example with "${command}".`,
    );
  }
  if (lacking.length > 0)
    throw new KrutError(
      `${purpose} needs the ${kind} ${lacking[0]}, which this ffmpeg lacks. Install a full build of ffmpeg.`,
    );
}

/** Throws, with installation advice, unless ffmpeg is installed and has these encoders. */
export const requireFfmpeg = (purpose: string, encoders: readonly string[]): void =>
  requireFeatures(purpose, 'encoder', encoders);

export const requireFfmpegDevice = (purpose: string, name: string): void =>
  requireFeatures(purpose, 'device', [name]);

export const hasFfmpegDevice = (name: string): boolean => lackingOf('devices', [name])?.length === 0;

export interface FfmpegProcess<Child = ChildProcess> {
  process: Child;
  /** Resolves on exit: with undefined on success, else with the cause, usually from stderr. */
  ended: Promise<string | undefined>;
}

export type Ffmpeg = FfmpegProcess<ChildProcessWithoutNullStreams>;

type Arguments = readonly (string | number)[];

const quietly = (args: Arguments): string[] => [
  '-nostdin',
  '-hide_banner',
  '-v',
  'error',
  ...args.map(String),
];

/**
 * In a process group of its own, or on Windows a hidden console, so that Ctrl+C reaches only us, and we end it when we
 * are ready.
 */
const APART = { detached: process.platform !== 'win32', windowsHide: true };

export const startFfmpeg = (args: Arguments): Ffmpeg => watch(spawn('ffmpeg', quietly(args), APART));

/** With this descriptor as its standard output. */
export const startFfmpegInto = (fd: number, args: Arguments): FfmpegProcess =>
  watch(spawn('ffmpeg', quietly(args), { ...APART, stdio: ['ignore', fd, 'pipe'] }));

/** With these ffmpeg only passes on an error that it has told already. From version 7 there are several. */
const GENERIC_LINE =
  /Task finished with error|Terminating thread with|Nothing was written into|Conversion failed|Last message repeated|Error (opening (in|out)put files?|sending frames to consumers|muxing a packet|while (filtering|opening encoder)|reinitializing filters|initializing (output stream|filters|complex filters))|Could not open encoder before EOF/;

/** The last two different lines of ffmpeg's log that tell a cause. */
export function causeIn(log: string): string {
  const lines = [
    ...new Set(log.split('\n').map((line) => line.replace(/\[[^\]]* @ \w+\] /g, '').trim())),
  ].filter(Boolean);
  const telling = lines.filter((line) => !GENERIC_LINE.test(line));
  return (telling.length > 0 ? telling : lines).slice(-2).join('; ');
}

function watch<Child extends ChildProcess>(child: Child): FfmpegProcess<Child> {
  let stderrTail = '';
  child.stderr?.on(
    'data',
    (data: Buffer) => (stderrTail = (stderrTail + data.toString()).slice(-STDERR_KEPT)),
  );
  child.stdin?.on('error', () => {});
  const ended = new Promise<string | undefined>((resolve) => {
    child.on('error', (error) => resolve(error.message));
    child.on('close', (code, signal) => {
      // ffmpeg 5 exits 0 even when it could not finish its file.
      const succeeded = code === 0 && !/No space left|Error (writing|closing)/.test(stderrTail);
      resolve(
        succeeded
          ? undefined
          : signal
            ? `it was ended by ${signal}`
            : causeIn(stderrTail) || `exit code ${code}`,
      );
    });
  });
  return { process: child, ended };
}
