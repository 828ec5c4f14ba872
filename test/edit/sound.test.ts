import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { exported, saved } from '../support/edits.js';
import { amplitudeAt, largest, onsetsMs, worstClick } from '../support/measure.js';
import { ffmpeg, frames, packets, sound } from '../support/media.js';
import { greyOf, movieOf, recordAvi, recordMp4, signalToNoise, SIGNALS } from '../support/mp4.js';

const HZ = 437;
const tone = (t) => 0.5 * Math.sin(2 * Math.PI * HZ * t);
const take = (record, seconds, signal) => saved(record({ frames: 30 * seconds, signal }).sink.bytes);
const SOURCES = [
  ['AVI', recordAvi],
  ['MP4', recordMp4],
];
const between = (samples, fromMs, toMs) => samples.subarray(48 * fromMs, 48 * toMs);

test.each(SOURCES)(
  'after many cuts and speeds in %s, each beep starts within 20 ms of its frame',
  async (_, record) => {
    // A beep starts with frame 20 of every 40.
    const path = take(record, 24, (t) => ((t * 30) % 40 >= 20 && (t * 30) % 40 < 26 ? tone(t) : 0));
    const starts = Array.from({ length: 18 }, (_, i) => (4000 * i) / 3);
    const cut = starts.map((ms, i) => ({ from: Math.round(ms + 50), to: Math.round(ms + 90 + 17 * i) }));
    const speed = [
      { from: 4400, to: 8000, factor: 0.5 },
      { from: 13_000, to: 13_300, factor: 3 },
      { from: 16_000, to: 20_000, factor: 0.8 },
    ];
    const output = await exported(path, { cut, speed });
    const isBeepFrame = frames(output).map((image) => Math.abs(image.at(2, 8)[1] - greyOf(20)) < 3);
    const flashesMs = isBeepFrame.flatMap((is, n) => (is && !isBeepFrame[n - 1] ? [(1000 * n) / 30] : []));
    const beepsMs = onsetsMs(sound(output), 48_000);
    expect(beepsMs).toHaveLength(18);
    expect(
      largest(beepsMs.map((ms) => Math.min(...flashesMs.map((flash) => Math.abs(flash - ms))))),
    ).toBeLessThan(20);
  },
);

test.each(SOURCES)(
  'joins, mutes and changes of speed in %s make no click, and keep the pitch',
  async (_, record) => {
    const output = await exported(take(record, 8, tone), {
      cut: [
        { from: 1000, to: 1234 },
        { from: 7000, to: 7100 },
      ],
      mute: [{ from: 1500, to: 1800 }],
      speed: [
        { from: 2000, to: 5000, factor: 3 },
        { from: 5500, to: 6000, factor: 0.5 },
      ],
    });
    const samples = sound(output);
    expect(worstClick(between(samples, 30, 6050), HZ, 48_000)).toBeLessThan(0.01);
    expect(largest(between(samples, 1280, 1490))).toBeLessThan(0.002);
    for (const fromMs of [200, 1900, 3400])
      expect(amplitudeAt(between(samples, fromMs, fromMs + 600), HZ)).toBeCloseTo(0.5, 1);
  },
);

test('AAC is copied away from the joins, and fits the packets that are encoded beside it', async () => {
  const path = take(
    recordMp4,
    8,
    (t, channel) => 0.4 * SIGNALS.chord(t, channel) + (t % 2 < 1 ? 0.5 * SIGNALS.plucks(t, channel) : 0),
  );
  // 3.2 s is a whole number of frames and of packets.
  const output = await exported(path, { from: 300, cut: [{ from: 2300, to: 5500 }] });
  const stored = new Set(packets(path, 'a').map(({ hash }) => hash));
  const hashes = packets(output, 'a').map(({ hash }) => hash);
  expect(hashes.filter((hash) => stored.has(hash)).length).toBeGreaterThan(0.7 * hashes.length);
  const [before, after] = [sound(path), sound(output)];
  for (let ms = 10; ms < 4400; ms += 20) {
    const sourceMs = ms + (ms < 2000 ? 300 : 3500);
    if (Math.abs(ms + 10 - 2000) > 20)
      expect(
        signalToNoise(between(before, sourceMs, sourceMs + 20), between(after, ms, ms + 20)),
      ).toBeGreaterThan(15);
  }
});

test.each(SOURCES)(
  'what is cut or muted in %s is in no packet, not even behind the edit list',
  async (_, record) => {
    const isLoud = (t) => t < 0.97 || (t > 2.03 && t < 2.97) || (t > 4.03 && t < 4.97) || t > 6.03;
    const edit = { from: 1000, to: 6000, cut: [{ from: 2000, to: 3000 }], mute: [{ from: 4000, to: 5000 }] };
    const output = await exported(
      take(record, 7, (t) => (isLoud(t) ? tone(t) : 0)),
      edit,
    );
    const all = ffmpeg(['-ignore_editlist', 1, '-i', output, '-vn', '-f', 'f32le', '-']);
    expect(all.length / 8).toBeGreaterThan(4 * 48_000);
    expect(largest(new Float32Array(new Uint8Array(all).buffer))).toBeLessThan(0.002);
  },
);

test('takes that are not parts of one recording are joined with no click', async () => {
  const takes = [0, 0.0006].map((shift) => take(recordAvi, 1, (t) => tone(t + shift)));
  expect(worstClick(between(sound(await exported(takes, {}, 'a.wav')), 900, 1100), HZ, 48_000)).toBeLessThan(
    0.005,
  );
});

test('sound at a rate that AAC lacks is resampled', async () => {
  const audio = { kind: 'audio', sampleRate: 96_000, channels: 1, sampleBits: 16 };
  const output = await exported(saved(recordAvi({ frames: 30, signal: tone, audio }).sink.bytes), {
    from: 300,
  });
  expect(movieOf(readFileSync(output)).tracks[1].facts.sound.sampleRate).toBe(48_000);
  expect(amplitudeAt(between(sound(output), 50, 650), HZ)).toBeCloseTo(0.5, 1);
});
