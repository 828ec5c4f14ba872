import { expect, test } from 'vitest';
import { Desktop, resultOf } from '../support/desktop.js';
import { largest, toneLevel, median } from '../support/measure.js';
import { ffmpeg, recordFor, sound } from '../support/media.js';
import { until, usePriority } from '../support/processes.js';
import { Terminal } from '../support/terminal.js';
import { WaylandDesktop } from '../support/wayland.js';

const SERVERS = {
  PulseAudio: () => new Desktop().withSound({ mic: false }),
  PipeWire: async () => (await new WaylandDesktop().withPipeWire()).withSound(),
};
const TAKE = ['--source', 'demo', '--area', '64x48', '-o', 'a.avi'];

/** An interface whose inputs are what is played to the sink `room`. */
async function withInterface(desktop, map) {
  const layout = [`channels=${map.split(',').length}`, `channel_map=${map}`];
  const load = (...args) => desktop.run('pactl', 'load-module', ...args, ...layout);
  load('module-null-sink', 'sink_name=room');
  load(
    'module-remap-source',
    'master=room.monitor',
    'source_name=interface',
    `master_channel_map=${map}`,
    'source_properties=device.description=Interface',
  );
  await until('the interface', () => desktop.run('pactl', 'list', 'short', 'sources').includes('interface'));
  await until('the default', () => {
    desktop.run('pactl', 'set-default-source', 'interface');
    return desktop.run('pactl', 'info').includes('Source: interface');
  });
}

/** Plays a tone of 0.35 for each frequency, and silence for 0, on one channel each. */
async function play(desktop, sink, map, pitches) {
  const waves = pitches.map((hz) => `0.35*sin(2*PI*${hz}*t)`).join('|');
  ffmpeg([
    '-y',
    '-f',
    'lavfi',
    '-i',
    `aevalsrc=${waves}:s=48000:d=60`,
    '-f',
    's16le',
    desktop.path('tones.raw'),
  ]);
  const format = ['--rate=48000', `--channels=${pitches.length}`, `--channel-map=${map}`, '--no-remix'];
  await desktop
    .start('pacat', ['-v', '-d', sink, '--latency-msec=200', ...format, 'tones.raw'], { urgent: true })
    .says(/Stream started|Latency/);
}

for (const [server, open] of Object.entries(SERVERS)) {
  test(`${server}: a voice on any input of an interface keeps its level, and one input can be chosen`, async () => {
    usePriority();
    const desktop = await open();
    const map = 'aux0,aux1,aux2,aux3';
    await withInterface(desktop, map);
    await play(desktop, 'room', map, [0, 0, 600, 1500]);
    // An idle sink starts up to 2 s late.
    const levels = async (...args) => {
      const { path } = await desktop.record('--no-video', '--duration', 2.5, ...args);
      // A sound server on a busy machine drops out for a moment, which must not count as a lower level.
      const typicalLevel = (samples, hz) =>
        median([1, 2, 3, 4, 5].map((n) => toneLevel(samples.slice(-4800 * n).slice(0, 4800), hz)));
      return [0, 1].flatMap((channel) => [600, 1500].map((hz) => typicalLevel(sound(path, channel), hz)));
    };
    const [heard, absent] = [expect.closeTo(0.35, 1), expect.closeTo(0, 1)];
    expect(await levels()).toEqual([heard, heard, heard, heard]);
    expect(await levels('--mic-channel', 3)).toEqual([heard, absent, heard, absent]);
    expect(await desktop.krut('record', '--no-video', '--mic-channel', 5).exited).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('"Interface" has 4 inputs'),
    });
  });

  test(`${server}: desktop sound has the level that programs play, whatever the speakers' volume does`, async () => {
    usePriority();
    const desktop = await open();
    await play(desktop, 'speakers', 'front-left,front-right', [600, 600]);
    const setVolume = (...volumes) => desktop.run('pactl', 'set-sink-volume', 'speakers', ...volumes);
    setVolume('50%');
    const recorder = await desktop.recording(...TAKE, '--audio', 'system');
    for (const volumes of [['100%'], ['30%'], ['80%', '40%']]) {
      await recordFor(desktop.path('a.avi'), 0.7);
      setVolume(...volumes);
    }
    await recordFor(desktop.path('a.avi'), 0.7);
    recorder.kill('SIGINT');
    const { path } = await resultOf(recorder);
    for (const samples of [0, 1].map((channel) => sound(path, channel).slice(24_000, -2400))) {
      const levels = Array.from({ length: samples.length / 24_000 }, (_, i) =>
        toneLevel(samples.slice(24_000 * i, 24_000 * (i + 1)), 600),
      );
      expect(largest(levels.map((level) => level - 0.35))).toBeLessThan(0.05);
      expect(largest(samples)).toBeLessThan(0.5);
    }
    expect(desktop.run('pactl', 'get-sink-volume', 'speakers')).toMatch(/80%.*40%/);
  });

  test(`${server}: a muted source is named, at the start and in mid-take`, async () => {
    const desktop = await open();
    await withInterface(desktop, 'front-left,front-right');
    desktop.run('pactl', 'set-source-mute', 'interface', 1);
    const recorder = await desktop.recording(...TAKE, '--audio', 'both');
    await recorder.says(/"Interface" is muted/);
    expect(recorder.stderr).not.toMatch(/speakers.*muted/i);
    desktop.run('pactl', 'set-source-mute', 'speakers.monitor', 1);
    await recorder.says(/"Monitor of [^"]*" is muted/);
    await recorder.stop();

    const terminal = await Terminal.open(desktop, ['--source', 'demo', '--audio', 'mic']);
    await terminal.shows('"Interface" is muted');
    desktop.run('pactl', 'set-source-mute', 'interface', 0);
    await until('the warning to go', () => !terminal.text.includes('is muted'));
    await desktop.output('toggle');
    await desktop.output('toggle');
    await terminal.shows(/Saved \S*krut/);
    desktop.run('pactl', 'set-source-mute', 'interface', 1);
    await terminal.shows('"Interface" is muted');
  });
}

test('speakers that are nearly off give low sound and a warning, and not loud noise', async () => {
  const desktop = await SERVERS.PulseAudio();
  desktop.run('pactl', 'load-module', 'module-null-sink', 'sink_name=coarse', 'format=s16le', 'rate=48000');
  desktop.run('pactl', 'set-default-sink', 'coarse');
  desktop.run('pactl', 'set-sink-volume', 'coarse', '5%');
  await play(desktop, 'coarse', 'front-left,front-right', [600, 600]);
  const { path, warnings } = await desktop.record('--no-video', '--audio', 'system', '--duration', 2.5);
  expect(warnings.join()).toContain('10 % or less');
  expect(largest(sound(path))).toBeGreaterThan(0.02);
  expect(largest(sound(path))).toBeLessThan(0.15);
});
