import { stripVTControlCharacters as plain } from 'node:util';
import fc from 'fast-check';
import stringWidth from 'string-width';
import { expect, test } from 'vitest';
import { drawBars, drawScale, drawTitles, drawTrack, levelHeight } from '../../dist/ui/draw/timeline.js';
import { parseExportRequest } from '../../dist/ui/state/recordings/file-commands.js';

const LEVELS = { heightOf: levelHeight, colour: 'green' };

test('the timeline shows levels, the position, the cut and the chapters', () => {
  const chapters = [
    { frame: 10, title: 'One\x1b' },
    { frame: 140, title: '二番目の章' },
  ];
  const timeline = { frames: 200, frame: 80, first: 40, last: 119, chapters };
  const levels = Float32Array.of(0, 0.002, 0.03, 1);
  expect(
    [...drawBars(timeline, levels, LEVELS, 20, 1), drawTrack(timeline, 20), drawTitles(timeline, 20)].map(
      plain,
    ),
  ).toEqual(['·····▁▁▁▁▁▄▄▄▄▄▇▇▇▇▇', '─┬──[━━━●━━]──┬─────', ' One\\u001b    二番… ']);
  expect(plain(drawScale(65_000, 40))).toBe('00:00             00:30                 ');
});

test('every row of the timeline is exactly as wide as asked', () => {
  const place = fc.double({ min: 0, max: 0.999, noNaN: true });
  const title = fc.string({ unit: fc.constantFrom('a', ' ', '二', '🎬', '\n') });
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 120 }),
      fc.integer({ min: 1, max: 100_000 }),
      fc.tuple(place, place, place),
      fc.array(fc.tuple(place, title), { maxLength: 5 }),
      (width, frames, places, marks) => {
        const [first, frame, last] = places.map((share) => Math.floor(share * frames)).sort((a, b) => a - b);
        const chapters = marks
          .map(([share, title]) => ({ frame: Math.floor(share * frames), title }))
          .sort((a, b) => a.frame - b.frame);
        const timeline = { frames, frame, first, last, chapters };
        const lines = [
          ...drawBars(timeline, Float32Array.from(places), LEVELS, width, 2),
          drawTrack(timeline, width),
          drawTitles(timeline, width),
          drawScale(40 * frames, width),
        ];
        expect(lines.map((line) => stringWidth(line))).toEqual(Array(5).fill(width));
      },
    ),
  );
});

test('an export is asked for by its format, its size limit, or both', () => {
  const parse = (text) => Object.values(parseExportRequest(text, 'mp4'));
  expect(['', 'GIF', '10MB', '.webm, 1,5 MB', '25 mb gif'].map(parse)).toEqual([
    ['mp4', undefined],
    ['gif', undefined],
    ['mp4', 10e6],
    ['webm', 1.5e6],
    ['gif', 25e6],
  ]);
  expect(() => parse('flv')).toThrow('Type mp4, webm, gif or mkv');
  expect(() => parse('gif mp4')).toThrow('Type mp4');
  expect(() => parse('gif 10')).toThrow('The size limit cannot be "10"');
});
