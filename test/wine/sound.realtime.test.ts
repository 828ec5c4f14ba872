// Wine has loopback from 9.12. scripts/test-debian13 has Wine 10.
import { expect, test } from 'vitest';
import { resultOf } from '../support/desktop.js';
import { atLeast, median, toneLevel, toneOffsets } from '../support/measure.js';
import { recordFor, sound } from '../support/media.js';
import { WineDesktop } from './wine.js';

/** This microphone hears the speakers, whose latency the server knows. */
const open = () =>
  WineDesktop.open(async (desktop) => {
    await desktop.withSound({ mic: false });
    desktop.run(
      'pactl',
      'load-module',
      'module-remap-source',
      'master=speakers.monitor',
      'source_name=microphone',
      'source_properties=device.description=Microphone',
    );
    desktop.run('pactl', 'set-default-source', 'microphone');
  });

test.each(['mic', 'system'])('--audio %s is within 40 ms of the picture', async (audio) => {
  const desktop = await open();
  await Promise.all([desktop.scene('clock'), desktop.scene('tone', 'speakers')]);
  const { warnings } = await desktop.record(
    '-o',
    'a.avi',
    '--audio',
    audio,
    '--duration',
    7,
    '--area',
    '448x64+0+0',
    '--cursor',
    'none',
  );
  const offsets = atLeast(4, toneOffsets(desktop.path('a.avi'))).map(({ offsetMs }) => offsetMs);
  expect(warnings).toEqual([]);
  expect(Math.abs(median(offsets))).toBeLessThan(40);
});

test('both mixes the two, and the devices are listed', async () => {
  const desktop = await WineDesktop.open((each) => each.withSound());
  await Promise.all([
    desktop.scene('tone', 'room', 600, 'steady'),
    desktop.scene('tone', 'speakers', 1500, 'steady'),
  ]);
  const { audioSources } = await desktop.json('devices');
  expect(audioSources.map(({ description }) => description)).toEqual(
    expect.arrayContaining([
      expect.stringContaining('Microphone'),
      expect.stringMatching(/^Monitor of .*Speakers/),
    ]),
  );
  const recorder = await desktop.recording(
    '-o',
    'a.avi',
    '--audio',
    'both',
    '--sample-rate',
    16_000,
    '--duration',
    3,
  );
  await recordFor(desktop.path('a.avi'), 0.5);
  await resultOf(recorder);
  for (const hz of [600, 1500])
    expect(toneLevel(sound(desktop.path('a.avi')).subarray(16_000), hz, 16_000)).toBeGreaterThan(0.3);
});
