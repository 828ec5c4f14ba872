import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import { toneLevel } from '../support/measure.js';
import { probe, sound } from '../support/media.js';
import { usePriority } from '../support/processes.js';
import { Terminal } from '../support/terminal.js';

const MIC_HZ = 600;
const SYSTEM_HZ = 1500;

const heard = (samples, rate) =>
  [MIC_HZ, SYSTEM_HZ]
    .map((hz) => toneLevel(samples, hz, rate))
    .map((level) => (level > 0.3 ? 'loud' : level < 0.02 ? 'absent' : level));

test('--no-video records sound alone, with no display, also in the TUI', async () => {
  usePriority();
  const desktop = await new Desktop().withSound();
  await desktop.scene('tone', 'room', 700, 'steady');
  const { path, durationSeconds } = await desktop.record('--no-video', '--duration', 1.25);
  expect([path.slice(-4), durationSeconds, probe(path).streams.length, sound(path).length]).toEqual([
    '.wav',
    1.25,
    1,
    60_000,
  ]);
  expect(toneLevel(sound(path), 700)).toBeGreaterThan(0.35);
  expect((await desktop.krut('record', '--no-video', '--audio', 'none').exited).code).toBe(2);

  const terminal = await Terminal.open(desktop, ['-o', 'a.wav']);
  terminal.press('r');
  await terminal.shows(/RECORDING {2}00:(?!00)\d\d[^]*no picture/);
  terminal.press('q');
  expect((await terminal.exited()).code).toBe(0);
  expect(toneLevel(sound(desktop.path('a.wav')), 700)).toBeGreaterThan(0.35);
});

test('--audio picks the microphone, the desktop, both, a device or nothing', async () => {
  usePriority();
  const desktop = await (await new Desktop().withScreen()).withSound();
  await Promise.all([
    desktop.scene('tone', 'room', MIC_HZ, 'steady'),
    desktop.scene('tone', 'speakers', SYSTEM_HZ, 'left'),
  ]);
  const record = async (...args) => (await desktop.record('--duration', 1, ...args)).path;

  expect(heard(sound(await record('--audio', 'mic')))).toEqual(['loud', 'absent']);
  expect(heard(sound(await record('--audio', 'system')))).toEqual(['absent', 'loud']);
  expect(heard(sound(await record('--audio', 'speakers.monitor')))).toEqual(['absent', 'loud']);
  const both = await record('--audio', 'both');
  expect([heard(sound(both, 0)), heard(sound(both, 1))]).toEqual([
    ['loud', 'loud'],
    ['loud', 'absent'],
  ]);
  expect(probe(await record('--audio', 'none')).audio).toBeUndefined();

  const small = await record(
    '--audio',
    'mic',
    '--sample-rate',
    22050,
    '--channels',
    1,
    '--sample-bits',
    8,
    '--no-audio-sync',
  );
  expect(probe(small).audio).toMatchObject({ codec_name: 'pcm_u8', sample_rate: '22050', channels: 1 });
  expect(sound(small)).toHaveLength(22050);
  expect(heard(sound(small), 22050)).toEqual(['loud', 'absent']);
});

test('a microphone on one channel is centred at full level unless that is turned off, and desktop sound is not', async () => {
  usePriority();
  const desktop = await new Desktop().withSound();
  await Promise.all([
    desktop.scene('tone', 'room', MIC_HZ, 'right'),
    desktop.scene('tone', 'speakers', SYSTEM_HZ, 'left'),
  ]);
  const record = (...args) => desktop.record('--no-video', '--duration', 1, ...args);
  const notice = expect.stringMatching(/"Microphone" has sound on its right channel only.*--no-centre-mic/);

  const both = await record('--audio', 'both');
  expect([heard(sound(both.path, 0)), heard(sound(both.path, 1)), both.warnings]).toEqual([
    ['loud', 'loud'],
    ['loud', 'absent'],
    [notice],
  ]);
  const mono = await record('--audio', 'microphone', '--channels', 1);
  expect([heard(sound(mono.path)), mono.warnings]).toEqual([['loud', 'absent'], [notice]]);
  const off = await record('--no-centre-mic');
  expect([heard(sound(off.path, 0)), heard(sound(off.path, 1)), off.warnings]).toEqual([
    ['absent', 'absent'],
    ['loud', 'absent'],
    [],
  ]);
});

test('devices lists the sources and which ones mic and system mean', async () => {
  const desktop = await new Desktop().withSound();
  const { monitors, audioSources, warnings } = JSON.parse(
    (await desktop.krut('devices', '--json').exited).stdout,
  );
  expect([monitors, warnings]).toEqual([[], [expect.stringContaining('DISPLAY is not set')]]);
  expect(audioSources.filter((source) => source.default)).toEqual([
    { name: 'microphone', description: 'Microphone', kind: 'mic', channels: 2, default: true },
    {
      name: 'speakers.monitor',
      description: 'Monitor of Speakers',
      kind: 'system',
      channels: 2,
      default: true,
    },
  ]);
  expect((await desktop.krut('devices').exited).stdout).toMatch(/microphone +Microphone +--audio mic/);
});
