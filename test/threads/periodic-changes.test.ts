import fc from 'fast-check';
import { expect, test } from 'vitest';
import { blankPicture, wordsOf } from '../../src/formats/codecs/picture.js';
import { bufferOf } from '../../src/formats/io/copy.js';
import { findSpots } from '../../src/pipeline/picture/changed-spots.js';
import { PeriodicChanges } from '../../src/pipeline/picture/periodic-changes.js';

/** Each run draws and compares a dozen pictures, so it gets a third of the usual count. */
const check = (property) => fc.assert(property, { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 3) });

const SCREEN = { x: 0, y: 0, width: 200, height: 22 };
const CAPTURE_GAP_MS = 33;

/** A made-up font: each character is a fixed scatter of pixels, and may have a width of its own. */
const fonts = fc.record({
  height: fc.integer({ min: 12, max: 22 }),
  isProportional: fc.boolean(),
  seed: fc.nat(999),
});
const carets = fc.constantFrom('bar', 'block', 'underline');
const mix = (value) => Math.imul(value ^ (value >>> 13), 0x9e3779b1);
const noise = (a, b, c = 0, d = 0) => mix(mix(mix(mix(a + 7) ^ b) ^ c) ^ d) >>> 16;

function render(
  { height, isProportional, seed },
  { text, caret, at = text.length, shade = 0xffffff, isCentred },
) {
  const picture = blankPicture(SCREEN);
  const words = wordsOf(picture);
  const paint = (left, top, width, rows, colour) => {
    for (let y = top; y < top + rows; y++)
      for (let x = left; x < left + width; x++) words[y * SCREEN.width + x] ^= colour(x - left, y);
  };
  const codes = [...`${text} `].map((character) => character.charCodeAt(0));
  const widths = codes.map((code) => (height >> 1) - (isProportional ? noise(seed, code) % 3 : 0));
  let left = isCentred ? (SCREEN.width - widths.reduce((a, b) => a + b)) >> 1 : 2;
  codes.forEach((code, i) => {
    const width = widths[i];
    if (code !== 32)
      paint(left, 2, width - 1, height - 4, (x, y) => (noise(seed, code, x, y) % 3 ? 0 : 0xffffff));
    const shape = { bar: [0, 1, height], block: [0, width, height], underline: [height - 2, width, 2] }[
      caret
    ];
    if (shape && i === at) paint(left, ...shape, () => shade);
    left += width;
  });
  return picture;
}

/** Shows each state at its `ms`, and returns those after the first that count as activity. */
function activeOf(font, [first, ...states]) {
  const periodic = new PeriodicChanges();
  let picture = render(font, first);
  return states.filter((state) => {
    const next = render(font, state);
    const patch = { ...SCREEN, bytes: bufferOf(next.pixels), stride: 4 * SCREEN.width };
    const spots = findSpots({ picture, origin: SCREEN }, patch, []);
    picture = next;
    return !spots || periodic.hasActivity(spots, state.ms, CAPTURE_GAP_MS);
  });
}

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const lags = (count) => fc.array(fc.nat(CAPTURE_GAP_MS + 40), { minLength: count, maxLength: count });
const rests = fc.tuple(fc.integer({ min: 250, max: 1000 }), fc.integer({ min: 250, max: 1000 }));
const clockText = (seconds) => new Date(1000 * seconds).toISOString().slice(11, 19);
const FONT = { height: 16, isProportional: false, seed: 1 };

test('of a blinking caret, only the first change counts, or of an underline the first five', () => {
  check(
    fc.property(fonts, carets, rests, fc.nat(5), lags(10), (font, caret, [onMs, offMs], at, lag) => {
      const states = times(10, (i) => ({
        ms: (i >> 1) * (onMs + offMs) + (i % 2) * onMs + lag[i],
        ...{ text: 'hello', at, caret: i % 2 ? undefined : caret },
      }));
      expect(activeOf(font, states)).toEqual(states.slice(1, caret === 'underline' ? 6 : 2));
    }),
  );
});

test('a caret that fades is ignored after one cycle, whatever shades are caught', () => {
  check(
    fc.property(fonts, fc.nat(), (font, seed) => {
      const states = times(24, (i) => {
        const level = i % 6 === 0 ? 255 : i % 6 === 3 ? 0 : 1 + (noise(seed, i) % 254);
        return { ms: 200 * i, text: 'hello', caret: 'bar', shade: 0x010101 * level };
      });
      expect(activeOf(font, states).at(-1).ms).toBeLessThan(1200);
    }),
  );
});

test('a clock of seconds or minutes is ignored after a few ticks, in any font and alignment', () => {
  const clocks = fc.record({
    start: fc.nat(86_400),
    stepSeconds: fc.constantFrom(1, 60),
    isCentred: fc.boolean(),
  });
  check(
    fc.property(fonts, clocks, lags(16), (font, { start, stepSeconds, isCentred }, lag) => {
      const states = times(16, (i) => ({
        ms: 1000 * stepSeconds * i + lag[i],
        text: `Wed ${clockText(start + stepSeconds * i).slice(0, stepSeconds === 1 ? 8 : 5)} UTC`,
        isCentred,
      }));
      const active = activeOf(font, states);
      expect(active.slice(0, 2)).toEqual(states.slice(1, 3));
      // Digits that happen to grow wider in turn look like typing for a tick.
      expect(active.length).toBeLessThanOrEqual(font.isProportional ? 5 : 2);
    }),
  );
});

test('a late tick counts once, and digits that change at another pace always count', () => {
  const states = times(12, (i) => ({ ms: 1000 * i + (i === 6 ? 400 : 0), text: clockText(i) }));
  expect(activeOf(FONT, states)).toEqual([states[1], states[2], states[6]]);
  for (const periodMs of [100, 250, 500, 750, 1400, 2000, 5000])
    expect(
      activeOf(
        FONT,
        times(20, (i) => ({ ms: periodMs * i, text: clockText(i) })),
      ),
    ).toHaveLength(19);
});

test('steady typing or deleting counts at any pace, at the end of a line or within it', () => {
  const typing = fc.record({
    caret: fc.option(carets, { nil: undefined }),
    periodMs: fc.oneof(fc.constantFrom(1000, 60_000), fc.integer({ min: 50, max: 1500 })),
    typed: fc.stringMatching(/^[a-z]{8}$/),
    rest: fc.constantFrom('', '0123456'),
    isDeleting: fc.boolean(),
  });
  check(
    fc.property(fonts, typing, (font, { caret, periodMs, typed, rest, isDeleting }) => {
      const states = times(9, (i) => {
        const at = isDeleting ? 8 - i : i;
        return { ms: periodMs * i, text: typed.slice(0, at) + rest, at, caret };
      });
      expect(activeOf(font, states)).toEqual(states.slice(1));
    }),
  );
});

test('a character, a space or a Backspace at a blinking caret counts, at any moment of the blink', () => {
  const key = fc.record({
    name: fc.constantFrom('a', 'a', 'b', ' ', 'Backspace', 'Backspace'),
    afterMs: fc.oneof(fc.constantFrom(500, 1000), fc.integer({ min: 50, max: 3000 })),
  });
  check(
    fc.property(
      fonts,
      carets,
      rests,
      fc.array(key, { minLength: 1, maxLength: 6 }),
      (font, caret, blinkMs, keys) => {
        // A block or an underline belongs to a grid of cells.
        fc.pre(caret === 'bar' || !font.isProportional);
        const states = [{ ms: 0, text: 'abcdef', caret }];
        const typed = keys.map(({ name, afterMs }, number) => {
          const { ms: lastMs, text } = states.at(-1);
          const keyMs = lastMs + afterMs + (number === 0 ? 3000 : 0);
          for (let i = 0, ms = lastMs; (ms += blinkMs[i % 2]) < keyMs; i++)
            states.push({ ms, text, caret: i % 2 ? caret : undefined });
          states.push({ ms: keyMs, text: name === 'Backspace' ? text.slice(0, -1) : text + name, caret });
          return states.at(-1);
        });
        expect(activeOf(font, states)).toEqual(expect.arrayContaining(typed));
      },
    ),
  );
});
