import fc from 'fast-check';
import { expect, test } from 'vitest';
import { rectangle, rectangles } from '../../src/config/values.js';
import { checkArea } from '../../src/devices/screen/area.js';
import { placeMasks } from '../../src/devices/screen/logical-pixels.js';
import type { Transform } from '../../src/devices/screen/transform.js';
import { desktopOfOutputs, followLayout, placeOutputs } from '../../src/devices/screen/wlroots/layout.js';
import type { Output } from '../../src/devices/screen/wlroots/outputs.js';
import { formatRect, intersect, type Rect } from '../../src/screen-data/geometry.js';

/** As wlroots describes it, with the logical size rounded down. */
function output(name: string, place: string, scale = 1, transform: Transform = 0): Output {
  const { x, y, width, height } = rectangle.parse(place)!;
  const [across, down] = transform % 2 ? [height, width] : [width, height];
  const logical = { x, y, width: Math.floor(across / scale), height: Math.floor(down / scale) };
  return { id: 0, name, mode: { width, height }, transform, logical };
}

const LAPTOP = output('eDP-1', '2880x1800+1920+0', 2);
const EXTERNAL = output('DP-1', '1920x1080+0+0');
const BOTH = placeOutputs([LAPTOP, EXTERNAL]);
const DESKTOP = desktopOfOutputs(BOTH);

test('monitors of different scales keep their real pixels, and still touch', () => {
  expect(DESKTOP.monitors.map(formatRect)).toEqual(['1920x1080+0+0', '2880x1800+1920+0']);
  const placed = placeOutputs([output('a', '2560x1440-1706+0', 1.5), output('b', '1920x1080+0+0', 1, 1)]);
  expect(placed.map(({ rect }) => formatRect(rect))).toEqual(['2560x1440-2560+0', '1080x1920+0+0']);
});

test('monitors that do not overlap in logical pixels never do in real ones', () => {
  const [corner, side] = [fc.integer({ min: -4000, max: 4000 }), fc.integer({ min: 300, max: 4000 })];
  const one = fc.tuple(corner, corner, side, side, fc.constantFrom(0.8, 1, 1.25, 1.3, 2), fc.boolean());
  fc.assert(
    fc.property(fc.array(one, { minLength: 2, maxLength: 4 }), (list) => {
      let right = 0;
      const outputs = list.map(([x, y, width, height, scale, isBeside], i) => {
        const made = output(`${i}`, formatRect({ x: isBeside ? right : x, y, width, height }), scale);
        right = made.logical.x + made.logical.width;
        return made;
      });
      const placed = placeOutputs(outputs);
      for (const [i, a] of placed.entries()) {
        for (const b of placed.slice(0, i))
          expect(!intersect(a.logical, b.logical) && intersect(a.rect, b.rect)).toBeFalsy();
      }
    }),
  );
});

test("slurp's form counts logical pixels, also once it is stored, and the other form real ones", () => {
  const stored = rectangles.parse(rectangles.format(rectangles.parse('1900,10 40x20\n40x20+1900+10')!))!;
  expect(placeMasks(stored, DESKTOP)!.map(formatRect)).toEqual([
    '20x20+1900+10',
    '40x40+1920+20',
    '40x20+1900+10',
  ]);
  const area = (text: string, desktop = DESKTOP): string =>
    formatRect(checkArea(rectangle.parse(text)!, desktop));
  expect(area('2020,50 300x200')).toBe('600x400+2120+100');
  expect(area('2020,50 300x200', { ...DESKTOP, logicalRects: undefined })).toBe('300x200+2020+50');
  expect(() => area('4000,0 10x10')).toThrow('The area "4000,0 10x10" is on no monitor');
});

test("a mask in slurp's form covers where a fractional scale really puts its rectangle", () => {
  const [side, share] = [fc.integer({ min: 600, max: 4000 }), fc.double({ min: 0, max: 0.95, noNaN: true })];
  fc.assert(
    fc.property(side, side, fc.integer({ min: 60, max: 360 }), share, (width, height, in120ths, along) => {
      const scale = in120ths / 120;
      const only = output('a', `${width}x${height}+0+0`, scale);
      const [x, y] = [Math.floor(along * only.logical.width), Math.floor(along * only.logical.height)];
      const given = { x, y, width: 5, height: 5, isLogical: true as const };
      const [mask] = placeMasks([given], desktopOfOutputs(placeOutputs([only])))! as [Rect];
      expect(mask.x).toBeLessThanOrEqual(x * scale + 1e-6);
      expect(mask.y).toBeLessThanOrEqual(y * scale + 1e-6);
      expect(mask.x + mask.width).toBeGreaterThanOrEqual((x + 5) * scale - 1e-6);
      expect(mask.y + mask.height).toBeGreaterThanOrEqual((y + 5) * scale - 1e-6);
    }),
  );
});

const follow = (area: Rect, now: Output[], planned = BOTH) => {
  const { shown, isAsPlanned } = followLayout(area, planned, placeOutputs(now));
  return [...shown.map(({ output: { name, rect } }) => `${name} ${formatRect(rect)}`), isAsPlanned];
};

test('a recording stays on its monitor as the others change, and never moves to another', () => {
  const [external, laptop] = BOTH.map(({ rect }) => rect) as [Rect, Rect];
  const alone = output('eDP-1', '2880x1800+0+0', 2);
  expect(follow(laptop, [alone])).toEqual(['eDP-1 2880x1800+1920+0', true]);
  expect(follow(DESKTOP.bounds, [alone])).toEqual(['eDP-1 2880x1800+1920+0', false]);
  expect(follow(external, [alone])).toEqual([false]);
  expect(follow(laptop, [EXTERNAL, output('eDP-1', '2880x1800+1920+0', 1.5)]).at(-1)).toBe(false);
  expect(follow(laptop, [EXTERNAL, { ...LAPTOP, transform: 2 }]).at(-1)).toBe(false);
});

test('of two monitors in one place, the one that was chosen is shown', () => {
  const mirrored = [EXTERNAL, output('HDMI-1', '1280x720+0+0')];
  const planned = placeOutputs(mirrored);
  expect(follow(planned[1]!.rect, mirrored, planned)).toEqual(['HDMI-1 1280x720+0+0', true]);
  expect(follow(planned[0]!.rect, mirrored, planned)).toEqual(['DP-1 1920x1080+0+0', true]);
});
