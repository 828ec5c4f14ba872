import fc from 'fast-check';
import { expect, test } from 'vitest';
import { chapterTitle } from '../../src/pipeline/session/recording.js';

test('any text becomes one line of whole characters that fits a mark', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary', maxLength: 200, size: 'max' }), (text) => {
      const title = chapterTitle(text);
      expect(Buffer.byteLength(title)).toBeLessThanOrEqual(255);
      expect(title).not.toMatch(text.includes('\ufffd') ? /\p{Cc}/u : /[\p{Cc}\ufffd]/u);
    }),
  );
  expect(['a\n\x1b[2Jb ', '$(x); "é"', 'я'.repeat(200)].map(chapterTitle)).toEqual([
    'a [2Jb',
    '$(x); "é"',
    `${'я'.repeat(126)}…`,
  ]);
});
