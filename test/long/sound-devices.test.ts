import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Desktop, MIC, resultOf } from '../support/desktop.js';
import { amplitudeAt, leftChannel, toneLevel, atLeast } from '../support/measure.js';
import { probe, recordFor, sound } from '../support/media.js';
import { until, usePriority } from '../support/processes.js';
import { Terminal } from '../support/terminal.js';
import { WaylandDesktop } from '../support/wayland.js';

const OUT = ['-o', 'a.avi'];
const wrapped = (text) => new RegExp(text.replaceAll(' ', '\\s+'));

test('with both sources, the one that remains is still heard, and the TUI shows which is new or lost', async () => {
  usePriority();
  const desktop = await (await new Desktop().withScreen()).withSound();
  await desktop.scene('tone', 'speakers', 1000, 'steady');
  const terminal = await Terminal.open(desktop, [...OUT, '--audio', 'both']);
  await terminal.shows(/L ■+·* +-\d+ dB/);
  desktop.run('pactl', 'set-default-sink', 'room');
  await terminal.shows('The default output changed. Sound now comes from "Monitor of Null Output"');
  desktop.run('pactl', 'set-default-sink', 'speakers');
  await terminal.shows(wrapped('Sound now comes from "Monitor of Speakers"'));
  terminal.press('r');
  await recordFor(desktop.path('a.avi'), 0.5);
  desktop.run('pactl', 'unload-module', 'module-remap-source');
  await terminal.shows(wrapped('No sound is coming from "Microphone"'));
  await recordFor(desktop.path('a.avi'), 0.5);
  desktop.run('pactl', 'load-module', 'module-remap-source', ...MIC.split(' '));
  await terminal.shows(/^(?![^]*Silence\s+stands)[^]*RECORDING/);
  terminal.press('q');
  await terminal.exited();
  const samples = atLeast(48_000, sound(desktop.path('a.avi')));
  for (let at = 4800; at + 9600 < samples.length; at += 4800)
    expect(toneLevel(samples.subarray(at, at + 4800), 1000)).toBeGreaterThan(0.2);
});

const TONES = { speakers: 2200, laptop: 600, headset: 1400 };

/** What is heard in turn, leaving out what lasts under 200 ms. */
function heardInTurn(samples) {
  const windows = Array.from({ length: Math.floor(samples.length / 2400) }, (_, i) => {
    const window = samples.subarray(2400 * i, 2400 * (i + 1));
    return Object.keys(TONES)
      .filter((name) => toneLevel(window, TONES[name]) > 0.1)
      .join('+');
  });
  const lasting = windows.filter((name, i) => name && windows[i + 3] === name);
  return {
    all: [...new Set(windows.flatMap((name) => name.split('+')))].filter(Boolean).sort(),
    inTurn: lasting.filter((name, i) => name !== lasting[i - 1]),
  };
}

/** Waits until a growing 16-bit stereo WAV file ends in half a second of this device's tone. */
function untilHeard(path, name) {
  const frames = 24_000;
  return until(`${name} to be heard in ${path}`, () => {
    const tail = readFileSync(path).subarray(-4 * frames);
    if (tail.length < 4 * frames) return false;
    return toneLevel(leftChannel(tail), TONES[name]) > 0.25;
  });
}

test.each([
  ['PulseAudio', () => new Desktop().withSound({ mic: false })],
  ['PipeWire', async () => (await new WaylandDesktop().withPipeWire()).withSound()],
])('on %s, mic follows the default but never to desktop sound, and a named one stays', async (_, open) => {
  usePriority();
  const desktop = await open();
  const pactl = (...args) => desktop.run('pactl', ...args).trim();
  const plugIn = async (name) => {
    const properties = [`source_name=${name}`, `source_properties=device.description=${name}`];
    const module = pactl('load-module', 'module-remap-source', `master=${name}-room.monitor`, ...properties);
    await until(name, () => pactl('list', 'short', 'sources').includes(`\t${name}\t`));
    return module;
  };
  const makeDefault = (name) => {
    pactl('set-default-source', name);
    return until(`${name} to be the default`, () => pactl('get-default-source') === name);
  };
  for (const name of ['laptop', 'headset'])
    pactl('load-module', 'module-null-sink', `sink_name=${name}-room`, 'norewinds=1');
  const [laptop, headset] = [await plugIn('laptop'), await plugIn('headset')];
  await makeDefault('laptop');
  await Promise.all(
    Object.entries(TONES).map(([name, hz]) =>
      desktop.scene('tone', name === 'speakers' ? name : `${name}-room`, hz, 'steady'),
    ),
  );
  const mic = await desktop.recording('--no-video', '--audio', 'mic', '-o', 'mic.wav');
  const named = await desktop.recording('--no-video', '--audio', 'laptop', '-o', 'named.wav');
  const [micFile, namedFile] = [desktop.path('mic.wav'), desktop.path('named.wav')];

  await untilHeard(micFile, 'laptop');
  await desktop.output('ctl', 'pause', '--pid', mic.pid);
  await makeDefault('headset');
  await mic.says(/The default microphone changed at \d\d:\d\d\. Sound now comes from "headset"/);
  await desktop.output('ctl', 'resume', '--pid', mic.pid);
  await untilHeard(micFile, 'headset');
  pactl('unload-module', laptop);
  await makeDefault('speakers.monitor');
  pactl('unload-module', headset);
  await Promise.all([
    mic.says(/No sound is coming from "headset"/),
    named.says(/No sound is coming from "laptop"/),
  ]);
  await until('silence to reach the file', () => !readFileSync(namedFile).subarray(-4800).some(Boolean));
  await plugIn('laptop');
  await mic.says(/Sound now comes from "laptop"/);
  await untilHeard(micFile, 'laptop');
  await untilHeard(namedFile, 'laptop');

  for (const recorder of [mic, named]) recorder.kill('SIGINT');
  const [followed, kept] = await Promise.all([resultOf(mic), resultOf(named)]);
  expect(heardInTurn(sound(followed.path))).toEqual({
    all: ['headset', 'laptop'],
    inTurn: ['laptop', 'headset', 'laptop'],
  });
  expect(heardInTurn(sound(kept.path)).all).toEqual(['laptop']);
  expect(toneLevel(sound(kept.path).subarray(-12_000), TONES.laptop)).toBeGreaterThan(0.1);
  expect(kept.stderr).not.toContain('changed');
});

test.each(['rate=16000 channels=1 format=s16le', 'rate=44100 format=float32le'])(
  'a device with %s has the right pitch and length',
  async (micFormat) => {
    usePriority();
    const desktop = await (await new Desktop().withScreen()).withSound({ micFormat });
    expect(desktop.run('pactl', 'list', 'short', 'sources')).toMatch(
      new RegExp(`microphone.*${micFormat.match(/\d+/)[0]}Hz`),
    );
    await desktop.scene('tone', 'room', 1000, 'steady');
    const { path } = await desktop.record('--audio', 'mic', '--duration', 2);
    const samples = sound(path, 1);
    expect([probe(path).seconds, samples.length]).toEqual([2, 96_000]);
    // On a busy machine sound is stretched by up to 2 %. Taking 44100 Hz for 48000 would move it by 8 %.
    expect(toneLevel(samples, 1000)).toBeGreaterThan(0.35);
    expect(Math.max(amplitudeAt(samples, 920), amplitudeAt(samples, 1090))).toBeLessThan(0.1);
  },
);

test('with no microphone a stored source warns and goes on, but a flag is an error', async () => {
  const desktop = await (await new Desktop().withScreen()).withSound({ mic: false });
  await desktop.output('config', 'set', 'audio', 'mic');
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

test('with no sound server a stored source warns and goes on, but a flag is an error', async () => {
  const desktop = await new Desktop().withScreen();
  await desktop.output('config', 'set', 'audio', 'mic');
  expect((await desktop.record('--duration', 0.2)).warnings).toEqual([
    expect.stringContaining('No sound server answers'),
  ]);
  expect(await desktop.krut('record', '--audio', 'system').exited).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('No sound server answers'),
  });
});
