import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import { clockFrames, largest, timingError, timingErrorsMs, worstClick } from '../support/measure.js';
import { decodeAll, sound } from '../support/media.js';

test.each([
  ['size', ['--max-file-size', '300kB', '--codec', 'mjpeg']],
  ['duration', ['--max-file-duration', '0.7s']],
])('rollover by %s loses and doubles nothing at the seams', async (kind, limit) => {
  const desktop = await (await new Desktop().withScreen()).withSound();
  const [clock] = await Promise.all([desktop.scene('clock'), desktop.scene('tone', 'room', 437, 'steady')]);
  const { files, startedAt } = await desktop.record(
    '-o',
    'demo.avi',
    '--audio',
    'mic',
    '--duration',
    3,
    ...limit,
  );

  expect(files.slice(0, 3).map(({ path }) => basename(path))).toEqual([
    'demo.avi',
    'demo-002.avi',
    'demo-003.avi',
  ]);
  let slots = 0;
  const joined = [];
  for (const { path, sizeBytes, frames } of files) {
    decodeAll(path);
    expect(statSync(path).size).toBe(sizeBytes);
    if (kind === 'size') expect(sizeBytes).toBeLessThanOrEqual(300e3);
    else expect(frames).toBeLessThanOrEqual(21);
    const shown = clockFrames(path);
    expect([shown[0].slot, shown[0].keyframe, shown.at(-1).slot]).toEqual([0, true, frames - 1]);
    // A part's first and last frames may repeat a picture from a slot that was dropped.
    expect(
      timingError(timingErrorsMs(shown.slice(1, -1), clock, Date.parse(startedAt) + (slots * 1000) / 30)),
    ).toBeLessThanOrEqual(1000 / 30);
    expect(sound(path)).toHaveLength(frames * 1600);
    slots += frames;
    joined.push(...sound(path));
    // One sample more or less at the seam would measure 0.02.
    const seam = joined.length - frames * 1600;
    if (seam > 0) expect(worstClick(joined.slice(seam - 8, seam + 8), 437, 48000)).toBeLessThan(0.002);
  }
  expect(slots).toBe(90);
  expect(largest(joined)).toBeGreaterThan(0.35);
});
