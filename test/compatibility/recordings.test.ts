// Recordings as release 0.1.0 wrote them. ffmpeg says what is in them.
import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { FormatError, FrameReader, memorySource, openMovie } from '../../dist/formats/index.js';
import { Desktop } from '../support/desktop.js';
import { atLeast, colourError, meanError } from '../support/measure.js';
import { frames, image, packets, probe, sound } from '../support/media.js';
import { fixture } from './released.js';

const LOSSY = ['mjpeg', 'h264'];
const SOUND = { type: 'audio', name: null, codec: 'pcm', sampleRate: 8000, channels: 1, sampleBits: 16 };

const movie = (name, codec, more) => ({
  name,
  codec,
  depth: 24,
  height: 27,
  seconds: 1.2,
  slots: 12,
  index: 'idx1',
  ...more,
});
const MOVIES = [
  ...['mjpeg', 'tscc', 'png', 'raw'].map((codec) => movie(`${codec}.avi`, codec)),
  movie('rle.avi', 'rle', { depth: 8 }),
  movie('h264.avi', 'h264', { height: 28 }),
  movie('mjpeg.mov', 'mjpeg', { index: 'header', slots: 7 }),
  movie('png.mov', 'png', { index: 'header', slots: 7 }),
  movie('cut-off.avi', 'mjpeg', { index: 'scan', seconds: 1.5, slots: 15 }),
];
const OTHER_DEPTHS = [
  movie('tscc-16.avi', 'tscc'),
  movie('tscc-8.avi', 'tscc'),
  movie('raw-8.avi', 'raw'),
  movie('raw-4.avi', 'raw'),
];

const decoded = new Map();

/** Each file is decoded once. */
function reference(name) {
  if (!decoded.has(name))
    decoded.set(name, { pictures: atLeast(7, frames(fixture(name))), samples: sound(fixture(name)) });
  return decoded.get(name);
}

const tracksOf = (path) => openMovie(memorySource(readFileSync(path))).tracks;
const samplesOf = (track) => [...track].map(({ number }) => Buffer.from(track.read(number)));
const rgbOf = ({ pixels }) =>
  Array.from({ length: (pixels.length * 3) / 4 }, (_, i) => pixels[4 * Math.floor(i / 3) + 2 - (i % 3)]);

/**
 * Decoders differ in how they enlarge colour, and these pictures are all edges. So a lossy picture is held to its mean
 * error, and to the brightness of each pixel above the colour bars, where the demo moves.
 * A neighbouring frame is off by 70 or more.
 */
function expectPicture(rgb, expected, { isLossy }) {
  expect(meanError(rgb, expected)).toBeLessThanOrEqual(isLossy ? 15 : 0);
  const brightness = (bytes) =>
    Array.from(
      { length: 48 * 21 },
      (_, i) => 0.25 * bytes[3 * i] + 0.65 * bytes[3 * i + 1] + 0.1 * bytes[3 * i + 2],
    );
  expect(colourError(brightness(rgb), brightness(expected))).toBeLessThan(30);
}

function pcmOf(track) {
  const bytes = Buffer.concat(samplesOf(track));
  return Array.from({ length: bytes.length / 2 }, (_, i) => bytes.readInt16LE(2 * i) / 32768);
}

test.each([...MOVIES, ...OTHER_DEPTHS])(
  'the library reads every frame and sample of $name',
  async ({ name, codec }) => {
    const { pictures, samples } = reference(name);
    const [video, audio] = tracksOf(fixture(name));
    const real = [...video].filter(({ size }) => size > 0);
    const hashOf = (number) => `MD5:${createHash('md5').update(video.read(number)).digest('hex')}`;
    expect(real.map(({ number, timeMs }) => [hashOf(number), Math.round(timeMs)])).toEqual(
      pictures.map(({ hash, ms }) => [hash, Math.round(ms)]),
    );
    expect(meanError(pcmOf(audio), samples)).toBe(0);

    let reader;
    try {
      reader = new FrameReader(video);
      await reader.frame(0);
    } catch (error) {
      // The release had no H.264 decoder. One that is added must agree with ffmpeg.
      if (codec === 'h264' && error instanceof FormatError) return;
      throw error;
    }
    for (const [i, { number }] of real.entries())
      expectPicture(rgbOf(await reader.frame(number)), pictures[i].rgb, { isLossy: LOSSY.includes(codec) });
  },
);

test.each(MOVIES)(
  'info, frame, export and repair take $name',
  async ({ name, codec, depth, height, seconds, slots, index }) => {
    const desktop = new Desktop();
    const path = fixture(name);
    const container = name.slice(-3);
    const { pictures, samples } = reference(name);

    const counts = {
      total: slots,
      real: pictures.length,
      repeated: slots - pictures.length,
      keyframes: expect.any(Number),
    };
    expect(await desktop.json('info', path)).toMatchObject({
      path,
      container,
      index,
      sizeBytes: statSync(path).size,
      durationSeconds: seconds,
      needsRepair: index === 'scan',
      tracks: [
        {
          type: 'video',
          name: null,
          durationSeconds: seconds,
          codec,
          width: 48,
          height,
          depth,
          // In these QuickTime files a still stretch is one long frame, and the rate is the average.
          fps: expect.closeTo(slots / seconds, 5),
          frames: counts,
        },
        { ...SOUND, durationSeconds: seconds },
      ],
    });

    if (codec !== 'h264') {
      expect(await desktop.output('frame', path, '--at', 0.85, '-o', 'a.png')).toBe(
        `${desktop.path('a.png')}\n`,
      );
      expectPicture(image(desktop.path('a.png')).rgb, pictures.findLast(({ ms }) => ms <= 850).rgb, {
        isLossy: LOSSY.includes(codec),
      });
    }

    const mp4 = desktop.path('a.mp4');
    expect(await desktop.json('export', path, '-o', mp4, '--quality', 100)).toMatchObject({
      path: mp4,
      sizeBytes: statSync(mp4).size,
      durationSeconds: seconds,
    });
    expect(probe(mp4).seconds).toBeCloseTo(seconds, 0.6);
    expect(probe(mp4).audio.codec_name).toBe('aac');
    const exported = frames(mp4, pictures[0]);
    expect(exported).toHaveLength(Math.round(10 * seconds));
    for (const { ms, rgb } of pictures)
      expectPicture(exported[Math.round(ms / 100)].rgb, rgb, { isLossy: true });

    if (container !== 'avi') return;
    const repaired = desktop.path('a.avi');
    expect(await desktop.json('repair', path, '-o', repaired)).toMatchObject({
      path: repaired,
      sizeBytes: statSync(repaired).size,
      frames: slots,
      lostBytes: 0,
      durationSeconds: seconds,
    });
    expect(openMovie(memorySource(readFileSync(repaired))).needsRepair).toBe(false);
    expect(packets(repaired).map(({ slot, hash }) => [slot, hash])).toEqual(
      pictures.map(({ slot, hash }) => [slot, hash]),
    );
    expect(meanError(pcmOf(tracksOf(repaired)[1]), samples)).toBe(0);
  },
);

test('the library, info and export take sound.wav', async () => {
  const desktop = new Desktop();
  const path = fixture('sound.wav');
  const samples = sound(path);
  expect(meanError(pcmOf(tracksOf(path)[0]), samples)).toBe(0);
  expect(await desktop.json('info', path)).toMatchObject({
    container: 'wav',
    index: 'header',
    durationSeconds: 1.2,
    needsRepair: false,
    tracks: [SOUND],
  });
  await desktop.output('export', path, '-o', 'a.wav');
  expect(meanError(sound(desktop.path('a.wav')), samples)).toBe(0);
});

test.each(['avi', 'mov', 'mp4'])(
  'the %s parts of 5ccb754 are joined by their id, with every picture',
  async (format) => {
    const desktop = new Desktop();
    const parts = ['', '-002'].map((number) => fixture(`5ccb754/parts${number}.${format}`));
    const { path, durationSeconds } = await desktop.json('export', parts[0], '-o', 'a.mp4');
    const [recorded, exported] = [parts.flatMap((part) => frames(part)), frames(path)];
    expect([durationSeconds, exported.length, recorded.length]).toEqual([1.2, 12, 12]);
    for (const [i, { rgb }] of exported.entries()) expect(meanError(rgb, recorded[i].rgb)).toBeLessThan(4);
  },
);

test('a mark of 5ccb754 is read, and our decoder gives its H.264 as ffmpeg does', async () => {
  const desktop = new Desktop();
  const path = fixture('5ccb754/marked.mp4');
  expect((await desktop.json('info', path)).marks.at(-1)).toMatchObject({ title: 'Log in' });
  await desktop.output('frame', fixture('5ccb754/parts.mp4'), '--at', 0.55, '-o', 'a.png');
  expect(
    meanError(image(desktop.path('a.png')).rgb, frames(fixture('5ccb754/parts.mp4'))[5].rgb),
  ).toBeLessThan(1.5);
});
