import { stripVTControlCharacters as plain } from 'node:util';
import fc from 'fast-check';
import stringWidth from 'string-width';
import { expect, test } from 'vitest';
import {
  drawBands,
  drawBars,
  drawScale,
  drawTitles,
  drawTrack,
  levelHeight,
} from '../../dist/ui/draw/timeline.js';
import { parseExportRequest } from '../../dist/ui/state/recordings/export-commands.js';
import { TimelineWindow } from '../../dist/ui/state/recordings/timeline-window.js';

const LEVELS = { heightOf: levelHeight, colour: 'green' };

test('the timeline shows levels, the position, the cut and the chapters', () => {
  const chapters = [
    { frame: 10, title: 'One\x1b' },
    { frame: 140, title: '二番目の章' },
  ];
  const timeline = {
    view: { first: 0, end: 200 },
    frame: 80,
    first: 40,
    last: 119,
    chapters,
    removed: [{ first: 170, end: 190 }],
  };
  const levels = { first: 0, end: 200, values: Float32Array.of(0, 0.002, 0.03, 1) };
  expect(
    [...drawBars(timeline, levels, LEVELS, 20, 1), drawTrack(timeline, 20), drawTitles(timeline, 20)].map(
      plain,
    ),
  ).toEqual(['·····▁▁▁▁▁▄▄▄▄▄▇▇▇▇▇', '─┬──[━━━●━━]──┬──··─', ' One\\u001b    二番… ']);
  expect(plain(drawScale(0, 65_000, 40))).toBe('00:00             00:30                 ');
  const closer = { ...timeline, view: { first: 100, end: 150 } };
  expect([...drawBars(closer, levels, LEVELS, 10, 1), drawTrack(closer, 10)].map(plain)).toEqual([
    '▄▄▄▄▄▄▄▄▄▄',
    '━━━]────┬─',
  ]);
  const bands = [
    { first: 0, end: 200, label: 'mask', fill: '▒', style: 'plain' },
    { first: 100, end: 160, label: '4x', fill: '▸', style: 'plain' },
  ];
  expect(plain(drawBands(timeline, bands, 20))).toBe('mask▒▒▒▒▒▒4x▸▸▸▸mask');
});

test('the scale goes from fractions of a second to the times of a day', () => {
  expect(plain(drawScale(61_950, 62_250, 40)).trim()).toMatch(/^01:02.000 +01:02.100$/);
  const started = new Date(2026, 2, 14, 8, 47).getTime();
  expect(plain(drawScale(0, 86_400_000, 60, started)).trim()).toMatch(/^12h00 +18h00 +0h00 +6h00$/);
});

test('the timeline zooms from a day to single frames and back, with the frame in view', () => {
  const frames = 30 * 86_400;
  fc.assert(
    fc.property(fc.nat(frames - 1), (frame) => {
      const window = new TimelineWindow(frames);
      for (const [direction, span] of [
        [1, 8],
        [-1, frames],
      ]) {
        for (let step = 0; step < 20; step++) {
          window.zoom(direction, frame);
          expect(window.range.first <= frame && frame < window.range.end).toBe(true);
        }
        expect(window.range.end - window.range.first).toBe(span);
      }
    }),
  );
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
        const timeline = {
          view: { first: first >> 1, end: frames },
          frame,
          first,
          last,
          chapters,
          removed: [{ first: 0, end: frame }],
        };
        const lines = [
          ...drawBars(
            timeline,
            { first: 0, end: frames, values: Float32Array.from(places) },
            LEVELS,
            width,
            2,
          ),
          drawTrack(timeline, width),
          drawTitles(timeline, width),
          drawScale(20 * first, 40 * frames, width),
          drawBands(timeline, [{ first, end: last + 1, label: 'cut', fill: '░', style: 'red' }], width),
        ];
        expect(lines.map((line) => stringWidth(line))).toEqual(Array(6).fill(width));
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
