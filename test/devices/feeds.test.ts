import fc from 'fast-check';
import { expect, test } from 'vitest';
import { arrangeDisplays } from '../../src/devices/screen/feed/displays.js';
import { ChunkTimestamper } from '../../src/devices/sound/hosted/capture.js';
import { UnderrunFilter } from '../../src/devices/sound/hosted/underruns.js';
import { FrameExchange } from '../../src/devices/system/native/frame-exchange.js';
import { intersect } from '../../src/screen-data/geometry.js';

test('the reader gets the newest whole picture, and it is never written over while held', () => {
  fc.assert(
    fc.property(fc.array(fc.boolean(), { maxLength: 200, size: 'max' }), (turns) => {
      const memory = FrameExchange.allocate({ width: 2, height: 2 });
      const [writer, reader] = [new FrameExchange(memory, 'writer'), new FrameExchange(memory, 'reader')];
      let [published, taken] = [0, 0];
      for (const writes of turns) {
        if (writes) {
          writer.picture.fill(++published);
          writer.publish();
          writer.picture.fill(255);
        } else {
          expect(reader.take(0)).toBe(published > taken);
          taken = published;
        }
        expect(reader.picture).toEqual(Buffer.alloc(16, taken));
      }
    }),
  );
});

test('displays get the size of their pictures, keep their order, and never overlap', () => {
  const display = fc.record({
    width: fc.constantFrom(800, 1280, 1920),
    top: fc.integer({ min: -500, max: 500 }),
    scale: fc.constantFrom(1, 1.5, 2),
  });
  fc.assert(
    fc.property(
      fc.array(display, { minLength: 1, maxLength: 4 }),
      fc.integer({ min: -4000, max: 0 }),
      (row, start) => {
        let left = start;
        const listed = row.map(({ width, top }, id) => ({
          id,
          name: '',
          width,
          height: 600,
          top,
          left: (left += width) - width,
        }));
        const sizes = row.map(({ width, scale }) => ({ width: width * scale, height: 600 * scale }));
        const placed = arrangeDisplays(listed, sizes);
        expect(placed).toMatchObject(sizes.map((size, id) => ({ id, ...size })));
        expect(placed.flatMap((a, i) => placed.slice(i + 1).flatMap((b) => intersect(a, b) ?? []))).toEqual(
          [],
        );
        if (row.every(({ scale }) => scale === 1))
          expect(placed).toMatchObject(listed.map(({ left, top }) => ({ x: left, y: top })));
      },
    ),
  );
});

test('chunks that are held up keep their dates, and lost sound shows within a second', () => {
  fc.assert(
    fc.property(
      fc.array(fc.nat(200), { minLength: 100, maxLength: 100 }),
      fc.integer({ min: 50, max: 900 }),
      (delays, lostMs) => {
        const dater = new ChunkTimestamper();
        delays.forEach((delay, i) => {
          const startMs = 1000 + 20 * i + (i >= 40 ? lostMs : 0);
          const dated = dater.date(20, startMs + 20 + (i % 10 === 0 ? 0 : delay));
          if (i < 40 || i >= 70) expect(dated).toBe(startMs);
        });
      },
    ),
  );
});

test('short runs of zeros that the library puts in are taken out, and long ones stay', () => {
  fc.assert(
    fc.property(fc.array(fc.nat(40), { minLength: 1, maxLength: 6 }), (gaps) => {
      const quantaOf = (lengths) => [1, ...lengths.flatMap((length, i) => [...Array(length).fill(0), i + 2])];
      const filter = new UnderrunFilter();
      const passed = quantaOf(gaps).flatMap((value) => [...filter.pass([new Float32Array(128).fill(value)])]);
      expect(passed.filter((_, i) => i % 128 === 0)).toEqual(
        quantaOf(gaps.map((length) => (length > 32 ? length : 0))),
      );
    }),
  );
});
