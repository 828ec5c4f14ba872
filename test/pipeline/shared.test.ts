import { Worker } from 'node:worker_threads';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { RecordRing } from '../../src/pipeline/shared/rings/record-ring.js';
import { Clock } from '../../src/pipeline/shared/time/clock.js';
import { Timeline } from '../../src/pipeline/shared/time/timeline.js';

test('a ring behaves as a queue, always has room when empty, and counts what it turns away', () => {
  const steps = fc.array(fc.option(fc.uint8Array({ maxLength: 60, size: 'max' }), { freq: 2 }), {
    maxLength: 300,
    size: 'max',
  });
  fc.assert(
    fc.property(fc.nat(400), steps, (capacity, list) => {
      const ring = new RecordRing(RecordRing.allocate(capacity, 60));
      const queue = [];
      let refused = 0;
      list.forEach((bytes, tag) => {
        if (!bytes) {
          const record = ring.peek();
          expect(record && [record.tag, [...record.bytes]]).toEqual(queue.shift());
          if (record) ring.release();
        } else if (ring.push(tag, bytes)) queue.push([tag, [...bytes]]);
        else {
          expect(queue.length).toBeGreaterThan(0);
          refused++;
        }
      });
      expect(ring.drops).toBe(refused);
      ring.close();
      expect(ring.drained).toBe(queue.length === 0);
    }),
  );
});

test('records cross from a real worker whole and in order', () => {
  const sizes = fc.sample(fc.nat(300), 30_000);
  const memory = RecordRing.allocate(1024, 300);
  new Worker(new URL('../support/ring-producer.js', import.meta.url), { workerData: { memory, sizes } });
  const ring = new RecordRing(memory);
  let received = 0;
  for (let record; (record = ring.peek(20_000) ?? ring.peek(20_000)); ring.release(), received++) {
    const { tag, bytes } = record;
    const isRight =
      tag === received && bytes.length === sizes[tag] && bytes.every((byte, i) => byte === ((tag + i) & 255));
    if (!isRight) expect.fail(`record ${received} is wrong`);
  }
  expect(received).toBe(sizes.length);
  expect(ring.drained).toBe(true);
});

test('the clock follows real time, except through a freeze', () => {
  let real = 5000;
  const memory = Clock.allocate(() => real);
  const [a, b] = [new Clock(memory, () => real), new Clock(memory, () => real)];
  for (let i = 0; i < 10; i++, real += 900) expect(a.now()).toBe(real - 5000);
  const before = a.now();
  real += 8 * 3_600_000;
  expect(b.now() - before).toBeGreaterThanOrEqual(0);
  expect(b.now() - before).toBeLessThan(150);
  expect(a.now()).toBe(b.now());
});

test('a timeline adds up the running time, and ends exactly at its limit', () => {
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.boolean(), fc.nat(500))),
      fc.integer({ min: 1, max: 3000 }),
      (steps, limit) => {
        const clock = { ms: 0, now: () => clock.ms };
        const memory = Timeline.allocate();
        const [owner, reader] = [new Timeline(memory, clock), new Timeline(memory, clock)];
        owner.limit(limit);
        let expected = 0;
        for (const [running, ms] of steps) {
          if (running) owner.run();
          else owner.pause();
          clock.ms += ms;
          if (running) expected = Math.min(limit, expected + ms);
          expect([reader.elapsedMs, reader.ended]).toEqual([expected, expected === limit]);
        }
        owner.end();
        clock.ms += 100;
        expect([reader.elapsedMs, reader.ended]).toEqual([expected, true]);
      },
    ),
  );
});
