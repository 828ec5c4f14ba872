import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { FilmWriter } from '../../dist/pipeline/tools/film/film-writer.js';
import { frames } from '../support/media.js';
import { scratch } from '../support/processes.js';

test.each([
  ['a first frame from before the viewport was set', [100, 160], 160],
  ['a screenshot at an emulated scale', [160, 320], 160],
  ['a dense screen', [320, 320], 320],
])('a page that is 160 wide keeps its size, with %s', async (_, widths, filmWidth) => {
  const events = [{ type: 'use', page: 0, ms: 0 }];
  for (const width of widths) {
    const bytes = await sharp({ create: { width, height: width / 2, channels: 3, background: 'red' } })
      .png()
      .toBuffer();
    events.push({ type: 'frame', page: 0, bytes, cssWidth: 160, ms: 100 * events.length });
  }
  const path = join(scratch(), 'film.mp4');
  const writer = await FilmWriter.open(path, events);
  for (const event of events) await writer.take(event);
  await writer.finish();
  expect(frames(path).at(-1)).toMatchObject({ width: filmWidth, height: filmWidth / 2 });
});
