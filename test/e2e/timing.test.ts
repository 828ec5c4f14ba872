import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import {
  clockFrames,
  colourError,
  largest,
  timingErrorsMs,
  toneOffsets,
  withoutRepeats,
} from '../support/measure.js';
import { decodeAll, probe, sound } from '../support/media.js';
import { chunksOf, findAll } from '../support/riff.js';

test.each(['turbojpeg', 'sharp'])(
  '10 s lasts 10 s, with true times, colours and sound (%s)',
  async (library) => {
    const desktop = await (await new Desktop().withScreen()).withSound();
    const [clock] = await Promise.all([desktop.scene('clock'), desktop.scene('tone', 'speakers')]);
    const result = await desktop.record('--duration', '10s', '--audio', 'system', '--jpeg-library', library);

    const { seconds, video, audio } = probe(result.path);
    expect(seconds).toBe(10);
    expect(video).toMatchObject({
      codec_name: 'mjpeg',
      pix_fmt: 'yuvj420p',
      r_frame_rate: '30/1',
      nb_frames: '300',
    });
    expect(audio).toMatchObject({ codec_name: 'pcm_s16le', sample_rate: '48000', channels: 2 });
    expect(sound(result.path)).toHaveLength(480_000);

    const shown = clockFrames(result.path);
    expect(shown.length).toBeGreaterThan(270);
    expect(largest(timingErrorsMs(shown, clock, Date.parse(result.startedAt)))).toBeLessThanOrEqual(
      1000 / 30,
    );
    expect(
      largest(shown.map(({ colours }) => colourError(colours.flat(), [255, 0, 0, 0, 255, 0, 0, 0, 255]))),
    ).toBeLessThanOrEqual(6);

    const offsets = toneOffsets(result.path);
    expect(offsets.length).toBeGreaterThanOrEqual(8);
    expect(largest(offsets.map(({ offsetMs }) => offsetMs))).toBeLessThan(20);

    const [movi] = findAll(chunksOf(readFileSync(result.path)), 'movi');
    expect(movi.children.map(({ id }) => id).join('')).toBe('00dc01wb'.repeat(300));
  },
);

test('an fps out of reach gives the right length, true times, and a count of the drops', async () => {
  const desktop = await (await new Desktop().withScreen('2560x1440x24')).withSound();
  await desktop.scene('churn');
  const clock = await desktop.scene('clock');
  const result = await desktop.record('--duration', '2s', '--fps', 240, '--jpeg-library', 'sharp');

  expect(probe(result.path).seconds).toBe(2);
  expect(sound(result.path)).toHaveLength(96_000);
  expect(result.frames.total).toBe(480);
  expect(result.frames.dropped).toBeGreaterThan(100);
  expect(result.frames.dropped).toBeLessThanOrEqual(result.frames.repeated);
  expect(result.stderr).toContain(`Dropped ${result.frames.dropped} frames`);
  const shown = withoutRepeats(clockFrames(result.path));
  expect(largest(timingErrorsMs(shown, clock, Date.parse(result.startedAt)))).toBeLessThan(100);
  decodeAll(result.path);
});

test('29.97 fps is the NTSC rate, and --max-fps sets the rate of the file', async () => {
  const desktop = new Desktop();
  const ntsc = await desktop.record('--source', 'demo', '--duration', 1, '--fps', '29.97');
  expect(probe(ntsc.path).video.r_frame_rate).toBe('30000/1001');
  const sparse = await desktop.record('--source', 'demo', '--duration', 2, '--fps', 5, '--max-fps', 50);
  expect(probe(sparse.path).video).toMatchObject({ avg_frame_rate: '50/1', nb_frames: '100' });
  expect(sparse.frames.captured + sparse.frames.dropped).toBe(10);
});
