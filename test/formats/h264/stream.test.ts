/* The syntax around the pictures: parameter sets, NAL units and repeats. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { copyRbsp, nalType, nalUnit, splitNalUnits, u } from '../../../dist/formats/codecs/h264/nal-units.js';
import { levelOf } from '../../../dist/formats/codecs/h264/levels.js';
import { isOwnStream } from '../../../dist/formats/codecs/h264/parameter-sets.js';
import { setFrameNumber, skipPicture } from '../../../dist/formats/codecs/h264/repeats.js';
import { ffmpeg } from '../../support/media.js';
import { headersOf } from './decoders.js';
import { PATTERNS, Screen } from './scenes.js';

test.each([
  [2, 2, 30, 41],
  [1280, 720, 60, 41],
  [1920, 1080, 30, 41],
  [1920, 1080, 60, 42],
  [2560, 1440, 30, 50],
  [3840, 2160, 30, 51],
  [3840, 2160, 60, 52],
  [7680, 16, 1, 51],
  [7680, 4320, 30, 60],
  [7680, 4320, 60, 61],
  [7680, 4320, 240, 62],
])('%ix%i at %i fps is level %i', (width, height, fps, level) => {
  expect(levelOf({ width, height }, fps)).toBe(level);
});

test('the stream is Main profile in limited-range BT.709 with sRGB transfer, and no reordering', () => {
  const headers = headersOf([new Screen(1280, 720, { fps: 60 }).encode()]);
  expect(Object.fromEntries(Object.entries(headers).map(([name, [first]]) => [name, first]))).toMatchObject({
    profile_idc: 77,
    constraint_set1_flag: 1,
    level_idc: 41,
    video_full_range_flag: 0,
    colour_primaries: 1,
    transfer_characteristics: 13,
    matrix_coefficients: 1,
    max_num_reorder_frames: 0,
    max_dec_frame_buffering: 4,
  });
});

test('keyframes in a row differ in idr_pic_id, and share their parameter sets at any quality', () => {
  const screen = new Screen(32, 32);
  const frames = [1, 50, 100].map((quality) => screen.encode({ quality, keyframe: true }));
  const { parameterSets } = screen.encoder;
  expect(new Set(headersOf(frames).idr_pic_id).size).toBe(3);
  for (const frame of frames) expect(frame.subarray(0, parameterSets.length)).toEqual(parameterSets);
});

test('a frame number is set in every slice, wherever in its bytes it falls', () => {
  const screen = new Screen(2048, 1040, { slices: 65 });
  const [keyframe, frame] = [screen.encode(), screen.encode()];
  const numbered = Array.from({ length: 17 }, (_, i) => {
    const copy = Buffer.from(frame);
    setFrameNumber(copy, i + 1);
    return copy;
  });
  const expected = Array.from({ length: 18 * 65 }, (_, i) => Math.floor(i / 65) % 16);
  expect(headersOf([keyframe, ...numbered]).frame_num).toEqual(expected);
});

test('a skip picture is a few bytes whatever its number, and renumbering it is the same as making it anew', () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 8192 }),
      fc.integer({ min: 1, max: 4320 }),
      fc.nat(),
      (width, height, number) => {
        const bytes = skipPicture({ width, height }, 5);
        setFrameNumber(bytes, number);
        expect(bytes).toEqual(skipPicture({ width, height }, number));
        expect(bytes.length).toBeLessThanOrEqual(13);
      },
    ),
  );
});

test('NAL units come back as they were written, whatever zeros they hold', () => {
  const payloads = fc.array(fc.array(fc.constantFrom(0, 0, 0, 1, 2, 3, 4, 255)), { minLength: 1 });
  fc.assert(
    fc.property(payloads, (list) => {
      const stream = Buffer.concat(
        list.map((bytes) =>
          nalUnit(
            1,
            bytes.map((byte) => u(8, byte)),
          ),
        ),
      );
      const read = splitNalUnits(stream).map((unit) => {
        const rbsp = new Uint8Array(unit.length);
        return [nalType(unit), ...rbsp.subarray(0, copyRbsp(unit, rbsp))];
      });
      expect(read).toEqual(list.map((bytes) => [1, ...bytes, 0x80]));
    }),
  );
});

test("our keyframes are told from x264's", () => {
  const x264 = '-f lavfi -i color=s=32x32 -frames:v 1 -c:v libx264 -preset ultrafast -f h264 -';
  expect(isOwnStream(new Screen(32, 32).draw(PATTERNS.text(0)).encode())).toBe(true);
  expect(isOwnStream(ffmpeg(x264.split(' ')))).toBe(false);
  expect(isOwnStream(new Uint8Array())).toBe(false);
});
