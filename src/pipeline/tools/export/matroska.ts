/* Copies H.264 into a Matroska file, with no second compression. ffmpeg writes the container. */
import { dirname } from 'node:path';
import { requireFfmpeg } from '../../../devices/system/ffmpeg/ffmpeg.js';
import { checkLength, decodingArgs, passesOver, type PassOptions } from './ffmpeg-pass.js';
import { chapterArgs, soundTrackArgs } from './metadata.js';
import type { Recipe } from './recipes.js';
import { rewrap, type RewrapOptions } from './rewrap.js';
import type { Source } from './sources.js';

/** Where the progress stands after the join, and after the copy. The rest is the check, which decodes. */
const JOINED_SHARE = 0.3;
const COPIED_SHARE = 0.4;

/** Returns the length that the copy decodes to, in seconds. */
async function copyStreams(
  path: string,
  recipe: Recipe,
  seconds: number,
  draft: string,
  options: PassOptions,
): Promise<number> {
  const pass = passesOver(seconds, options);
  const streams = ['-map', '0:v:0', '-map', '0:a?', '-c', 'copy', ...soundTrackArgs(recipe)];
  await pass(
    [
      '-i',
      `file:${path}`,
      ...chapterArgs(recipe, dirname(draft)),
      ...streams,
      '-f',
      'matroska',
      `file:${draft}`,
    ],
    JOINED_SHARE,
    COPIED_SHARE,
  );
  return pass(decodingArgs(draft), COPIED_SHARE, 1);
}

/** Writes `draft`. Returns undefined if the sources hold anything that cannot be copied. */
export async function copyToMatroska(
  sources: readonly Source[],
  recipe: Recipe,
  draft: string,
  options: RewrapOptions,
): Promise<{ durationMs: number } | undefined> {
  const { from, to, video } = recipe;
  requireFfmpeg('Writing a .mkv file', []);
  // Our own remux joins parts and cuts between keyframes, which ffmpeg cannot do while it copies.
  const joined = `${draft}.mp4`;
  const onProgress = (share: number): void => options.onProgress?.(JOINED_SHARE * share);
  const copy = await rewrap(sources, joined, { ...options, onProgress });
  if (copy) {
    const seconds = copy.durationMs / 1000;
    checkLength(await copyStreams(joined, recipe, seconds, draft, options), seconds, video!.fps);
    return copy;
  }
  // Other programs' H.264 goes whole or not at all. In AVI it has no presentation times, which Matroska needs.
  const [{ path, container, tracks, needsRepair, durationMs, isShownAsStored }] = sources as [Source];
  const isWholeFile =
    sources.length === 1 && !needsRepair && isShownAsStored && from === 0 && to === durationMs / 1000;
  const isH264 = tracks.find(({ type }) => type === 'video')?.codec === 'h264';
  if (!isWholeFile || !isH264 || container === 'avi') return undefined;
  await copyStreams(path, recipe, to, draft, options);
  return { durationMs };
}
