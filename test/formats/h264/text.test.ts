/* New text is copied from the glyphs that are on the screen already. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeOurselves, decodeWithFfmpeg, decodeWithOpenh264, md5 } from './decoders.js';
import { PATTERNS, Screen, shifted } from './scenes.js';

/** Returns the bytes of all frames after the first, once all decoders agree. */
function play(patterns, { height = 200, isHurried = false } = {}) {
  const screen = new Screen(480, height);
  const [frames, expected] = [[], []];
  for (const pattern of patterns) {
    frames.push(screen.draw(pattern).encode({ isHurried }));
    expected.push(md5(screen.encoder.reconstruction()));
  }
  for (const decode of [decodeWithFfmpeg, decodeWithOpenh264, decodeOurselves])
    expect(decode(frames, screen.whole)).toEqual(expected);
  return frames.slice(1).reduce((sum, { length }) => sum + length, 0);
}

const scrolling = (pattern) => Array.from({ length: 20 }, (_, i) => shifted(pattern, 0, -23 * i));

test.each([false, true])(
  'lines that scroll in cost a fraction of unknown glyphs (CAVLC: %s)',
  (isHurried) => {
    const [known, unknown] = [PATTERNS.typeset, PATTERNS.text].map((font) =>
      play(scrolling(font(0)), { isHurried }),
    );
    expect(known).toBeLessThan(unknown / 3);
  },
);

test('so does a new page, also in a picture that is taller than a vector reaches', () => {
  const [known, unknown] = [PATTERNS.typeset, PATTERNS.text].map((font) =>
    play([font(0), font(1)], { height: 1080 }),
  );
  expect(known).toBeLessThan(unknown / 3);
});

test('text is as sharp as any, whichever way it scrolls past a last row that is cropped', () => {
  const steps = fc.array(fc.integer({ min: -30, max: 30 }), { minLength: 6, maxLength: 12 });
  fc.assert(
    fc.property(fc.integer({ min: 65, max: 96 }), steps, (height, script) => {
      const screen = new Screen(160, height);
      let down = 0;
      for (const [i, step] of script.entries()) {
        screen.draw(shifted(PATTERNS.typeset(0), 0, (down += step))).encode({ timeMs: 1000 * i });
        const [source, coded] = [screen.encoder.source(), screen.encoder.reconstruction()];
        const errors = source.subarray(0, 160 * height).map((sample, at) => Math.abs(sample - coded[at]));
        expect(Math.max(...errors)).toBeLessThan(12);
      }
    }),
  );
});

test('colour that scrolls by odd steps is whole again at rest', () => {
  const screen = new Screen(480, 200);
  for (const pattern of scrolling(PATTERNS.colouredText(0))) {
    screen.draw(pattern).encode();
    expect(screen.psnr().chroma).toBeGreaterThan(36);
  }
  while (screen.encoder.needsRefinement) screen.encode();
  expect(screen.psnr().chroma).toBeGreaterThan(47);
});
