/* Writes an export as a GIF, in two passes: one for the palette, and one for the frames. */
import { closeSync, openSync } from 'node:fs';
import { blankPicture, type Picture } from '../../../formats/codecs/picture.js';
import { GifWriter } from '../../../formats/gif/gif-writer.js';
import { ColourSample } from '../../../formats/gif/palette.js';
import { FileSink } from '../../../formats/io/file-sink.js';
import type { Rect } from '../../../screen-data/geometry.js';
import { outputFrames } from '../../edit/output-frames.js';
import { PictureRenderer } from '../../edit/picture-renderer.js';
import { SourcePictures } from '../../edit/source-pictures.js';
import { yieldIfDue } from '../../files/decoding/time-slices.js';
import { PALETTE_MS } from './costs.js';
import { TooLarge, within, type Job } from './job.js';
import { gifColours, type VideoRecipe } from './recipe.js';
import { planVideo } from './video-pieces.js';

/** Against the first pass, which only renders. */
const SECOND_PASS_COST = 2.8;

export async function writeGif(job: Job, recipe: VideoRecipe, path: string): Promise<void> {
  const { footage, edit, signal } = job;
  const frames = outputFrames(edit.segments, footage.times, recipe.fps);
  const { costsMs } = planVideo(footage, edit, { ...recipe, mayCopy: false }, frames, 1);
  const totalMs = costsMs.reduce((a, b) => a + b);
  const pictures = new SourcePictures(footage, signal, job.onDamage);
  const pass = async (
    { onProgress }: Job,
    take: (picture: Picture, changed: Rect[]) => void,
  ): Promise<void> => {
    const output = blankPicture(recipe.size);
    const renderer = new PictureRenderer(edit, footage.times, output);
    let doneMs = 0;
    for (const [number, frame] of frames.sourceFrames.entries()) {
      take(output, renderer.draw(await pictures.at(frame), frame, frames.times.middleOf(number)));
      onProgress((doneMs += costsMs[number]!) / totalMs);
      await yieldIfDue(signal);
    }
  };
  const shareOf = (ms: number): number => ms / ((1 + SECOND_PASS_COST) * totalMs + PALETTE_MS);
  const sink = new FileSink(openSync(path, 'w'));
  try {
    const sample = new ColourSample();
    await pass(within(job, 0, shareOf(totalMs)), (picture, changed) => sample.add(picture, changed));
    const writer = new GifWriter(sink, recipe.size, await sample.palette(gifColours(recipe.quality) - 1));
    await pass(within(job, shareOf(totalMs + PALETTE_MS), 1), (picture, changed) => {
      writer.write(picture, changed, Math.round(100 / recipe.fps));
      if (sink.size > job.maxBytes) throw new TooLarge();
    });
    writer.finish();
  } finally {
    closeSync(sink.fd);
    await pictures.close();
  }
}
