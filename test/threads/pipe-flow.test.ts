import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SendWindow } from '../../src/pipeline/shared/rings/send-window.js';
import { ReaderSpeed } from '../../src/threads/writer/pipe-writer.js';

const SLOT_MS = 33;

/** A screen that makes `frameBytes` in each slot while the window has room, and a reader of a steady speed. */
function simulate(frameBytes, bytesPerMs, seconds) {
  const [window, speed] = [new SendWindow(SendWindow.allocate()), new ReaderSpeed()];
  let [waiting, dropped] = [0, 0];
  for (let nowMs = SLOT_MS; nowMs < 1000 * seconds; nowMs += SLOT_MS) {
    if (window.isFull) dropped++;
    else {
      window.sent(frameBytes);
      waiting += frameBytes;
    }
    const taken = Math.min(waiting, bytesPerMs * SLOT_MS);
    speed.add(taken, nowMs - taken / bytesPerMs, nowMs);
    window.update(taken, speed.windowBytes);
    waiting -= taken;
  }
  return { waiting, dropped };
}

test('a slow reader costs frames and stays about a second behind, and a fast one costs none', () => {
  const sizes = fc.integer({ min: 3000, max: 300_000 });
  fc.assert(
    fc.property(sizes, fc.integer({ min: 40, max: 5000 }), (frameBytes, bytesPerMs) => {
      const { waiting, dropped } = simulate(frameBytes, bytesPerMs, 30);
      const load = frameBytes / (bytesPerMs * SLOT_MS);
      expect(waiting).toBeLessThanOrEqual(1001 * bytesPerMs + frameBytes);
      if (load <= 1) expect(dropped).toBe(0);
      if (load > 1.1) expect(dropped).toBeGreaterThan(0);
    }),
  );
});

test('the window shrinks while the reader takes nothing', () => {
  const speed = new ReaderSpeed();
  speed.add(1e6, 0, 10);
  expect(speed.windowBytes).toBe(8e6);
  for (let ms = 10; ms < 10_000; ms += 100) speed.add(0, ms, ms + 100);
  expect(speed.windowBytes).toBe(32e3);
});
