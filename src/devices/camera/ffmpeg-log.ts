import { execFile } from 'node:child_process';
import { errorCode, KrutError } from '../../messages/errors.js';
import { requireFfmpeg } from '../system/ffmpeg/ffmpeg.js';
import { killWithUs } from '../system/processes/orphan-guard.js';

const TIMEOUT_MS = 20_000;

/** What ffmpeg says of an input when it has no output. It then always exits with an error, so that is ignored. */
export async function ffmpegLog(args: readonly string[]): Promise<string> {
  const options = { timeout: TIMEOUT_MS, killSignal: 'SIGKILL', windowsHide: true } as const;
  const { error, log } = await new Promise<{ error: { killed?: boolean } | null; log: string }>((resolve) =>
    killWithUs(
      execFile('ffmpeg', ['-nostdin', '-hide_banner', ...args], options, (error, _, log) =>
        resolve({ error, log }),
      ),
    ),
  );
  if (errorCode(error) === 'ENOENT') requireFfmpeg('The camera', []);
  if (error?.killed) throw new KrutError('ffmpeg does not answer about the camera. Try again.');
  return log;
}
