import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EDIT_KEYS, textsOf } from '../../src/pipeline/edit/description.js';
import { parseEditFile } from '../../src/pipeline/edit/edit-file.js';
import { outputFrames } from '../../src/pipeline/edit/output-frames.js';
import { planSound } from '../../src/pipeline/edit/sound-spans.js';
import { lengthOf, movedChapters, outputMsOf, segmentsOf } from '../../src/pipeline/edit/time-map.js';
import { FrameTimes } from '../../src/pipeline/files/frame-times.js';

const LENGTH_MS = 60_060;
const stretch = fc
  .tuple(fc.nat(LENGTH_MS - 1), fc.integer({ min: 1, max: 4000 }))
  .map(([from, length]) => ({ from, to: Math.min(LENGTH_MS, from + length) }));
const speed = fc
  .tuple(stretch, fc.constantFrom(0.25, 0.5, 1.5, 2, 10))
  .map(([ends, factor]) => ({ ...ends, factor }));
const edits = fc.record({
  cut: fc.array(stretch, { maxLength: 12 }),
  speed: fc.array(speed, { maxLength: 4 }),
});
const rates = fc.constantFrom(30_000 / 1001, 50, 100 / 3);

test('no frame that shows in a cut is left, every other is unless it is sped up, and the order is kept', () => {
  fc.assert(
    fc.property(edits, rates, (edit, fps) => {
      const times = new FrameTimes(fps, LENGTH_MS);
      const shown = [...outputFrames(segmentsOf(edit, times), times).sourceFrames];
      const touches =
        (frame, slackMs) =>
        ({ from, to }) =>
          times.startOf(frame) < to - slackMs && times.startOf(frame + 1) > from + slackMs;
      expect(shown).toEqual(shown.toSorted((a, b) => a - b));
      expect(shown.filter((frame) => edit.cut.some(touches(frame, 1)))).toEqual([]);
      const [all, present] = [[...Array(times.count).keys()], new Set(shown)];
      const lost = all.filter(
        (frame) => !present.has(frame) && ![...edit.cut, ...edit.speed].some(touches(frame, -1)),
      );
      expect(lost).toEqual([]);
    }),
  );
});

test('sound stays within 13 ms of the picture after any edits, even where it moves to fit its packets', () => {
  fc.assert(
    fc.property(edits, rates, fc.integer({ min: 1024, max: 2600 }), (edit, fps, skip) => {
      const segments = segmentsOf(edit, new FrameTimes(fps, LENGTH_MS));
      const layout = {
        sampleRate: 48_000,
        starts: [0, 1_000_000, 48 * LENGTH_MS],
        skips: [1024, skip],
        isLaterPart: [false, true],
      };
      const { spans } = planSound(segments, [], layout);
      expect(spans.map(({ start }) => start)).toEqual([0, ...spans.slice(0, -1).map(({ end }) => end)]);
      expect(spans.at(-1).end).toBe(Math.round(48 * lengthOf(segments)));
      for (const { start, end, source, speed } of spans.filter(({ start, end }) => end - start > 1200)) {
        const middle = (start + end) / 2;
        expect(
          Math.abs(outputMsOf(segments, (source + (middle - start) * speed) / 48) - middle / 48),
        ).toBeLessThan(13);
      }
    }),
  );
});

test('chapters move with the edit, and one that was marked in a cut goes with it', () => {
  const times = new FrameTimes(30, 20_000);
  const chapters = [1, 4, 6, 12, 19].map((seconds) => ({ startMs: 1000 * seconds, title: `at ${seconds}` }));
  const edit = {
    from: 2000,
    to: 18_000,
    cut: [{ from: 5000, to: 8000 }],
    speed: [{ from: 10_000, to: 14_000, factor: 2 }],
  };
  expect(movedChapters(chapters, edit, times, segmentsOf(edit, times))).toEqual([
    { startMs: 0, title: 'at 1' },
    { startMs: 2000, title: 'at 4' },
    { startMs: 6000, title: 'at 12' },
  ]);
});

test('an edit that is written as text reads back the same', () => {
  const box = fc.record({
    x: fc.nat(999),
    y: fc.nat(999),
    width: fc.integer({ min: 1, max: 999 }),
    height: fc.constant(9),
  });
  const timedBox = fc.tuple(box, fc.oneof(stretch, fc.constant({}))).map(([box, ends]) => ({ box, ...ends }));
  const some = (item) => fc.array(item, { minLength: 1, maxLength: 3 });
  const fields = {
    ...{ from: fc.nat(1e7), cut: some(stretch), speed: some(speed), crop: box, mask: some(timedBox) },
    ...{
      redact: some(fc.record({ box, at: fc.nat(1e7) })),
      zoom: some(fc.oneof(timedBox, fc.constant('auto'))),
    },
    mute: some(fc.oneof(stretch, fc.constant({}), fc.record({ from: fc.nat(999) }))),
  };
  fc.assert(
    fc.property(fc.record(fields, { requiredKeys: [] }), (edit) => {
      const text = JSON.stringify(Object.fromEntries(EDIT_KEYS.map((key) => [key, textsOf(edit, key)])));
      expect(parseEditFile(text, 'a')).toEqual(edit);
    }),
  );
});

test.each([
  ['{ "masks": ["9x9+0+0"] }', 'line 1, column 3: An edit has no "masks". The nearest is "mask".'],
  ['{ "cut": ["1-2"]\n "mask": "9x9" }', 'line 2, column 2: comma expected.'],
  ['{ "cut": ["3-2"] }', 'cut cannot be "3-2". It must end after it starts.'],
  ['{ "crop": ["9x9", "8x8"] }', 'crop takes one value'],
  ['{ "version": 2 }', 'reads format version 1 only'],
  ['', 'it is empty'],
])('the edit file %j is refused', (text, cause) => {
  expect(() => parseEditFile(text, 'a.edit.json')).toThrow(cause);
});
