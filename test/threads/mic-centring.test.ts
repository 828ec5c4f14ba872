import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SampleQueue } from '../../src/formats/codecs/sound/sample-queue.js';
import { InputMixdown } from '../../src/threads/audio/input-mixdown.js';
import { LOOKAHEAD_MS, MicCentrer } from '../../src/threads/audio/mic-centrer.js';
import { Mixer } from '../../src/threads/audio/mixer.js';
import { amplitudeAt, largest, worstClick } from '../support/measure.js';

const RATE = 8000;
const HZ = 200;
const fromDb = (db) => 10 ** (db / 20);
const frameAt = (ms) => Math.round((ms * RATE) / 1000);

/* A signal gives its value at a time in milliseconds. Levels are RMS, in dB of full scale. */
const silence = () => 0;
const tone = (db, hz) => (ms) => Math.SQRT2 * fromDb(db) * Math.sin((2 * Math.PI * hz * ms) / 1000);
const sum = (a, b) => (ms) => a(ms) + b(ms);
const between = (fromMs, toMs, signal) => (ms) => (ms >= fromMs && ms < toMs ? signal(ms) : 0);
const hiss = (db, seed) => () =>
  Math.sqrt(12) * fromDb(db) * ((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32 - 0.5);
/** Words of 250 ms that start at full level, with pauses between them. */
const speech = (db, fromMs, hz = HZ) =>
  between(fromMs, Infinity, (ms) => ((ms - fromMs) % 400 < 250 ? tone(db, hz)(ms - fromMs) : 0));

const range = (min, max) => fc.integer({ min, max });
/** An unplugged input: digital zero, or hiss and hum on a DC offset. Each call makes the signal anew. */
const deadInput = fc.oneof(
  fc.constant(() => silence),
  fc.tuple(range(-90, -48), range(-90, -48), fc.constantFrom(50, 60), range(-20, 20), fc.nat()).map(
    ([hissDb, humDb, hz, offset, seed]) =>
      () =>
        sum(sum(hiss(hissDb, seed), tone(humDb, hz)), () => offset / 1000),
  ),
);
const chunkFrames = range(20, 900);

function interleave(signals, fromMs, frames) {
  const samples = new Float32Array(2 * frames);
  for (let i = 0; i < samples.length; i++) samples[i] = signals[i % 2](fromMs + ((i >> 1) * 1000) / RATE);
  return samples;
}

/** The first `ms` of each channel. */
function split(samples, channels, ms) {
  expect(samples.length).toBeGreaterThanOrEqual(frameAt(ms) * channels);
  return Array.from({ length: channels }, (_, channel) =>
    new Float32Array(frameAt(ms)).map((_, i) => samples[i * channels + channel]),
  );
}

/** Returns the input and the output, each by channel, and what the user was told. */
function centre([left, right], { ms = 1200, channels = 2, chunk = 320 } = {}) {
  const frames = frameAt(ms + LOOKAHEAD_MS);
  const stereo = interleave([left, right], 0, frames);
  const centrer = new MicCentrer({ sampleRate: RATE, channels });
  const queue = new SampleQueue(2);
  const told = [undefined];
  for (let frame = 0; frame < frames; frame += chunk) {
    queue.extend(Math.min(chunk, frames - frame)).set(stereo.subarray(2 * frame, 2 * (frame + chunk)));
    centrer.pass(queue);
    if (centrer.liveChannel !== told.at(-1)) told.push(centrer.liveChannel);
  }
  return {
    input: split(stereo, 2, ms),
    output: split(centrer.output.samples, channels, ms),
    told: told.slice(1),
  };
}

const onSide = (side, live, other) => (side === 'left' ? [live, other] : [other, live]);
const sides = fc.constantFrom('left', 'right');

const errorFrom = (ms, actual, expected) =>
  largest(actual.map((value, i) => value - expected[i]).subarray(frameAt(ms)));

test('beside a dead channel, speech is in the centre at full level from its first sample, and that is said once', () => {
  const cases = [sides, deadInput, range(-22, -6), range(100, 500), range(1, 2), chunkFrames];
  fc.assert(
    fc.property(...cases, (side, dead, db, startMs, channels, chunk) => {
      const live = sum(speech(db, startMs), hiss(-65, 1));
      const { input, output, told } = centre(onSide(side, live, dead()), { channels, chunk });
      const whole = input[0].map((value, i) => value + input[1][i]);
      for (const channel of output) expect(errorFrom(startMs + 1, channel, whole)).toBeLessThan(1e-6);
      expect(told).toEqual([side]);
    }),
  );
});

test('a faint talker is centred too, if the other channel is quiet enough to tell', () => {
  const { output, told } = centre([sum(speech(-48, 200), hiss(-75, 1)), hiss(-80, 2)]);
  expect([errorFrom(201, output[0], output[1]), told]).toEqual([0, ['left']]);
});

test('a stereo microphone is left alone, also with a talker far to one side', () => {
  const cases = [sides, range(-38, -6), range(0, 35), range(0, 24), range(0, 500), chunkFrames];
  fc.assert(
    fc.property(...cases, (side, db, lowerDb, delayFrames, startMs, chunk) => {
      const near = sum(speech(db, startMs + 60), hiss(-90, 1));
      const far = sum(speech(db - lowerDb, startMs + 60 + (delayFrames * 1000) / RATE), hiss(-90, 2));
      const { input, output, told } = centre(onSide(side, near, far), { chunk });
      expect([errorFrom(0, output[0], input[0]), errorFrom(0, output[1], input[1]), told]).toEqual([
        0,
        0,
        [],
      ]);
    }),
  );
});

test('a steady sound that is far quieter on one side is stereo, and mono is then the average', () => {
  const { input, output, told } = centre([tone(-12, HZ), tone(-45, HZ)], { channels: 1 });
  const average = input[0].map((value, i) => (value + input[1][i]) / 2);
  expect([errorFrom(0, output[0], average), told]).toEqual([0, []]);
});

test('noise alone is left alone', () => {
  fc.assert(
    fc.property(deadInput, deadInput, (left, right) => {
      const { input, output, told } = centre([left(), right()], { ms: 600 });
      expect([errorFrom(0, output[0], input[0]), errorFrom(0, output[1], input[1]), told]).toEqual([
        0,
        0,
        [],
      ]);
    }),
  );
});

test('once the other channel is used, it is stereo from that first sample and for good', () => {
  fc.assert(
    fc.property(
      sides,
      deadInput,
      range(-35, -6),
      range(900, 1300),
      chunkFrames,
      (side, dead, db, atMs, chunk) => {
        const guest = sum(between(atMs, atMs + 700, speech(db, atMs, 330)), dead());
        const { input, output, told } = centre(onSide(side, speech(-12, 100), guest), { ms: 2800, chunk });
        for (const channel of [0, 1]) expect(errorFrom(atMs + 3, output[channel], input[channel])).toBe(0);
        expect(told).toEqual([side, undefined]);
      },
    ),
  );
});

test('a pop on the dead channel does not end the centring, and no change clicks', () => {
  const pop = between(1000, 1100, tone(-20, 10));
  const { output, told } = centre([tone(-9, HZ), pop], { ms: 2500 });
  expect(amplitudeAt(output[1].subarray(frameAt(1150), frameAt(1400)), HZ, RATE)).toBe(0);
  expect([errorFrom(1700, output[0], output[1]), told]).toEqual([0, ['left']]);
  // Switching within one sample would measure up to 0.5.
  expect(worstClick(output[1], HZ, RATE)).toBeLessThan(0.005);
});

test('the mixer centres only the microphone, judges a new one afresh, and loses no end', () => {
  const options = { sampleRate: RATE, channels: 2, audioSync: true, maxLag: 50, maxAhead: 50 };
  const mixer = new Mixer([{ isCentred: true }, {}], options, 0);
  const push = (input, signals, fromMs, isFirst) => {
    const samples = interleave(signals, fromMs, frameAt(25));
    mixer.push({ input, samples, ageMs: 25, latencyMs: 0, isFirst }, fromMs + 25);
  };
  const mixed = [];
  for (let ms = 0; ms < 2000; ms += 25) {
    if (ms < 1000) push(0, [tone(-9, HZ), tone(-9, HZ)], ms, ms === 0);
    if (ms === 1000) mixer.changeDevice(0);
    if (ms >= 1100) push(0, [tone(-9, HZ), silence], ms, ms === 1100);
    push(1, [tone(-9, 1000), silence], ms, ms === 0);
    mixed.push(...mixer.take(ms + 25).samples);
  }
  mixed.push(...mixer.takeUpTo(2000).samples);
  // The resampler keeps the last millisecond.
  const [left, right] = split(mixed, 2, 1999);
  const levels = (samples, ms) =>
    [HZ, 1000].map((hz) => amplitudeAt(samples.slice(frameAt(ms), frameAt(ms + 50)), hz, RATE).toFixed(2));
  for (const ms of [500, 1110, 1945])
    expect([...levels(left, ms), ...levels(right, ms)]).toEqual(['0.50', '0.50', '0.50', '0.00']);
  expect([mixer.liveChannel(0), mixer.liveChannel(1)]).toEqual(['left', undefined]);
});

test("an interface's voice keeps its level on any input, and an array's equal inputs do not add up", () => {
  fc.assert(
    fc.property(fc.integer({ min: 3, max: 18 }), fc.nat(), fc.boolean(), (inputs, pick, isArray) => {
      const voice = (frame) => 0.35 * Math.sin(frame / 13);
      const samples = Float32Array.from({ length: 480 * inputs }, (_, i) =>
        isArray || i % inputs === pick % inputs ? voice(Math.floor(i / inputs)) : 0,
      );
      const output = new InputMixdown({ sampleRate: 48000, channels: 2 }, undefined, false).pass(
        samples,
        inputs,
      );
      expect(largest([...output].map((sample, i) => sample - voice(i >> 1)))).toBeLessThan(1e-4);
    }),
  );
});
