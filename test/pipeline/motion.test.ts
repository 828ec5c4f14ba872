import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { sharedPicture } from '../../src/formats/codecs/picture.js';
import { Follower, offCentre } from '../../src/pipeline/picture/follower.js';
import { Scaler } from '../../src/pipeline/picture/scaler.js';
import { nextClockTime } from '../../src/pipeline/session/control/timer.js';
import { largest } from '../support/measure.js';
import { bgrxOf, PATTERNS } from '../support/patterns.js';
import { later } from '../support/processes.js';

const BOUNDS = { x: 0, y: 0, width: 3840, height: 1080 };
const AREA = { x: 400, y: 200, width: 800, height: 400 };

function path(pointer, fps, seconds = 2) {
  const follower = new Follower(AREA);
  return Array.from({ length: seconds * fps }, () => follower.advance(1000 / fps, pointer, 0.6, BOUNDS));
}

test('the limit is measured along the line through the pointer', () => {
  expect(
    [
      { x: 800, y: 400 },
      { x: 1000, y: 400 },
      { x: 1000, y: 550 },
      { x: 400, y: 200 },
    ].map((point) => offCentre(AREA, point)),
  ).toEqual([0, 0.5, 0.75, 1]);
  expect(path({ x: 1030, y: 510 }, 30).at(-1)).toEqual(AREA);
  expect(path({ x: 1050, y: 510 }, 30).at(-1)).toEqual({ ...AREA, x: 650, y: 310 });
});

test('the area speeds up, then brakes, and never overshoots', () => {
  const xs = [AREA, ...path({ x: 2400, y: 400 }, 20)].map(({ x }) => x);
  const steps = xs
    .slice(1)
    .map((x, i) => x - xs[i])
    .filter((step) => step !== 0);
  const fastest = steps.indexOf(Math.max(...steps));
  expect(steps.slice(0, fastest)).toEqual(steps.slice(0, fastest).toSorted((a, b) => a - b));
  expect(steps.slice(fastest)).toEqual(steps.slice(fastest).toSorted((a, b) => b - a));
  expect([steps[0] < 20, steps[fastest] > 100, steps.at(-1) > 0, steps.at(-1) < 20, xs.at(-1)]).toEqual([
    true,
    true,
    true,
    true,
    2000,
  ]);
});

test('the path is the same at any fps', () => {
  const pointer = { x: 2500, y: 900 };
  const [slow, fast] = [path(pointer, 5), path(pointer, 120)];
  expect(largest(slow.map(({ x }, i) => x - fast[24 * i + 23].x))).toBeLessThan(8);
});

test('it never leaves the desktop, and always comes to rest over the pointer', () => {
  const move = fc.record({ x: fc.nat(3839), y: fc.nat(1079), ms: fc.nat(700) });
  fc.assert(
    fc.property(fc.array(move, { minLength: 1 }), (moves) => {
      const follower = new Follower(AREA);
      for (const { ms, ...pointer } of moves) {
        const { x, y } = follower.advance(ms, pointer, 0.3, BOUNDS);
        expect(x >= 0 && y >= 0 && x <= 3040 && y <= 680).toBe(true);
      }
      const settle = (ms) => follower.advance(ms, moves.at(-1), 0.3, BOUNDS);
      settle(2000);
      const rest = settle(2000);
      expect(rest).toEqual(settle(123));
      const { x, y } = moves.at(-1);
      expect(x >= rest.x && x < rest.x + rest.width && y >= rest.y && y < rest.y + rest.height).toBe(true);
    }),
  );
});

test('scaling averages areas, and a partial update equals a whole one', () => {
  const side = fc.integer({ min: 1, max: 40 });
  fc.assert(
    fc.property(side, side, side, side, fc.nat(), (a, b, c, d, row) => {
      const [from, to] = [
        { width: Math.max(a, b), height: Math.max(c, d) },
        { width: Math.min(a, b), height: Math.min(c, d) },
      ];
      const source = sharedPicture(from.width, from.height);
      source.pixels.set(bgrxOf(PATTERNS.noise, from.width, from.height));
      const scaler = new Scaler(source, sharedPicture(to.width, to.height));
      scaler.update(new Uint8Array(from.height).fill(1));
      const y = row % from.height;
      source.pixels.fill(255, y * from.width * 4, (y + 1) * from.width * 4);
      scaler.update(new Uint8Array(from.height).fill(1, y, y + 1));

      const share = (at, out, size) =>
        Math.max(
          0,
          Math.min(out + 1, ((at + 1) * to[size]) / from[size]) - Math.max(out, (at * to[size]) / from[size]),
        );
      const [outX, outY, channel] = [row % to.width, Math.floor((y * to.height) / from.height), row % 3];
      let exact = 0;
      for (let i = 0; i < from.width * from.height; i++) {
        exact +=
          source.pixels[4 * i + channel] *
          share(i % from.width, outX, 'width') *
          share(Math.floor(i / from.width), outY, 'height');
      }
      expect(Math.abs(scaler.picture.pixels[4 * (outY * to.width + outX) + channel] - exact)).toBeLessThan(3);
    }),
  );
});

test('clock times cross midnight and a change to summer time', () => {
  vi.stubEnv('TZ', 'Europe/Berlin');
  later(() => void vi.unstubAllEnvs());
  const next = (hours, after) => new Date(nextClockTime(hours * 3600, Date.parse(after))).toISOString();
  expect(next(23.5, '2026-01-10T23:00+01:00')).toBe('2026-01-10T22:30:00.000Z');
  expect(next(0.5, '2026-01-10T23:30+01:00')).toBe('2026-01-10T23:30:00.000Z');
  expect(next(9, '2026-03-28T23:00+01:00')).toBe('2026-03-29T07:00:00.000Z');
});
