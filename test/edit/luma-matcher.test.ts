import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CELL, LumaMatcher } from '../../dist/formats/codecs/simd/luma-matcher.js';

const SIZE = { width: 45, height: 11 };
const TOLERANCE = 20;
const [DIFFERS, MATCHES, UNKNOWN] = [0, 1, 2];
const between = (min, max) => fc.integer({ min, max });
/** Most are within the tolerance of one another. */
const levels = (length) =>
  fc.array(fc.constantFrom(100, 100, 100, 110, 110, 120, 121), { minLength: length, maxLength: length });

test('a cell matches if all of its pixels that are in the picture do, wherever the template lies', () => {
  const box = fc.record({ width: between(1, 40), height: between(1, 7) });
  const corner = fc.record({ x: between(-42, 47), y: between(-8, 12) });
  const property = fc.property(box, corner, levels(45 * 11), levels(40 * 7), (box, at, luma, template) => {
    const matcher = new LumaMatcher(SIZE, box);
    matcher.luma.set(luma);
    matcher.template.set(template.slice(0, box.width * box.height));
    matcher.compareAt(at, TOLERANCE);
    const expected = Array(matcher.cells.length).fill(UNKNOWN);
    for (let y = Math.max(0, -at.y); y < Math.min(box.height, SIZE.height - at.y); y++)
      for (let x = Math.max(0, -at.x); x < Math.min(box.width, SIZE.width - at.x); x++) {
        const cell = Math.floor(y / CELL.height) * matcher.columns + Math.floor(x / CELL.width);
        const difference = luma[(at.y + y) * SIZE.width + at.x + x] - template[y * box.width + x];
        expected[cell] = expected[cell] === DIFFERS || Math.abs(difference) > TOLERANCE ? DIFFERS : MATCHES;
      }
    expect([...matcher.cells]).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
