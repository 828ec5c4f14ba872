import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import { clockFrames, timingError, toneOffsets, withoutRepeats } from '../support/measure.js';
import { probe, recordFor } from '../support/media.js';
import { Terminal } from '../support/terminal.js';

const OUT = ['-o', 'out/a.avi'];

test('r, space and the fps keys make one file with the tone on the flash', async () => {
  const desktop = await (await new Desktop().withScreen()).withSound();
  await Promise.all([desktop.scene('clock'), desktop.scene('tone', 'speakers')]);
  const terminal = await Terminal.open(desktop, [...OUT, '--audio', 'system']);
  const path = desktop.path('out/a.avi');
  await terminal.shows(/L ■+.* -8 dB[^]*R ■+.* -8 dB/);
  terminal.press('v');
  await terminal.shows(/drift +-?\d+ ms[^]*640x480\+0\+0/);

  terminal.press('r');
  await terminal.shows(
    /RECORDING {2}00:(0[2-9]|[1-5]\d)[^]*Size [\d.]+ [kM]B, [\d.]+ MB\/min.*left, [^]*a\.avi[^]*real +(29|30)\.\d[^]*part +1/,
  );
  terminal.press('Space');
  await terminal.shows('PAUSED');
  terminal.press('Space', '+');
  await terminal.shows(/RECORDING[^]*60 fps/);
  await recordFor(path, 2.2);
  terminal.press('-', '-', '-');
  await terminal.shows('15 fps');
  await recordFor(path, 2.5);
  terminal.press('r', 'v');
  await terminal.shows(/READY[^]*▸ a\.avi[^]*Saved ~\/out\/a\.avi/);

  expect(readdirSync(desktop.path('out'))).toEqual(['a.avi']);
  expect(probe(path).video.codec_name).toBe('h264');
  const slots = withoutRepeats(clockFrames(path)).map(({ slot }) => slot);
  const gaps = slots
    .slice(1)
    .map((slot, i) => slot - slots[i])
    .join('');
  expect(gaps).toMatch(/2{10}.*1{10}.*4{10}/);
  const offsets = toneOffsets(path);
  expect(offsets.length).toBeGreaterThanOrEqual(5);
  expect(timingError(offsets.map(({ offsetMs }) => offsetMs))).toBeLessThan(20);
});
