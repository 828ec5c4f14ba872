import fc from 'fast-check';
import { expect, test } from 'vitest';
import { gifFps } from '../../src/pipeline/tools/export/recipe.js';
import { concessions, firstThatFits, smallerRecipes } from '../../src/pipeline/tools/export/size-limit.js';

const side = fc.integer({ min: 1, max: 4000 });
const recipe = fc
  .record({
    kind: fc.constantFrom('.gif', '.mp4', '.webm'),
    to: fc.integer({ min: 1, max: 600 }),
    hasSound: fc.boolean(),
    fps: fc.integer({ min: 1, max: 120 }),
    quality: fc.integer({ min: 1, max: 100 }),
    size: fc.record({ width: side, height: side }),
  })
  .map(({ kind, to, hasSound, fps, quality, size }) => ({
    ...{ kind, lengthMs: 1000 * to, soundTracks: Number(hasSound) },
    soundKbps: hasSound ? 128 : undefined,
    video: { fps: kind === '.gif' ? gifFps(fps) : fps, quality, size },
  }));

test('each recipe gives up something and takes nothing back, and scale goes after rate and quality', () => {
  const measures = ({ video, soundKbps = 1 }) => [
    video.fps,
    video.quality,
    video.size.width,
    video.size.height,
    soundKbps,
  ];
  fc.assert(
    fc.property(recipe, fc.integer({ min: 1e3, max: 1e8 }), (asked, maxBytes) => {
      const [first, ...smaller] = smallerRecipes(asked, maxBytes);
      expect(first).toBe(asked);
      smaller.forEach((each, i) => {
        const before = smaller[i - 1] ?? asked;
        expect(concessions(before, each)).not.toEqual([]);
        expect(measures(each).filter((value, at) => !(value > 0 && value <= measures(before)[at]))).toEqual(
          [],
        );
        const { fps, quality, size } = each.video;
        if (size.width < asked.video.size.width) expect([fps <= 10, quality <= 30]).toEqual([true, true]);
        if (each.kind === '.gif') expect(gifFps(fps)).toBe(fps);
      });
    }),
  );
});

async function search(verdicts) {
  const tried = [];
  const found = await firstThatFits([...verdicts.keys()], async (i) => (tried.push(i), verdicts[i]));
  expect(tried.length).toBeLessThanOrEqual(1 + Math.ceil(Math.log2(verdicts.length)));
  return { found, tried };
}

test('where sizes fall, the search finds the first that fits', async () => {
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 1, max: 20 }), fc.nat(20), async (count, first) => {
      const { found } = await search(Array.from({ length: count }, (_, i) => i >= first));
      expect(found).toBe(first < count ? first : undefined);
    }),
  );
});

test('whatever the sizes, the result is the last attempt that fitted, and it gives up only after the smallest', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(fc.boolean(), { minLength: 1, maxLength: 20 }), async (verdicts) => {
      const { found, tried } = await search(verdicts);
      expect(found).toBe(tried.findLast((i) => verdicts[i]));
      if (found === undefined) expect(tried).toContain(verdicts.length - 1);
    }),
  );
});
