import { expect, test } from 'vitest';
import { SampleQueue } from '../../src/formats/codecs/sound/sample-queue.js';
import { Denoiser } from '../../src/threads/audio/denoiser.js';
import { loadRnnoise } from '../../src/threads/audio/rnnoise.js';
import { Desktop } from '../support/desktop.js';
import { noise, ratioDb } from '../support/noise.js';

test.each([
  ['white', 48_000],
  ['hum', 16_000],
  ['fan', 96_000],
])('%s noise at %i Hz falls by 20 dB', async (kind, sampleRate) => {
  const noisy = noise(kind, 1.5, sampleRate);
  const denoiser = new Denoiser({ sampleRate, channels: 1 }, await loadRnnoise());
  const queue = new SampleQueue(1);
  queue.extend(noisy.length).set(noisy);
  denoiser.pass(queue);
  expect(ratioDb(noisy, denoiser.output.samples.subarray(sampleRate / 2))).toBeGreaterThan(20);
});

test('sound options that the sources cannot meet are refused as flags, and told of as stored settings', async () => {
  const desktop = new Desktop();
  const options = ['--source', 'demo', '--audio', 'demo', '--duration', 0.1];
  expect((await desktop.krut('record', ...options, '--denoise').exited).code).toBe(2);
  await desktop.output('config', 'set', 'denoise', 'on');
  await desktop.output('config', 'set', 'audio-tracks', 'separate');
  expect((await desktop.record(...options)).warnings).toEqual([
    expect.stringMatching(/^--denoise would have no effect\. No microphone.* needs --audio both\.$/),
  ]);
});
