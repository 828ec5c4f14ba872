/* Whatever is drawn, other decoders and ours make exactly the encoder's reconstruction. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { maxFrameBytes } from '../../../dist/formats/codecs/h264/geometry.js';
import { setFrameNumber, skipPicture } from '../../../dist/formats/codecs/h264/repeats.js';
import { decodeOurselves, decodeWithFfmpeg, decodeWithOpenh264, md5 } from './decoders.js';
import { panning, PATTERNS, Screen, shifted, type Pattern } from './scenes.js';

const between = (min: number, max: number) => fc.integer({ min, max });
const edit = fc.record({
  kind: fc.constantFrom(
    ...([
      'move',
      'move',
      'move',
      'mark',
      'back',
      'back',
      'back',
      'pan',
      'pan',
      'page',
      'page',
      'page',
      ...Object.keys(PATTERNS),
    ] as const),
  ),
  rect: fc.record({
    x: between(-60, 120),
    y: between(-60, 90),
    width: between(1, 260),
    height: between(1, 200),
  }),
  seed: fc.nat(999),
  right: between(-20, 20),
  down: between(-20, 20),
});
const step = fc.record({
  edits: fc.array(edit, { maxLength: 3 }),
  quality: between(1, 100),
  keyframe: between(0, 15).map((roll) => roll === 7),
  isHurried: between(0, 4).map((roll) => roll === 3),
  slices: between(1, 4),
  repeats: fc.constantFrom(0, 0, 0, 1, 9),
});
const steps = fc.array(step, { minLength: 8, maxLength: 24 });
type Step = typeof step extends fc.Arbitrary<infer Value> ? Value : never;

/** Interleaves repeats and numbers the frames, as the recorder does. */
function record(width: number, height: number, script: Step[]) {
  const screen = new Screen(width, height).draw(PATTERNS.colouredText(0));
  const { encoder } = screen;
  const [frames, expected]: [Buffer[], string[]] = [[], []];
  const shown: Pattern[] = [];
  let number = 0;
  for (const { edits, slices, repeats, ...options } of script) {
    shown.push(screen.snapshot());
    for (const { kind, rect, seed, right, down } of edits) {
      if (kind === 'mark') encoder.markChanged(rect);
      else if (kind === 'move') screen.draw(shifted(screen.snapshot(), right, down), rect);
      else if (kind === 'back') screen.draw(shown[seed % shown.length]!, seed % 3 ? screen.whole : rect);
      else if (kind === 'page') screen.draw(shifted(PATTERNS.colouredTypeset(seed), right, down));
      else if (kind === 'pan')
        screen.draw(panning(shown.length, right, down), seed % 3 ? screen.whole : rect);
      else screen.draw(PATTERNS[kind as keyof typeof PATTERNS](seed), rect);
    }
    // The last slice first, because no slice may depend on another.
    const sliceCount = encoder.begin({ ...options, timeMs: 90 * frames.length }, slices);
    for (let index = sliceCount - 1; index >= 0; index--) encoder.encodeSlice(index);
    const frame = encoder.finish();
    if (frame.keyframe) number = 0;
    for (const bytes of [
      Buffer.from(frame.bytes),
      ...Array.from({ length: repeats }, () => skipPicture(screen.whole)),
    ]) {
      setFrameNumber(bytes, number++);
      frames.push(bytes);
      expected.push(md5(encoder.reconstruction()));
    }
  }
  return { screen, frames, expected };
}

/** A share of the suite's runs, because each starts a program. */
const runs = (share: number) => ({ numRuns: Math.ceil(share * fc.readConfigureGlobal().numRuns!) });

test('ffmpeg and our decoder agree with the encoder on any size, quality, damage and motion', () => {
  const recording = fc.noBias(fc.tuple(between(1, 200), between(1, 150), steps));
  fc.assert(
    // ffmpeg takes longer to start than to decode, so it gets several streams in a row.
    fc.property(fc.array(recording, { minLength: 10, maxLength: 10 }), (list) => {
      const recordings = list.map((args) => record(...args));
      expect(decodeWithFfmpeg(recordings.flatMap(({ frames }) => frames))).toEqual(
        recordings.flatMap(({ expected }) => expected),
      );
      for (const { screen, frames, expected } of recordings)
        expect(decodeOurselves(frames, screen.whole)).toEqual(expected);
    }),
    runs(0.04),
  );
});

test('openh264 agrees with the encoder', () => {
  fc.assert(
    fc.property(between(2, 25), between(16, 150), steps, (eighths, height, script) => {
      const { frames, expected } = record(8 * eighths, height, script);
      expect(decodeWithOpenh264(frames)).toEqual(expected);
    }),
    runs(0.1),
  );
});

test('the reconstruction follows the picture, however the damage falls', () => {
  fc.assert(
    fc.property(between(1, 200), between(1, 150), steps, (width, height, script) => {
      const { screen } = record(width, height, script);
      const fresh = new Screen(width, height).draw(screen.snapshot());
      fresh.encode();
      for (let i = 0; i < 15; i++) screen.encode({ quality: 100 });
      expect(Buffer.compare(screen.encoder.source(), fresh.encoder.source())).toBe(0);
      expect(screen.encoder.needsRefinement).toBe(false);
      expect(Math.min(screen.psnr().luma, screen.psnr().chroma)).toBeGreaterThan(44);
    }),
    runs(0.3),
  );
});

test.each([
  [2, 2],
  [1, 1],
  [17, 4319],
  [7679, 3],
  [7680, 4320],
])('a picture of %ix%i decodes exactly', (width, height) => {
  const screen = new Screen(width, height, { slices: 7 });
  const corner = { x: width - 300, y: height - 200, width: 300, height: 200 };
  const [frames, expected]: [Buffer[], string[]] = [[], []];
  for (const shift of [0, 3]) {
    frames.push(screen.draw(shifted(PATTERNS.colouredText(1), shift, shift), corner).encode());
    expected.push(md5(screen.encoder.reconstruction()));
  }
  frames.splice(1, 0, skipPicture(screen.whole, 1));
  expected.splice(1, 0, expected[0]!);
  setFrameNumber(frames[2]!, 2);
  expect(decodeWithFfmpeg(frames)).toEqual(expected);
  expect(decodeOurselves(frames, screen.whole)).toEqual(expected);
});

test.each([1, 100])('the harshest pictures at quality %i fit the bound and decode exactly', (quality) => {
  const screen = new Screen(320, 160, { slices: 10 });
  const [frames, expected]: [Buffer[], string[]] = [[], []];
  for (const pattern of [PATTERNS.noise, PATTERNS.saturatedNoise, PATTERNS.squares]) {
    for (let seed = 0; seed < 3; seed++) {
      // Frames a second apart are all coded at the resting QP.
      frames.push(
        screen.draw(pattern(seed)).encode({ quality, keyframe: seed === 0, timeMs: 1000 * frames.length }),
      );
      expected.push(md5(screen.encoder.reconstruction()));
    }
  }
  // Without emulation prevention the bound is that of I_PCM.
  expect(Math.max(...frames.map(({ length }) => length))).toBeLessThan(maxFrameBytes(screen.whole) / 1.5);
  expect(decodeWithFfmpeg(frames)).toEqual(expected);
  expect(decodeWithOpenh264(frames)).toEqual(expected);
  expect(decodeOurselves(frames, screen.whole)).toEqual(expected);
});

test('a frame that is thrown away can be encoded again as a keyframe', () => {
  const screen = new Screen(96, 64).draw(PATTERNS.text(1));
  const frames = [screen.encode()];
  const expected = [md5(screen.encoder.reconstruction())];
  screen.draw(PATTERNS.text(2)).encode({ timeMs: 100 });
  frames.push(screen.encode({ keyframe: true, timeMs: 100 }));
  expected.push(md5(screen.encoder.reconstruction()));
  expect(decodeWithFfmpeg(frames)).toEqual(expected);
  expect(screen.psnr().luma).toBeGreaterThan(40);
});
