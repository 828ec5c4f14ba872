/* Writes an export in its format, again and again if a size limit calls for it. */
import { statSync } from 'node:fs';
import { renameFile } from '../../../devices/system/files/rename.js';
import { KrutError } from '../../../messages/errors.js';
import { formatBytes } from '../../../messages/text.js';
import { TooLarge, within, type Job } from './job.js';
import type { Recipe } from './recipe.js';
import {
  concessions,
  describeConcessions,
  firstThatFits,
  smallerRecipes,
  type Concession,
} from './size-limit.js';
import { writeMatroska, writeWebm } from './write-by-ffmpeg.js';
import { writeGif } from './write-gif.js';
import { writeMp4 } from './write-mp4.js';
import { writeWav } from './write-wav.js';

/** The share of what is left of the progress that an attempt gets, since it may be too large. */
const ATTEMPT_SHARE = 0.8;

function write(job: Job, recipe: Recipe, path: string, isUnedited: boolean): Promise<void> {
  if (recipe.kind === '.wav') return writeWav(job, 0, path);
  if (recipe.kind === '.gif') return writeGif(job, recipe.video!, path);
  if (recipe.kind === '.mkv') return writeMatroska(job, recipe, path, isUnedited);
  return (recipe.kind === '.webm' ? writeWebm : writeMp4)(job, recipe, path);
}

function cannotFit(recipes: readonly Recipe[], maxBytes: number): KrutError {
  const lowered = describeConcessions(concessions(recipes[0]!, recipes.at(-1)!));
  const remedy =
    recipes[0]!.kind === '.gif' ? 'raise the size limit, or export to MP4' : 'or raise the size limit';
  return new KrutError(
    `The export does not fit in ${formatBytes(maxBytes)}${lowered && `, even after lowering the ${lowered}`}, so nothing was written. Export a shorter stretch, ${remedy}.`,
  );
}

/** Writes `draft`. Returns what the size limit cost. */
export async function writeWithinLimit(
  job: Job,
  asked: Recipe,
  draft: string,
  isUnedited: boolean,
): Promise<Concession[]> {
  const isLimited = job.maxBytes < Infinity;
  const recipes = isLimited ? smallerRecipes(asked, job.maxBytes) : [asked];
  let done = 0;
  const made = await firstThatFits(recipes, async (recipe) => {
    const attempt = within(
      { ...job, onProgress: (share) => job.onProgress((done = share)) },
      done,
      isLimited ? done + ATTEMPT_SHARE * (1 - done) : 1,
    );
    try {
      await write(attempt, recipe, `${draft}-trial`, isUnedited);
    } catch (error) {
      if (error instanceof TooLarge) return false;
      throw error;
    }
    const fits = statSync(`${draft}-trial`).size <= job.maxBytes;
    if (fits) renameFile(`${draft}-trial`, draft);
    return fits;
  });
  if (!made) throw cannotFit(recipes, job.maxBytes);
  return concessions(asked, made);
}
