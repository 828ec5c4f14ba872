import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { GifWriter } from '../../dist/formats/gif/gif-writer.js';
import { MemorySink } from '../../dist/formats/index.js';
import { autoZooms } from '../../dist/pipeline/edit/analysis/auto-zoom.js';
import { Canvas, exported, exportOf, film, isBlack, levelsIn, saved } from '../support/edits.js';
import { meanError } from '../support/measure.js';
import { ffmpeg, frames, packets, probe } from '../support/media.js';
import { movieOf } from '../support/mp4.js';

const LINES = [
  'masks hide what they cover',
  'and copies stay copies',
  'while the work goes on',
  'in small steps',
];
const hashes = (path) => packets(path).map(({ hash }) => hash);
const square = new Canvas(16, 16, 0xff0000);

function moving() {
  const text = Canvas.ofText(LINES, 256);
  return (n) => new Canvas(256, 128).draw(text, 0, 0).draw(square, 2 * n, 100);
}

test('a mask is black for just its frames, and the groups that it does not touch are copied', async () => {
  const path = await film(90, moving(), { keyframeEvery: 30 });
  const box = { x: 11, y: 21, width: 99, height: 17 };
  const [plain, masked] = [
    await exported(path),
    await exported(path, { mask: [{ box, from: 1200, to: 1500 }] }),
  ];
  const black = frames(masked).flatMap((image, n) => (isBlack(image, box) ? [n] : []));
  expect([black[0], black.length]).toEqual([36, 9]);
  const copied = hashes(masked).map((hash, n) => hash === hashes(plain)[n]);
  expect([copied.indexOf(false), copied.lastIndexOf(false)]).toEqual([36, 59]);
});

test('nothing that is masked, cropped or cut has any part in the bytes of an export', async () => {
  const scene = moving();
  const withSecret = (secret) => {
    const line = Canvas.ofText([secret], 100);
    const at = (n) =>
      (n >= 20 && n < 30 ? scene(n).draw(line, 120, 100) : scene(n)).draw(line, 30, 41).draw(line, 200, 10);
    return film(40, at, { codec: 'tscc' });
  };
  const edit = {
    mask: [{ box: { x: 30, y: 41, width: 100, height: 20 } }],
    crop: { x: 1, y: 3, width: 199, height: 121 },
    cut: [{ from: 667, to: 1000 }],
    zoom: [{ box: { x: 10, y: 30, width: 150, height: 60 }, from: 100 }],
    scale: 0.7,
  };
  const paths = [await withSecret('hunter2'), await withSecret('swordfish')];
  for (const name of ['a.mp4', 'a.gif']) {
    const [a, b] = await Promise.all(
      paths.map(async (path) => readFileSync(await exported(path, edit, name))),
    );
    expect(a.equals(b), name).toBe(true);
  }
});

test('a window that was seen only before a cut is in no reference after it', async () => {
  const [first, second] = [LINES, LINES.map((line) => line.toUpperCase())].map((lines) =>
    Canvas.ofText(lines, 256),
  );
  const path = await film(60, (n) => (n >= 15 && n < 45 ? second : first));
  const [video] = movieOf(readFileSync(await exported(path, { from: 600 }))).tracks;
  // In the source its return is a copy.
  expect(packets(path)[45].size).toBeLessThan(packets(path)[0].size / 10);
  expect(video.sample(27).size).toBeGreaterThan(video.sample(0).size / 2);
});

test('a crop and a scale that follow change give the picture that ffmpeg makes', async () => {
  const path = await film(45, moving(), { codec: 'tscc' });
  const ours = frames(
    await exported(path, { crop: { x: 7, y: 9, width: 200, height: 112 }, scale: 0.5, quality: 100 }),
  );
  const theirs = ffmpeg([
    '-i',
    path,
    '-vf',
    'format=gbrp,crop=200:112:7:9,scale=100:56',
    '-pix_fmt',
    'rgb24',
    '-f',
    'rawvideo',
    '-',
  ]);
  const size = theirs.length / 45;
  for (const n of [0, 20, 44])
    expect(meanError(ours[n].rgb, theirs.subarray(n * size, (n + 1) * size))).toBeLessThan(3);
});

test('a zoom eases in, holds still, and eases out', async () => {
  const path = await film(120, () => new Canvas(256, 128).draw(square, 200, 90));
  const output = await exported(path, {
    zoom: [{ box: { x: 176, y: 82, width: 64, height: 32 }, from: 1000, to: 3000 }],
  });
  const widths = frames(output).map((image) =>
    Math.round(Math.sqrt(image.rgb.filter((level, i) => i % 3 === 1 && level < 128).length)),
  );
  const steps = widths.slice(1).map((width, i) => width - widths[i]);
  expect([widths[29], new Set(widths.slice(48, 72)), widths[90]]).toEqual([16, new Set([64]), 16]);
  expect([Math.min(...steps.slice(0, 60)), Math.max(...steps.slice(60))].map(Math.abs)).toEqual([0, 0]);
  expect(Math.max(...steps.map(Math.abs))).toBeLessThan(8);
});

test('idle stretches are shortened, though a caret blinks in them, unless something is heard', async () => {
  const caret = new Canvas(2, 18, 0);
  const scene = (n) => {
    const canvas = new Canvas(128, 64).draw(square, n < 30 ? n : n < 270 ? 30 : n - 240, 40);
    return n % 30 < 15 ? canvas.draw(caret, 100, 5) : canvas;
  };
  const chapters = [{ startMs: 5000, title: 'waiting' }];
  const silent = await exportOf(await film(300, scene, { signal: () => 0, chapters }), { skipIdle: 1000 });
  expect(silent.durationMs).toBeCloseTo(3000, -3);
  expect(movieOf(readFileSync(silent.path)).chapters.map(({ title }) => title)).toEqual(['waiting']);
  const signal = (t) => (t > 3 && t < 6 ? 0.1 * Math.sin(3000 * t) : 0);
  expect((await exportOf(await film(300, scene, { signal }), { skipIdle: 1000 })).durationMs).toBeCloseTo(
    7000,
    -3,
  );
});

test('with no pointer track, the zoom goes to where the picture changes', async () => {
  const line = Canvas.ofText(['typing in the corner'], 190);
  const path = await film(210, (n) => {
    const typed = Math.min(20, Math.max(0, (n - 45) >> 2));
    // A status line far away changes with each key.
    const ruler = new Canvas(12, 12, typed % 2 ? 0 : 0x808080);
    return new Canvas(640, 360).draw(line, 420, 300, { width: 9 * typed }).draw(ruler, 10, 10);
  });
  const shown = frames(await exported(path, { zoom: ['auto'] }));
  const inkAt = (n) => levelsIn(shown[n], { x: 200, y: 230, width: 200, height: 60 }).min < 100;
  expect([inkAt(10), inkAt(100), inkAt(130), inkAt(205)]).toEqual([false, true, true, false]);
});

test('automatic zooms never overlap, keep their work in view, and leave large changes whole', () => {
  const crop = { x: 0, y: 0, width: 1920, height: 1080 };
  const burst = fc.record({
    x: fc.nat(1900),
    y: fc.nat(1060),
    count: fc.integer({ min: 1, max: 40 }),
    gapMs: fc.nat(5000),
    isWide: fc.boolean(),
  });
  fc.assert(
    fc.property(fc.array(burst, { maxLength: 12 }), (bursts) => {
      let ms = 0;
      const activity = bursts.flatMap(({ x, y, count, gapMs, isWide }) => {
        ms += gapMs;
        const box = isWide ? crop : { x, y, width: 20, height: 20 };
        return Array.from({ length: count }, () => ({ ms: (ms += 100), box, boxes: [box], isClick: false }));
      });
      const zooms = autoZooms(activity, crop, ms + 1000);
      zooms.forEach(({ from, to, box: view }, i) => {
        expect([from >= (zooms[i - 1]?.to ?? 0), to - from >= 1700]).toEqual([true, true]);
        const unseen = activity.filter(
          ({ ms, box }) =>
            ms > from + 600 && ms < to - 600 && (box.x < view.x || box.x + box.width > view.x + view.width),
        );
        // Fewer changes than this are a stray one, as in a status line.
        expect(
          unseen.filter(({ box }) => box === crop || unseen.filter((other) => other.box === box).length >= 4),
        ).toEqual([]);
      });
    }),
  );
});

test('ffmpeg decodes any GIF of ours to the very pixels', () => {
  const frame = fc.record({
    x: fc.nat(90),
    y: fc.nat(70),
    side: fc.integer({ min: 1, max: 120 }),
    seed: fc.nat(999),
  });
  fc.assert(
    fc.property(
      fc.constantFrom(1, 3, 15, 100, 255),
      fc.array(frame, { minLength: 2, maxLength: 6 }),
      (colours, edits) => {
        const palette = Array.from({ length: colours }, (_, i) => (i * 0x0103f1 + 7) & 0xffffff);
        const [canvas, sink] = [new Canvas(131, 97, palette[0]), new MemorySink()];
        const writer = new GifWriter(sink, canvas, palette);
        for (const { x, y, side, seed } of edits) {
          const patch = new Canvas(side, side);
          patch.words.forEach(
            (_, i) => (patch.words[i] = palette[(Math.imul(i + seed, i * seed) >>> 9) % colours]),
          );
          writer.write(canvas.draw(patch, x, y), [{ x: 0, y: 0, ...canvas }], 10);
        }
        writer.finish();
        const all = ffmpeg(['-i', saved(sink.bytes, 'a.gif'), '-pix_fmt', 'bgra', '-f', 'rawvideo', '-']);
        const last = new Uint32Array(new Uint8Array(all.subarray(-canvas.pixels.length)).buffer);
        expect(last.every((word, i) => (word & 0xffffff) === canvas.words[i])).toBe(true);
      },
    ),
    { numRuns: 12 },
  );
});

test('a picture that is too wide for hardware decoders is shrunk, unless a scale is given', async () => {
  const path = await film(2, () => new Canvas(5120, 64));
  const notices = [];
  expect(probe(await exported(path, { onNotice: (text) => notices.push(text) })).video.width).toBe(4096);
  expect(notices).toEqual([expect.stringContaining('--scale 100% keeps the size')]);
  expect(probe(await exported(path, { scale: 1 })).video.width).toBe(5120);
});

test('a damaged frame holds the picture until the next keyframe, and is told of', async () => {
  const bytes = readFileSync(await film(60, moving(), { keyframeEvery: 30 }));
  const { offset, size } = movieOf(bytes).tracks[0].sample(10);
  bytes.fill(0xff, offset + 5, offset + size);
  const notices = [];
  const shown = frames(await exported(saved(bytes), { quality: 80, onNotice: (text) => notices.push(text) }));
  const isRedAt = (n, x) => shown[n].at(x + 8, 108)[1] < 60;
  expect([isRedAt(25, 18), isRedAt(45, 90), notices]).toEqual([
    true,
    true,
    [expect.stringContaining('damaged at 333ms')],
  ]);
});
