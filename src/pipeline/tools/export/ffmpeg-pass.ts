/* One run of ffmpeg within an export, and the run that checks the result. */
import { createInterface } from 'node:readline';
import { startFfmpeg } from '../../../devices/system/ffmpeg/ffmpeg.js';
import { KrutError } from '../../../messages/errors.js';
import type { Job } from './job.js';

/** Encoders pad their last packet, so lengths never agree exactly. */
const LENGTH_TOLERANCE_SECONDS = 0.25;

type Args = (string | number)[];
/** Runs ffmpeg while the progress goes from one share to another. */
type Pass = (args: Args, from: number, to: number) => Promise<number>;

/** Returns the last time that ffmpeg reported, in seconds. */
async function runPass(args: Args, signal: AbortSignal, onTime: (seconds: number) => void): Promise<number> {
  const { process: child, ended } = startFfmpeg(['-progress', 'pipe:1', '-y', ...args]);
  const cancel = (): void => void child.kill('SIGKILL');
  signal.addEventListener('abort', cancel);
  if (signal.aborted) cancel();
  let seconds = 0;
  createInterface(child.stdout).on('line', (line) => {
    const [, microseconds] = /^out_time_us=(\d+)$/.exec(line) ?? [];
    if (microseconds) onTime((seconds = Number(microseconds) / 1e6));
  });
  const cause = await ended;
  signal.removeEventListener('abort', cancel);
  signal.throwIfAborted();
  if (cause) throw new KrutError(`The export failed. ffmpeg said: ${cause}`);
  return seconds;
}

/** For passes that each write this many seconds. */
export const passesOver =
  (length: number, { signal, onProgress }: Job): Pass =>
  (args, from, to) =>
    runPass(args, signal, (seconds) => onProgress(from + (to - from) * Math.min(1, seconds / length)));

/** Decodes a file, and fails at its first error. */
export const decodingArgs = (path: string): Args => [
  '-xerror',
  '-i',
  `file:${path}`,
  '-map',
  '0:v:0?',
  '-map',
  '0:a?',
  '-f',
  'null',
  '-',
];

export function checkLength(seconds: number, wantedSeconds: number, fps = Infinity): void {
  if (Math.abs(seconds - wantedSeconds) > LENGTH_TOLERANCE_SECONDS + 2 / fps) {
    throw new KrutError(
      `The export came out ${seconds.toFixed(1)} s long instead of ${wantedSeconds.toFixed(1)} s, so it was not kept. Try "krut-tui repair" on the recording.`,
    );
  }
}
