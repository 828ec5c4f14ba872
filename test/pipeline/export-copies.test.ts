import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FrameReader } from '../../dist/formats/frames.js';
import { exported, saved } from '../support/edits.js';
import { colourError } from '../support/measure.js';
import { ffmpeg } from '../support/media.js';
import {
  greyOf,
  KEYFRAME_EVERY,
  movieOf,
  recordAvi,
  recordMp4,
  RECORDING_ID,
  sampled,
  samplesOf,
  SIGNALS,
  signalToNoise,
  STEREO,
  topBoxes,
} from '../support/mp4.js';
import { scratch } from '../support/processes.js';

/** A frame from the wrong time is off by over 80. */
const GREY_TOLERANCE = 8;
const FADE_SAMPLES = 240;

async function remuxed(parts, from, to) {
  return readFileSync(
    await exported(
      parts.map(({ sink }) => saved(sink.bytes)),
      { from, to },
    ),
  );
}

/** Forty frames in three parts. */
function partsOf(record, options) {
  const parts = [];
  for (const [first, frames] of [
    [0, 10],
    [10, 20],
    [30, 10],
  ])
    parts.push(
      record({ first, frames, previous: parts.at(-1)?.muxer, recordingId: RECORDING_ID, ...options }),
    );
  return parts;
}

test('joined MP4 parts, and joined AVI parts, hold the very samples of a recording that never rolled over', async () => {
  for (const rate of [
    { num: 30, den: 1 },
    { num: 30000, den: 1001 },
    { num: 7, den: 1 },
  ]) {
    const options = { rate, audio: { ...STEREO, sampleRate: 22050 } };
    const whole = movieOf(recordMp4({ frames: 40, ...options }).sink.bytes).tracks.map(samplesOf);
    for (const record of [recordMp4, recordAvi]) {
      const bytes = await remuxed(partsOf(record, options));
      expect(topBoxes(bytes)).toEqual(['ftyp', 'moov', 'free', 'mdat']);
      expect(movieOf(bytes).tracks.map(samplesOf)).toEqual(whole);
    }
  }
});

test('a cut starts on its frame, and copies all from the next keyframe on', async () => {
  const parts = partsOf(recordAvi, { audio: null });
  const whole = samplesOf(movieOf(await remuxed(parts)).tracks[0]);
  await fc.assert(
    fc.asyncProperty(fc.nat(39), fc.integer({ min: 1, max: 45 }), async (first, count) => {
      const [video] = movieOf(
        await remuxed(parts, (first * 1000) / 30, ((first + count) * 1000) / 30),
      ).tracks;
      const [end, copiedFrom] = [
        Math.min(40, first + count),
        Math.ceil(first / KEYFRAME_EVERY) * KEYFRAME_EVERY,
      ];
      expect([video.length, video.sample(0).keyframe]).toEqual([end - first, true]);
      expect(samplesOf(video).slice(copiedFrom - first)).toEqual(whole.slice(copiedFrom, end));
      const reader = new FrameReader(video);
      for (let n = first; n < end; n++)
        expect(Math.abs((await reader.frame(n - first)).pixels[1] - greyOf(n))).toBeLessThan(GREY_TOLERANCE);
    }),
    { numRuns: 25 },
  );
});

test.each([
  ['AVI', recordAvi, 3],
  ['MP4', recordMp4, 9],
])(
  'ffmpeg finds the sound and the frames of a cut through %s parts in their places',
  async (_, record, first) => {
    const path = join(scratch(), 'a.mp4');
    writeFileSync(path, await remuxed(partsOf(record), (first * 1000) / 30, 1200));
    const sound = new Float32Array(
      new Uint8Array(ffmpeg(['-xerror', '-i', path, '-f', 'f32le', '-'])).buffer,
    );
    const original = sampled(
      SIGNALS.chord,
      48000,
      1600 * first + FADE_SAMPLES,
      1600 * (36 - first) - 2 * FADE_SAMPLES,
    );
    expect(
      signalToNoise(original, sound.filter((_, i) => i % 2 === 0).subarray(FADE_SAMPLES)),
    ).toBeGreaterThan(25);
    const grey = ffmpeg([
      '-xerror',
      '-i',
      path,
      '-vf',
      'crop=2:2:0:0,scale=1:1',
      '-pix_fmt',
      'rgb24',
      '-f',
      'rawvideo',
      '-',
    ]);
    const wanted = Array.from({ length: 36 - first }, (_, i) => greyOf(first + i));
    expect(
      colourError(
        grey.filter((_, i) => i % 3 === 1),
        wanted,
      ),
    ).toBeLessThan(GREY_TOLERANCE);
  },
);
