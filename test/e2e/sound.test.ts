import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BIN, Desktop, resultOf } from '../support/desktop.js';
import { amplitudeAt, largest, toneOffsets } from '../support/measure.js';
import { probe, sound } from '../support/media.js';
import { slowSoundServer } from '../support/slow-sound.js';

const MIC_HZ = 600;
const SYSTEM_HZ = 1500;
const heard = (samples, rate) =>
  [MIC_HZ, SYSTEM_HZ]
    .map((hz) => amplitudeAt(samples, hz, rate))
    .map((level) => (level > 0.3 ? 'loud' : level < 0.02 ? 'absent' : level));

test('--audio picks the microphone, the desktop, both, a device or nothing', async () => {
  const desktop = await (await new Desktop().withScreen()).withSound();
  await Promise.all([
    desktop.scene('tone', 'room', MIC_HZ, 'steady'),
    desktop.scene('tone', 'speakers', SYSTEM_HZ, 'left'),
  ]);
  const record = async (...args) => (await desktop.record('--duration', 1, ...args)).path;

  expect(heard(sound(await record()))).toEqual(['loud', 'absent']);
  expect(heard(sound(await record('--audio', 'system')))).toEqual(['absent', 'loud']);
  expect(heard(sound(await record('--audio', 'speakers.monitor')))).toEqual(['absent', 'loud']);
  const both = await record('--audio', 'both');
  expect([heard(sound(both, 0)), heard(sound(both, 1))]).toEqual([
    ['loud', 'loud'],
    ['loud', 'absent'],
  ]);
  expect(probe(await record('--audio', 'none')).audio).toBeUndefined();

  const small = await record('--sample-rate', 22050, '--channels', 1, '--sample-bits', 8, '--no-audio-sync');
  expect(probe(small).audio).toMatchObject({ codec_name: 'pcm_u8', sample_rate: '22050', channels: 1 });
  expect(sound(small)).toHaveLength(22050);
  expect(heard(sound(small), 22050)).toEqual(['loud', 'absent']);
});

test('with both sources, desktop sound is on the picture', async () => {
  const desktop = await (await new Desktop().withScreen()).withSound();
  await Promise.all([desktop.scene('clock'), desktop.scene('tone', 'speakers')]);
  const offsets = toneOffsets((await desktop.record('--duration', 4, '--audio', 'both', '--fps', 60)).path);
  expect(offsets.length).toBeGreaterThanOrEqual(3);
  expect(largest(offsets.map(({ offsetMs }) => offsetMs))).toBeLessThan(20);
});

test("a device's latency is allowed for", async () => {
  const desktop = await (await new Desktop().withScreen()).withSound();
  await Promise.all([desktop.scene('clock'), desktop.scene('tone', 'speakers')]);
  const relay = await slowSoundServer(desktop, 150);
  const recorder = desktop.start(
    process.execPath,
    [BIN, 'record', '--json', '--duration', '5', '--audio', 'system'],
    { env: relay },
  );
  const offsets = toneOffsets((await resultOf(recorder)).path).filter(({ flashMs }) => flashMs > 1000);
  expect(offsets.length).toBeGreaterThanOrEqual(3);
  expect(largest(offsets.map(({ offsetMs }) => offsetMs))).toBeLessThan(20);
});

test('with no microphone the default warns and goes on, but a flag is an error', async () => {
  const desktop = await (await new Desktop().withScreen()).withSound({ mic: false });
  const result = await desktop.record('--duration', 0.2);
  expect(result.stderr).toContain('Warning: Recording without sound. There is no microphone.');
  expect(probe(result.path).audio).toBeUndefined();

  for (const [audio, cause] of [
    ['mic', 'no microphone'],
    ['both', 'no microphone'],
    ['usb', 'one of: speakers.monitor'],
  ]) {
    const { code, stderr } = await desktop.krut('record', '-o', 'a.avi', '--audio', audio).exited;
    expect([code, stderr]).toEqual([1, expect.stringContaining(cause)]);
    expect(existsSync(desktop.path('a.avi'))).toBe(false);
  }
});

test('with no sound server the default warns and goes on, but a flag is an error', async () => {
  const desktop = await new Desktop().withScreen();
  expect((await desktop.record('--duration', 0.2)).warnings).toEqual([
    expect.stringContaining('No sound server answers'),
  ]);
  expect((await desktop.krut('record', '--audio', 'system').exited).code).toBe(1);
});

test('devices lists the sources and which ones mic and system mean', async () => {
  const desktop = await new Desktop().withSound();
  const { monitors, audioSources, warnings } = JSON.parse(
    (await desktop.krut('devices', '--json').exited).stdout,
  );
  expect([monitors, warnings]).toEqual([[], [expect.stringContaining('DISPLAY is not set')]]);
  expect(audioSources.filter((source) => source.default)).toEqual([
    { name: 'microphone', description: 'Microphone', kind: 'mic', default: true },
    { name: 'speakers.monitor', description: 'Monitor of Speakers', kind: 'system', default: true },
  ]);
  expect((await desktop.krut('devices').exited).stdout).toMatch(/microphone +Microphone +--audio mic/);
});
