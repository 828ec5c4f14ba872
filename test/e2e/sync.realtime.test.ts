import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import {
  clockFrames,
  colourError,
  largest,
  timingError,
  timingErrorsMs,
  toneOffsets,
} from '../support/measure.js';
import { probe, sound } from '../support/media.js';
import { chunksOf, findAll } from '../support/riff.js';

test.each(['turbojpeg', 'sharp'])(
  '5 s lasts 5 s, with true times, colours and sound (%s)',
  async (library) => {
    const desktop = await (await new Desktop().withScreen()).withSound();
    const [clock] = await Promise.all([desktop.scene('clock'), desktop.scene('tone', 'speakers')]);
    const result = await desktop.record(
      '--duration',
      '5s',
      '--audio',
      'system',
      '--codec',
      'mjpeg',
      '--jpeg-library',
      library,
    );

    const { seconds, video, audio } = probe(result.path);
    expect(seconds).toBe(5);
    expect(video).toMatchObject({
      codec_name: 'mjpeg',
      pix_fmt: 'yuvj420p',
      r_frame_rate: '30/1',
      nb_frames: '150',
    });
    expect(audio).toMatchObject({ codec_name: 'pcm_s16le', sample_rate: '48000', channels: 2 });
    expect(sound(result.path)).toHaveLength(240_000);

    const shown = clockFrames(result.path);
    expect(shown.length).toBeGreaterThan(135);
    expect(timingError(timingErrorsMs(shown, clock, Date.parse(result.startedAt)))).toBeLessThanOrEqual(
      1000 / 30,
    );
    expect(
      largest(shown.map(({ colours }) => colourError(colours.flat(), [255, 0, 0, 0, 255, 0, 0, 0, 255]))),
    ).toBeLessThanOrEqual(6);

    const offsets = toneOffsets(result.path);
    expect(offsets.length).toBeGreaterThanOrEqual(4);
    expect(timingError(offsets.map(({ offsetMs }) => offsetMs))).toBeLessThan(20);

    const [movi] = findAll(chunksOf(readFileSync(result.path)), 'movi');
    expect(movi.children.map(({ id }) => id).join('')).toBe('00dc01wb'.repeat(150));
  },
);
