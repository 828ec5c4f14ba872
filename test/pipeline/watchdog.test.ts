import { afterEach, expect, test, vi } from 'vitest';
import { startWatchdog } from '../../src/pipeline/session/capture/watchdog.js';
import { RecordRing } from '../../src/pipeline/shared/rings/record-ring.js';

afterEach(() => vi.useRealTimers());

test('after the end a thread counts as hung only once it stops sending, however fast the writer takes it', () => {
  vi.useFakeTimers();
  const audioRing = new RecordRing(RecordRing.allocate(4096, 8));
  const shared = { clock: { now: Date.now, skippedMs: 0 }, timeline: { ended: true }, audioRing };
  const hung = [];
  const stop = startWatchdog(shared, ['audio'], { hung: (name) => hung.push(name) });
  for (let second = 0; second < 20; second++) {
    audioRing.push(0, new Uint8Array(8));
    audioRing.peek();
    audioRing.release();
    expect(audioRing.isEmpty).toBe(true);
    vi.advanceTimersByTime(1000);
  }
  expect(hung).toEqual([]);
  vi.advanceTimersByTime(6000);
  expect([hung, audioRing.closed]).toEqual([['audio'], true]);
  stop();
});
