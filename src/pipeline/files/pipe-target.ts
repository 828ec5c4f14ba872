/* Checks that a recording can be streamed, and opens its pipe. */
import { constants, openSync } from 'node:fs';
import { extname, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { isatty } from 'node:tty';
import type { Settings } from '../../config/settings.js';
import { expandHome } from '../../devices/system/files/folders.js';
import { errorCode, KrutError, usageError } from '../../messages/errors.js';
import { quoted } from '../../messages/text.js';
import { writeError } from './file-errors.js';
import { isMediaName } from './output-choice.js';
import { isStdoutName } from './pipe-name.js';

export const STDOUT = 1;
const READER_POLL_MS = 50;

/** `-`, or a FIFO's full path. Throws if the settings cannot be streamed. */
export function choosePipe({ output = '-', video, wav, replay }: Settings): string {
  if (isStdoutName(output) && isatty(STDOUT))
    throw usageError(
      'A terminal cannot take a video stream. Pipe it to a program, as in "krut-tui record -o - | mpv -", or name a file.',
    );
  const extension = extname(output).toLowerCase();
  const fault =
    (!video && 'it needs video. Leave out --no-video') ||
    (wav && 'it can have no WAV file beside it. Add --no-wav') ||
    (replay !== undefined && 'a replay cannot be saved to it. Leave out --replay') ||
    (extension !== '.mp4' && isMediaName(output) && `its name cannot end in ${extension}. Rename the FIFO`);
  if (fault) throw usageError(`A pipe gets one MP4 stream, so ${fault}, or name a file.`);
  return isStdoutName(output) ? '-' : resolve(expandHome(output));
}

export const describePipe = (pipe: string): string => (pipe === '-' ? 'the standard output' : quoted(pipe));

/** Undefined while no program has it open for reading. */
export function openFifo(path: string): number | undefined {
  try {
    return openSync(path, constants.O_WRONLY | constants.O_NONBLOCK);
  } catch (error) {
    if (errorCode(error) === 'ENXIO') return undefined;
    throw writeError(error, path);
  }
}

/** Resolves with a descriptor once the FIFO has a reader. `onWait` gets a prompt if that takes a wait, and undefined after it. */
export async function awaitReader(
  path: string,
  signal: AbortSignal,
  onWait: (text: string | undefined) => void,
): Promise<number> {
  let fd = openFifo(path);
  if (fd !== undefined) return fd;
  onWait(`Waiting for a program to read ${quoted(path)}.`);
  try {
    while ((fd = openFifo(path)) === undefined) {
      await setTimeout(READER_POLL_MS);
      if (signal.aborted) throw new KrutError(`No program read ${quoted(path)}, so nothing was recorded.`);
    }
  } finally {
    onWait(undefined);
  }
  return fd;
}
