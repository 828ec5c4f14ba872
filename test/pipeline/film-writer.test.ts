import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { FilmWriter } from '../../dist/pipeline/tools/film/film-writer.js';
import { frames } from '../support/media.js';
import { scratch } from '../support/processes.js';

const viewport = { width: 160, height: 80 };

/** `sizes` are those of the browser's frames. Those in the viewport's shape are red, and the others blue. */
async function filmOf(sizes) {
  const events = [{ type: 'use', page: 0, ms: 0 }];
  for (const [width, height] of sizes.split(' ').map((size) => size.split('x').map(Number))) {
    const background = width === 2 * height ? 'red' : 'blue';
    const bytes = await sharp({ create: { width, height, channels: 3, background } })
      .png()
      .toBuffer();
    events.push({ type: 'frame', page: 0, bytes, viewport, ms: 100 * events.length });
  }
  const path = join(scratch(), 'film.mp4');
  const writer = await FilmWriter.open(path, events);
  for (const event of events) await writer.take(event);
  await writer.finish();
  return frames(path);
}

test.each([
  ['a first frame from before the viewport was set', '100x50 160x80', 160],
  ['a screenshot at an emulated scale', '160x80 320x160', 160],
  ['a screenshot of the full page first', '320x900 160x80', 160],
  ['a dense screen', '320x160 30x160 320x160', 320],
])('a page that is 160 wide keeps its size, with %s', async (_, sizes, width) => {
  expect((await filmOf(sizes)).at(-1)).toMatchObject({ width, height: width / 2 });
});

test("a screenshot's frames are left out, unless the browser sends no others", async () => {
  const colours = async (sizes) =>
    new Set((await filmOf(sizes)).map((frame) => (frame.at(80, 40)[0] > 128 ? 'red' : 'blue')));
  expect(await colours('160x80 320x900 38x80 160x80 160x27')).toEqual(new Set(['red']));
  expect(await colours('160x70')).toEqual(new Set(['blue']));
});
