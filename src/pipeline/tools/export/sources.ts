import { symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { joinChapters, type Chapter } from '../../../formats/chapters.js';
import { CONTAINERS } from '../../../formats/containers.js';
import { KrutError } from '../../../messages/errors.js';
import { quoted } from '../../../messages/text.js';
import { describeFile, timingOf, type Timing } from '../media-file.js';

export type Source = Awaited<ReturnType<typeof describeFile>> & Timing;

export const hasCompressedSound = ({ tracks }: Source): boolean =>
  tracks.some(({ type, codec }) => type === 'audio' && codec !== 'pcm');

const hasEncoderDelay = (source: Source): boolean =>
  hasCompressedSound(source) && !CONTAINERS[source.container].hasFixedRate;

export const joinedChapters = (sources: readonly Source[]): Chapter[] =>
  joinChapters(
    sources.map(({ marks, durationMs }) => ({
      durationMs,
      chapters: marks.map(({ timeSeconds, title }) => ({ startMs: 1000 * timeSeconds, title })),
    })),
  );

const shapeOf = ({ container, tracks }: Source): string =>
  JSON.stringify([
    container,
    tracks.map(({ type, codec, width, height, depth, sampleRate, channels, sampleBits, fps, rotation }) => [
      rotation,
      type,
      codec,
      width,
      height,
      depth,
      sampleRate,
      channels,
      sampleBits,
      CONTAINERS[container].hasFixedRate && fps,
    ]),
  ]);

/** Throws unless the files have matching formats, and so can be concatenated. */
export async function readSources(paths: readonly string[]): Promise<Source[]> {
  const sources: Source[] = [];
  for (const path of paths)
    sources.push({ ...(await describeFile(resolve(path))), ...(await timingOf(path)) });
  const odd = sources.find((source) => shapeOf(source) !== shapeOf(sources[0]!));
  if (odd)
    throw new KrutError(
      `${quoted(odd.path)} differs from ${quoted(sources[0]!.path)} in size, codec or sound, so they cannot be joined. Export them one by one.`,
    );
  return sources;
}

/** On Windows a symlink takes a privilege, and a name has no line break, so there the list can quote the real name. */
const listsRealNames = (): boolean => process.platform === 'win32';

/** Writes the ffconcat list into a private folder. It names symlinks there, so real file names need no quoting. */
function writeSourceList(sources: readonly Source[], folder: string): string {
  const lines = sources.map((source, i) => {
    const { path, container, index, durationMs } = source;
    // Otherwise a fragmented file starts at its encoder's delay, before zero.
    const inpoint = hasEncoderDelay(source) && index === 'scan' ? 'inpoint 0\n' : '';
    const name = listsRealNames() ? `'file:${path.replaceAll("'", "'\\''")}'` : `${i}.${container}`;
    if (!listsRealNames()) symlinkSync(path, join(folder, name));
    return `file ${name}\nduration ${(durationMs / 1000).toFixed(6)}\n${inpoint}`;
  });
  writeFileSync(join(folder, 'list'), `ffconcat version 1.0\n${lines.join('')}`);
  return join(folder, 'list');
}

/**
 * The arguments with which ffmpeg reads the sources as one. An AAC packet decodes right only after the one before it,
 * and the concat demuxer seeks past the packet before its in point, so one such file is read directly.
 */
export const inputArgs = (sources: readonly Source[], folder: string): string[] =>
  sources.length === 1 && hasEncoderDelay(sources[0]!)
    ? ['-i', `file:${sources[0]!.path}`]
    : [
        '-f',
        'concat',
        '-safe',
        listsRealNames() ? '0' : '1',
        '-i',
        `file:${writeSourceList(sources, folder)}`,
      ];
