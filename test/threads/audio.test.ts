import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encodePcm } from '../../src/formats/codecs/pcm.js';
import { Resampler } from '../../src/formats/codecs/sound/resampler.js';
import { SampleQueue } from '../../src/formats/codecs/sound/sample-queue.js';
import { RecordRing } from '../../src/pipeline/shared/rings/record-ring.js';
import { Timeline } from '../../src/pipeline/shared/time/timeline.js';
import { DriftCorrector } from '../../src/threads/audio/drift-corrector.js';
import { LevelMeter } from '../../src/threads/audio/level-meter.js';
import { Mixer } from '../../src/threads/audio/mixer.js';
import { PauseCutter } from '../../src/threads/audio/pause-cutter.js';
import { PcmSender } from '../../src/threads/audio/pcm-sender.js';
import { SoundReader } from '../../src/threads/writer/sound-reader.js';
import { amplitudeAt, largest, worstClick } from '../support/measure.js';

const RATE = 8000;
const HZ = 200;
const CHUNK = 200;
const OPTIONS = { sampleRate: RATE, channels: 2, audioSync: true, maxLag: 50, maxAhead: 50 };
/** The right channel tells the true time: it is a ramp that starts again after this long. */
const RAMP_MS = 2000;

function seededRandom(seed) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

/** The chunk that a device takes from `ms` of true time on, if its clock runs at `speed`. */
function deviceChunk(ms, speed = 1) {
  const samples = new Float32Array(2 * CHUNK);
  for (let i = 0; i < CHUNK; i++) {
    const trueMs = ms + (i * 1000) / (RATE * speed);
    samples[2 * i] = 0.5 * Math.sin((2 * Math.PI * HZ * trueMs) / 1000);
    samples[2 * i + 1] = (trueMs % RAMP_MS) / RAMP_MS;
  }
  return samples;
}

const channel = (samples, number) => samples.filter((_, i) => i % 2 === number);

/** Runs a device, and judges the output by its content alone. */
function simulate({ seconds, speed = 1, jitterMs = () => 0, options = {} }) {
  const corrector = new DriftCorrector({ ...OPTIONS, ...options }, 0);
  const result = { worstMs: 0, click: 0 };
  let tail = [];
  let frames = 0;
  for (let ms = 0, chunks = 1; ms < seconds * 1000; ms += (CHUNK * 1000) / (RATE * speed), chunks++) {
    corrector.push(deviceChunk(ms, speed), ms + jitterMs(ms));
    if (chunks % 20 !== 0) continue;
    const { samples } = corrector.output;
    const sine = [...tail];
    for (let i = 0; i < samples.length; i += 2) sine.push(samples[i]);
    if (frames > 0) result.click = Math.max(result.click, worstClick(sine, HZ, RATE));
    tail = sine.slice(-2);
    frames += corrector.output.frames;
    const phase = (((frames - 1) * 1000) / RATE) % RAMP_MS;
    if (phase > 450 && phase < RAMP_MS - 450)
      result.worstMs = Math.max(result.worstMs, Math.abs(samples.at(-1) * RAMP_MS - phase));
    corrector.output.discard(corrector.output.frames);
  }
  expect(Math.abs(frames / RATE - seconds)).toBeLessThan(1);
  return result;
}

const random = seededRandom(7);
/** Timestamps off by up to 15 ms either way, and one in a hundred late by 80 ms. */
const jittery = () => (random() - 0.5) * 30 + (random() < 0.01 ? 80 : 0);

test.each([
  ['0.5 % fast', { speed: 1.005 }],
  ['0.5 % slow', { speed: 0.995 }],
  ['jittery', { speed: 1.001, jitterMs: jittery }],
])('a %s device stays within 20 ms of the clock for an hour, with no click', (_, device) => {
  const { worstMs, click } = simulate({ seconds: 3600, ...device });
  expect(worstMs).toBeLessThan(20);
  // One lost sample of this sine would measure 0.08.
  expect(click).toBeLessThan(0.002);
});

test('without sync the same device drifts off', () => {
  expect(simulate({ seconds: 40, speed: 1.005, options: { audioSync: false } }).worstMs).toBeGreaterThan(150);
});

test.each([
  ['a hole', 200, {}, 0],
  ['a surplus', -200, {}, 0],
  ['a hole within --max-lag', 200, { maxLag: 300 }, 200],
  ['a surplus within --max-ahead', -200, { maxAhead: 300 }, -200],
])('%s: mended at once, with a fade, only past the limit', (_, stepMs, options, remainingMs) => {
  const corrector = new DriftCorrector({ ...OPTIONS, ...options }, 0);
  for (let ms = 0; ms < 1000; ms += 25) corrector.push(deviceChunk(ms), ms);
  for (let ms = 1001 + stepMs; ms < 1500; ms += 25) corrector.push(deviceChunk(ms), ms);
  const { samples, frames } = corrector.output;
  expect(Math.abs(samples.at(-1) * RAMP_MS - (frames * 1000) / RATE - remainingMs)).toBeLessThan(
    remainingMs ? 20 : 1,
  );
  if (!remainingMs) expect(worstClick(channel(samples, 0), HZ, RATE)).toBeLessThan(0.09);
  if (stepMs > 0 && !remainingMs) expect(largest(channel(samples, 0).subarray(8080, 9580))).toBe(0);
});

test.each([
  [31, {}],
  [-31, {}],
  [301, { audioSync: false }],
])('a device that is opened %i ms from where the last one ended is in sync at once', (stepMs, options) => {
  const mixer = new Mixer([{}], { ...OPTIONS, ...options }, 0);
  const push = (ms, isFirst, speed) =>
    mixer.push({ input: 0, samples: deviceChunk(ms, speed), ageMs: 0, latencyMs: 0, isFirst }, ms);
  // The rate that was learnt for this fast device must not be applied to the next.
  const speed = options.audioSync === false ? 1 : 1.005;
  let ms = 0;
  for (; ms < 20_000; ms += 25 / speed) push(ms, ms === 0, speed);
  for (let at = 0; at < 1000; at += 25) push(ms + stepMs + at, at === 0, 1);
  const { samples } = mixer.take(20_900);
  for (const atMs of [20_400, 20_850])
    expect(Math.abs(channel(samples, 1)[(atMs * RATE) / 1000] * RAMP_MS - (atMs % RAMP_MS))).toBeLessThan(1);
  expect(worstClick(channel(samples, 0), HZ, RATE)).toBeLessThan(0.09);
});

test('the resampler keeps what fits and removes what would alias', () => {
  const through = (hz, step) => {
    const resampler = new Resampler(1, step);
    const output = new SampleQueue(1);
    for (let block = 0; block < 100; block++) {
      resampler
        .extend(480)
        .forEach((_, i, input) => (input[i] = Math.sin((2 * Math.PI * hz * (block * 480 + i)) / 48000)));
      resampler.drain(output);
    }
    return output.samples.subarray(100);
  };
  expect(amplitudeAt(through(15_000, 1.005), 15_000 * 1.005)).toBeCloseTo(1, 2);
  expect(amplitudeAt(through(1000, 4), 4000)).toBeCloseTo(1, 2);
  expect(largest(through(10_000, 4))).toBeLessThan(0.001);
});

test('the mixer holds each source on its own, and goes on when one stalls', () => {
  const mixer = new Mixer([{}, {}], OPTIONS, 0);
  const mixed = [];
  const next = [0, 0];
  const speeds = [1.005, 0.995];
  for (let now = 0; now < 64_000; now += 10) {
    for (const input of [0, 1]) {
      for (; next[input] + 30 < now; next[input] += 25 / speeds[input]) {
        const stalled = input === 1 && now > 60_000;
        if (!stalled)
          mixer.push(
            {
              input,
              samples: deviceChunk(next[input], speeds[input]),
              ageMs: now - next[input],
              latencyMs: 0,
            },
            now,
          );
      }
    }
    mixed.push(...channel(mixer.take(now).samples, 1));
  }
  // Half way up the ramp each source gives 0.5.
  expect(mixed[59 * RATE]).toBeCloseTo(1, 2);
  expect(mixed[63 * RATE]).toBeCloseTo(0.5, 2);
  expect(mixer.flowing).toEqual([true, false]);
});

test('a stall of our own thread, between a poll and the mix, loses no sound', () => {
  const mixer = new Mixer([{}], OPTIONS, 0);
  const push = (fromMs, toMs) => {
    const samples = new Float32Array((2 * RATE * (toMs - fromMs)) / 1000).fill(0.5);
    mixer.push({ input: 0, samples, ageMs: toMs - fromMs, latencyMs: 0 }, toMs);
  };
  push(0, 100);
  const before = mixer.take(1100, 90).samples.length;
  push(100, 1100);
  const { samples } = mixer.take(1100, 1100);
  expect(before + samples.length).toBeGreaterThan(2 * RATE);
  expect(samples.reduce((a, b) => Math.min(a, b))).toBeCloseTo(0.5);
});

test('the cutter passes exactly the recorded spans, however the blocks fall', () => {
  const lengths = fc.array(fc.integer({ min: 1, max: 200 }), { minLength: 2, maxLength: 12 });
  fc.assert(
    fc.property(lengths, fc.integer({ min: 1, max: 300 }), (spans, blockMs) => {
      const clock = { ms: 0, now: () => clock.ms };
      const timeline = new Timeline(Timeline.allocate(), clock);
      const expected = [];
      spans.forEach((ms, i) => {
        if (i % 2) timeline.run();
        else timeline.pause();
        // The first 5 ms of a span fade in.
        for (let at = 0; i % 2 && at < ms; at++) expected.push(at < 5 ? expect.any(Number) : clock.ms + at);
        clock.ms += ms;
      });
      timeline.end();
      const cutter = new PauseCutter({ sampleRate: 1000, channels: 1 }, timeline);
      for (let startMs = 0; startMs < clock.ms + 50; startMs += blockMs) {
        cutter.pass({ startMs, samples: Float32Array.from({ length: blockMs }, (_, i) => startMs + i) });
      }
      expect([...cutter.output.samples]).toEqual(expected);
    }),
  );
});

test('sound that a full ring turns away becomes silence of the same length', () => {
  const ring = new RecordRing(RecordRing.allocate(0, 16384));
  const sender = new PcmSender({ sampleRate: 8000, channels: 1, sampleBits: 8 }, ring);
  const reader = new SoundReader(ring, 0x80);
  const queue = new SampleQueue(1);
  const send = (frames, value) => (queue.extend(frames).fill(value), sender.send(queue));
  for (let i = 0; i < 5; i++) send(10_000, 0.5);
  expect(new Set(reader.read(30_000, 0))).toEqual(new Set([0xc0]));
  send(0, 0);
  expect(reader.read(20_000, 0) ?? (send(0, 0), reader.read(20_000, 0))).toEqual(
    new Uint8Array(20_000).fill(0x80),
  );
  send(2, -0.5);
  ring.close();
  expect([...reader.read(4, 0)]).toEqual([0x40, 0x40, 0x80, 0x80]);
  expect(sender.lostMs).toBe(2500);
});

test('PCM clips instead of wrapping', () => {
  const samples = Float32Array.of(-2, -1, 0, 0.5, 1, 2);
  const [narrow, wide] = [new Uint8Array(6), new Int16Array(6)];
  encodePcm(samples, 8, narrow);
  encodePcm(samples, 16, new Uint8Array(wide.buffer));
  expect([...narrow]).toEqual([0, 0, 128, 192, 255, 255]);
  expect([...wide]).toEqual([-32768, -32768, 0, 16384, 32767, 32767]);
});

test('a meter holds a peak and its clip mark, then lets go', () => {
  const meter = new LevelMeter({ sampleRate: 1000, channels: 2 }, 1);
  meter.add(Float32Array.of(0.1, -1));
  meter.add(new Float32Array(2000));
  expect([meter.level, meter.peak, meter.clipped]).toEqual([expect.closeTo(0.01), 1, true]);
  meter.add(new Float32Array(2000));
  expect(meter.clipped).toBe(false);
});
