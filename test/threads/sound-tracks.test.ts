import { expect, test } from 'vitest';
import { SampleQueue } from '../../src/formats/codecs/sound/sample-queue.js';
import { RecordRing } from '../../src/pipeline/shared/rings/record-ring.js';
import { Mixer } from '../../src/threads/audio/mixer.js';
import { PcmSender } from '../../src/threads/audio/pcm-sender.js';
import { SpeedChanger } from '../../src/threads/audio/speed-changer.js';

const SYNC = { audioSync: true, maxLag: 50, maxAhead: 50 };

const steady = (frame, frames) =>
  Float32Array.from({ length: frames * frame.length }, (_, i) => frame[i % frame.length]);

test.each([
  { mic: [0.1], desktop: [0.3], mix: [0.4] },
  { mic: [0.1, 0.2], desktop: [0.3, -0.4], mix: [0.4, -0.2] },
])('a frame holds the mix $mix and then each source, at any speed', ({ mic, desktop, mix }) => {
  const mixer = new Mixer([{}, {}], { sampleRate: 8000, channels: mic.length, ...SYNC }, 0, true);
  [mic, desktop].forEach((frame, input) =>
    mixer.push({ input, samples: steady(frame, 800), ageMs: 100, latencyMs: 0 }, 100),
  );
  const { samples } = mixer.take(100);
  const expected = [...mix, ...mic, ...desktop].map((value) => expect.closeTo(value, 3));
  for (const speed of [1, 0.5, 3]) {
    const queue = new SampleQueue(mixer.channels);
    queue.extend(samples.length / mixer.channels).set(samples);
    const played = new SpeedChanger(mixer.channels, speed).play(queue);
    expect([...played.samples.subarray(-mixer.channels)]).toEqual(expected);
  }
});

test('each record in the ring holds whole frames, also the silence for those that were lost', () => {
  const ring = new RecordRing(RecordRing.allocate(0, 16384));
  const sender = new PcmSender({ sampleRate: 8000, channels: 6, sampleBits: 16 }, ring);
  const queue = new SampleQueue(6);
  queue.extend(10_000).fill(0.5);
  const sizes = [];
  for (let turn = 0; turn < 10; turn++) {
    sender.send(queue);
    for (let record; (record = ring.peek()); ring.release()) sizes.push(record.bytes.length);
  }
  expect(sender.lostMs).toBeGreaterThan(0);
  expect(sizes.reduce((sum, size) => sum + Math.floor(size / 12), 0)).toBe(10_000);
});
