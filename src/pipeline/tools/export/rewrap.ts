/* The export that needs no ffmpeg: our own H.264 goes into an MP4 file as it is. */
import { closeSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { CONTAINERS } from '../../../formats/containers.js';
import { FormatError } from '../../../formats/format-error.js';
import { FileSource } from '../../../formats/io/byte-source.js';
import { FileSink } from '../../../formats/io/file-sink.js';
import { planRemux } from '../../../formats/mp4/remux.js';
import { openMovie } from '../../../formats/open-movie.js';
import { KrutError } from '../../../messages/errors.js';
import { quoted } from '../../../messages/text.js';
import { openPlainFile } from '../../files/reading.js';
import { runSteps } from '../run-steps.js';
import { throwIfCancelled } from './cancellation.js';
import type { PassOptions } from './ffmpeg-pass.js';
import { hasCompressedSound, readSources, type Source } from './sources.js';

export interface RewrapOptions extends PassOptions {
  fromMs?: number;
  toMs?: number;
}

/** Whether an export is to a container that takes H.264, and asks for no new pixels. */
export const keepsPixels = (
  kind: string,
  { scale, fps, quality }: Partial<Record<'scale' | 'fps' | 'quality', unknown>>,
): boolean => ['.mp4', '.mkv'].includes(kind) && [scale, fps, quality].every((each) => each === undefined);

/** Writes `draft`. Returns undefined, and writes nothing, if the files hold anything that cannot be copied. */
export async function rewrap(
  sources: readonly Source[],
  draft: string,
  { fromMs, toMs, signal, onProgress }: RewrapOptions,
): Promise<{ durationMs: number } | undefined> {
  const fds: number[] = [];
  try {
    const inputs = sources.map(({ path }) => {
      fds.push(openPlainFile(path));
      const { container, tracks, chapters } = openMovie(new FileSource(fds.at(-1)!));
      return { tracks, chapters, hasWavePcm: CONTAINERS[container].hasWavePcm ?? false };
    });
    const remux = planRemux(inputs);
    if (!remux) return undefined;
    fds.push(openSync(draft, 'w'));
    const sink = new FileSink(fds.at(-1)!);
    const { durationMs } = await runSteps(remux(sink, fromMs, toMs), (share) => {
      throwIfCancelled(signal);
      onProgress?.(share);
    });
    return { durationMs };
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    throw new KrutError(
      `Cannot export ${quoted(sources[0]!.path)}. ${error.message} Add --quality 80 to have ffmpeg encode what it can read.`,
    );
  } finally {
    for (const fd of fds) closeSync(fd);
  }
}

/**
 * The sources as ffmpeg should get them. It would play the packets that parts with compressed sound share twice, so
 * those are first joined into one file in `folder`.
 */
export async function joinedForFfmpeg(
  sources: readonly Source[],
  folder: string,
  signal?: AbortSignal,
): Promise<readonly Source[]> {
  if (sources.length === 1 || !hasCompressedSound(sources[0]!)) return sources;
  const joined = join(folder, 'joined');
  return (await rewrap(sources, joined, { signal })) ? readSources([joined]) : sources;
}
