/* Each SIMD kernel against a plain version. Those of prediction have theirs in ffmpeg: see conformance.test.ts. */
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { H264Decoder } from '../../../dist/formats/codecs/h264/decoder.js';
import { createMemory, instantiate } from '../../../dist/formats/codecs/simd/wasm.js';
import { assemble } from '../../../scripts/build-wasm.js';
import { PATTERNS, Screen } from './scenes.js';

const memory = createMemory(64e6);
const binary = await assemble(fileURLToPath(new URL('assembly/kernels.ts', import.meta.url)), '-O0');
const wasm = instantiate<Record<string, (...args: number[]) => number>>(
  new WebAssembly.Module(binary),
  memory,
);
const input = wasm.init();
const output = input + 1024;
const bytes = new Uint8Array(memory.buffer);
const shortsAt = (address: number, count: number) => new Int16Array(memory.buffer, address, count);

const range = (count: number): number[] => [...Array(count).keys()];
const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);
const clamp = (value: number): number => Math.min(255, Math.max(0, value));
const arrayOf = (length: number, min: number, max: number) =>
  fc.array(fc.integer({ min, max }), { minLength: length, maxLength: length });
const largestError = (actual: ArrayLike<number>, exact: number[]): number =>
  Math.max(...exact.map((value, i) => Math.abs(actual[i]! - clamp(value))));

/** Equations E-1 to E-3 and E-16 to E-18, not rounded. */
function toYcbcr([b, g, r]: number[], kr: number, kb: number, isFullRange: boolean): number[] {
  const y = kr * r! + (1 - kr - kb) * g! + kb * b!;
  const chromaGain = isFullRange ? 0.5 : 112 / 255;
  const luma = isFullRange ? y : 16 + (219 / 255) * y;
  return [luma, 128 + (chromaGain * (b! - y)) / (1 - kb), 128 + (chromaGain * (r! - y)) / (1 - kr)];
}

test.each([
  ['limited-range BT.709', 0.2126, 0.0722, false],
  ['full-range BT.601', 0.299, 0.114, true],
])('BGRX converts to %s', (_, kr, kb, isFullRange) => {
  const matrix = input + 512;
  wasm.writeMatrix(matrix, kr, kb, Number(isFullRange));
  const primaries = arrayOf(4, 0, 1).map((bits) => range(128).map((i) => 255 * bits[i % 4]!));
  fc.assert(
    fc.property(fc.oneof(arrayOf(128, 0, 255), primaries), (pixels) => {
      bytes.set(pixels, input);
      wasm.convertRowPair(input, input + 64, 16, output, output + 16, output + 32, matrix);
      const exact = range(32).map((i) => toYcbcr(pixels.slice(4 * i), kr, kb, isFullRange));
      const chroma = range(16).map(
        (i) => sum([0, 1, 16, 17].map((at) => exact[(i & ~1) + at]![1 + (i & 1)]!)) / 4,
      );
      expect(
        largestError(
          bytes.subarray(output),
          exact.map(([luma]) => luma!),
        ),
      ).toBeLessThan(0.52);
      expect(largestError(bytes.subarray(output + 32), chroma)).toBeLessThanOrEqual(1.02);
    }),
  );
});

test('an odd side repeats its last pixels', () => {
  const noise = PATTERNS.noise(1);
  const screens = [
    new Screen(19, 5).draw(noise),
    new Screen(20, 6).draw((x, y) => noise(Math.min(x, 18), Math.min(y, 4))),
  ];
  const [odd, even] = screens.map((screen) => (screen.encode(), screen.encoder.source()));
  expect(odd).toEqual(even);
});

test('YCbCr converts to BGRX', () => {
  const [width, height] = [21, 9];
  const decoder = new H264Decoder({ width, height });
  decoder.decode(new Screen(width, height).draw(PATTERNS.saturatedNoise(1)).encode());
  const planes = decoder.reconstruction();
  const exact = range(width * height).flatMap((i) => {
    const [x, y] = [i % width, Math.floor(i / width)];
    const luma = ((planes[22 * y + x]! - 16) * 255) / 219;
    const [cb, cr] = [220, 275].map(
      (plane) => ((planes[plane + 11 * (y >> 1) + (x >> 1)]! - 128) * 255) / 112,
    );
    const [b, r] = [luma + (1 - 0.0722) * cb!, luma + (1 - 0.2126) * cr!];
    return [b, (luma - 0.2126 * r - 0.0722 * b) / 0.7152, r, 0];
  });
  expect(largestError(decoder.picture().pixels, exact)).toBeLessThan(0.53);
});

test('blocks are compared byte by byte', () => {
  const block = fc.oneof(arrayOf(256, 0, 255), arrayOf(256, 0, 0), arrayOf(256, 255, 255));
  fc.assert(
    fc.property(block, block, (a, b) => {
      bytes.set([...a, ...b], input);
      wasm.storeSadOfHalves(input, input + 256, output);
      const sadWhere = (bit: number, value: number): number =>
        sum(a.map((sample, i) => ((i & bit) === value ? Math.abs(sample - b[i]!) : 0)));
      expect([...new Int32Array(memory.buffer, output, 4)]).toEqual([
        sadWhere(128, 0),
        sadWhere(128, 128),
        sadWhere(8, 0),
        sadWhere(8, 8),
      ]);
    }),
  );
  for (const differing of range(257)) {
    bytes.fill(0, input, input + 513)[input + 256 + differing] = 1;
    expect(wasm.isLumaEqual(input, input + 256)).toBe(Number(differing >= 256));
    expect(wasm.areEightEqual(input, input + 256)).toBe(Number(differing >= 128));
  }
});

const CORE = [
  [1, 1, 1, 1],
  [2, 1, -1, -2],
  [1, -1, -1, 1],
  [1, -2, 2, -1],
];
/** A pair of blocks holds each one's coefficients column by column. */
const positionOf = (i: number) => ({ block: i >> 4, u: (i >> 2) & 3, v: i & 3 });

test('the forward transform is the core matrix on both axes', () => {
  fc.assert(
    fc.property(arrayOf(32, -255, 255), (rows) => {
      shortsAt(input, 32).set(rows);
      wasm.transformRows(input);
      const exact = range(32)
        .map(positionOf)
        .map(({ block, u, v }) =>
          sum(
            range(16).map(
              (i) => CORE[u]![i & 3]! * CORE[v]![i >> 2]! * rows[8 * (i >> 2) + 4 * block + (i & 3)]!,
            ),
          ),
        );
      expect([...shortsAt(wasm.levelsOf(0), 32)]).toEqual(exact);
    }),
  );
});

const NORM_ADJUST = [10, 13, 16, 11, 14, 18, 13, 16, 20, 14, 18, 23, 16, 20, 25, 18, 23, 29];
const oddCount = (i: number): number => (i & 1) + ((i >> 2) & 1);
const scaleOf = (qp: number, i: number): number =>
  NORM_ADJUST[3 * (qp % 6) + oddCount(i)]! << Math.floor(qp / 6);

test('a level is the coefficient in steps, rounded with a lean to zero', () => {
  const zigzag = [0, 4, 1, 2, 5, 8, 12, 9, 6, 3, 7, 10, 13, 14, 11, 15];
  fc.assert(
    fc.property(
      arrayOf(16, -4080, 4080),
      fc.integer({ min: 10, max: 42 }),
      fc.nat(1),
      (coefficients, qp, keepsDetail) => {
        const levels = shortsAt(wasm.levelsOf(0), 16);
        levels.set(coefficients);
        wasm.setQp(qp);
        const significance = wasm.quantise(0, wasm.lumaQuantiser(keepsDetail), 1);
        for (const [i, coefficient] of coefficients.entries()) {
          const steps = (64 * Math.abs(coefficient)) / ([16, 20, 25][oddCount(i)]! * scaleOf(qp, i));
          const level = levels[i]! * Math.sign(coefficient);
          expect(level).toBeLessThan(steps + 0.65);
          expect(level).toBeGreaterThan(steps - 1.1);
        }
        expect(significance).toBe(sum(zigzag.map((at, i) => (levels[at] ? 1 << i : 0))));
      },
    ),
  );
});

test('the inverse transform is that of 8.5.12', () => {
  const butterfly = ([a, b, c, d]: number[]): number[] => {
    const [e0, e1, e2, e3] = [a! + c!, a! - c!, (b! >> 1) - d!, b! + (d! >> 1)];
    return [e0 + e3, e1 + e2, e1 - e2, e0 - e3];
  };
  fc.assert(
    fc.property(arrayOf(32, -9, 9), fc.nat(17), arrayOf(2, -999, 999), (levels, qp, dc) => {
      shortsAt(wasm.levelsOf(0), 32).set(levels);
      wasm.inverseTransform(0, qp, dc[0]!, dc[1]!, output);
      const scaled = levels.map((level, i) => level * scaleOf(qp, i) + (i % 16 ? 0 : dc[i >> 4]!));
      const exact = range(32).map((i) => {
        const rows = range(4).map((v) =>
          butterfly(range(4).map((u) => scaled[16 * ((i >> 2) & 1) + 4 * u + v]!)),
        );
        return (butterfly(rows.map((row) => row[i & 3]!))[i >> 3]! + 32) >> 6;
      });
      expect([...shortsAt(output, 32)]).toEqual(exact);
    }),
  );
});

test('emulation prevention follows every two zeros that come before a byte below 4', () => {
  const runs = fc.array(fc.oneof(arrayOf(3, 0, 1), arrayOf(1, 0, 4), arrayOf(14, 1, 255)), { maxLength: 30 });
  fc.assert(
    fc.property(runs, (parts) => {
      const rbsp = [...parts.flat(), 0x80];
      const exact = [0, 0, 0, 1, 0x61];
      for (const byte of rbsp)
        exact.push(...(byte < 4 && exact.at(-1) === 0 && exact.at(-2) === 0 ? [3, byte] : [byte]));
      bytes.set(rbsp, input);
      expect([
        ...bytes.subarray(output, wasm.writeNalUnit(0x61, input, input + rbsp.length, output)),
      ]).toEqual(exact);
    }),
  );
});
