/* Carries out a recipe with ffmpeg. */
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { renameFile } from '../../../devices/system/files/rename.js';
import { KrutError } from '../../../messages/errors.js';
import { formatBytes } from '../../../messages/text.js';
import { checkLength, decodingArgs, passesOver, type PassOptions } from './ffmpeg-pass.js';
import { chapterArgs, soundTrackArgs } from './metadata.js';
import { outputArgs, paletteArgs, type Recipe } from './recipes.js';
import {
  concessions,
  describeConcessions,
  firstThatFits,
  maxAttempts,
  smallerRecipes,
  type Concession,
} from './size-limit.js';
import { inputArgs, type Source } from './sources.js';

/** Reading starts this far before a cut, so that the sound before the keyframe is there too. */
const SEEK_MARGIN_SECONDS = 2;
/** The fraction of the progress given to verifying the result. */
const CHECK_SHARE = 0.1;
/** The fraction of a GIF's encoding that its first pass takes. */
const PALETTE_SHARE = 0.3;

export interface EncodeOptions extends PassOptions {
  /** The result is at most this large. */
  maxBytes?: number;
}

function cannotFit(recipes: readonly Recipe[], maxBytes: number): KrutError {
  const lowered = describeConcessions(concessions(recipes[0]!, recipes.at(-1)!));
  const remedy =
    recipes[0]!.kind === '.gif' ? 'raise the size limit, or export to MP4' : 'or raise the size limit';
  return new KrutError(
    `The export does not fit in ${formatBytes(maxBytes)}${lowered && `, even after lowering the ${lowered}`}, so nothing was written. Export a shorter stretch, ${remedy}.`,
  );
}

/** Encodes into `draft`, and then decodes that to see that it is whole. Returns what the size limit cost. */
export async function encode(
  sources: readonly Source[],
  asked: Recipe,
  work: string,
  draft: string,
  { maxBytes = Infinity, ...options }: EncodeOptions,
): Promise<Concession[]> {
  const length = asked.to - asked.from;
  const pass = passesOver(length, options);
  const seek =
    asked.from > SEEK_MARGIN_SECONDS ? ['-noaccurate_seek', '-ss', asked.from - SEEK_MARGIN_SECONDS] : [];
  // Without -copyts a seek, or an AAC encoder's delay, would shift the times that the cuts refer to.
  const source = [...seek, '-copyts', ...inputArgs(sources, work)];
  const [palette, trial] = [`file:${join(work, 'palette.png')}`, `${draft}-trial`];
  const metadata = [...chapterArgs(asked, work), ...soundTrackArgs(asked)];
  const isLimited = maxBytes < Infinity;
  const recipes = isLimited ? smallerRecipes(asked, maxBytes) : [asked];
  // ffmpeg stops at this size, so an attempt that is far too large takes little time or disk.
  const limit = isLimited ? ['-fs', maxBytes + 1] : [];
  const attemptShare = (1 - CHECK_SHARE) / maxAttempts(recipes.length);
  let attempts = 0;

  const made = await firstThatFits(recipes, async (recipe) => {
    const start = attemptShare * attempts++;
    const hasPalette = recipe.kind === '.gif';
    if (hasPalette) await pass([...source, ...paletteArgs(recipe), palette], start, start);
    await pass(
      [
        ...source,
        ...(hasPalette ? ['-i', palette] : metadata),
        ...outputArgs(recipe),
        ...limit,
        `file:${trial}`,
      ],
      start + (hasPalette ? PALETTE_SHARE * attemptShare : 0),
      start + attemptShare,
    );
    const fits = statSync(trial).size <= maxBytes;
    if (fits) renameFile(trial, draft);
    return fits;
  });
  if (!made) throw cannotFit(recipes, maxBytes);
  checkLength(await pass(decodingArgs(draft), 1 - CHECK_SHARE, 1), length, made.video?.fps);
  return concessions(asked, made);
}
