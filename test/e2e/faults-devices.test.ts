import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Desktop, MIC, resultOf } from '../support/desktop.js';
import { amplitudeAt, clockFrames, colourError, largest, toneOffsets } from '../support/measure.js';
import { expectFinished, frames, probe, recordFor, secondsOnDisk, sound } from '../support/media.js';
import { Terminal } from '../support/terminal.js';

const OUT = ['-o', 'a.avi'];
const GREY = [128, 128, 128];

test.each(['SIGTERM', 'SIGKILL'])(
  'when the X server goes by %s, the file is finished and the cause shown',
  async (signal) => {
    const desktop = await (await new Desktop().withScreen()).withSound();
    const recorder = await desktop.recording(...OUT);
    const terminal = await Terminal.open(desktop, ['-o', 'b.avi']);
    terminal.press('r');
    await recordFor(desktop.path('b.avi'), 0.7);
    const display = desktop.env.DISPLAY.slice(1);
    desktop.xServer.kill(signal);
    const { path, error } = await resultOf(recorder, 1);
    rmSync(`/tmp/.X11-unix/X${display}`, { force: true });
    expect(error).toContain('The X server went away');
    expectFinished(path);
    await terminal.shows(/FAILED[^]*b\.avi[^]*X server went away/);
    expectFinished(desktop.path('b.avi'));
  },
);

test('a frozen X server does not keep a stop from finishing the file', async () => {
  const desktop = await new Desktop().withScreen();
  await desktop.scene('clock');
  const recorder = await desktop.recording(...OUT, '--audio', 'none');
  await recordFor(desktop.path('a.avi'), 0.5);
  desktop.xServer.kill('SIGSTOP');
  recorder.kill('SIGINT');
  await recorder.exited;
  expectFinished(desktop.path('a.avi'));
});

test('when the screen shrinks and grows again, recording goes on and says so', async () => {
  const desktop = await new Desktop().withScreen('800x600x24');
  desktop.run('xsetroot', '-solid', '#808080');
  await desktop.scene('clock');
  desktop.run('xrandr', '--newmode', 'small', 0, 500, 0, 0, 0, 300, 0, 0, 0);
  desktop.run('xrandr', '--addmode', 'screen', 'small');
  const recorder = await desktop.recording(...OUT, '--audio', 'none');
  for (const [mode, size] of [
    ['small', '500x300'],
    ['800x600', '800x600'],
  ]) {
    await recordFor(desktop.path('a.avi'), 0.5);
    desktop.run('xrandr', '--output', 'screen', '--mode', mode);
    await recorder.says(new RegExp(`desktop is now ${size}. Recording goes on`));
  }
  await recordFor(desktop.path('a.avi'), 0.8);
  recorder.kill('SIGINT');
  const all = frames((await resultOf(recorder)).path);
  expect(all.map((frame) => (frame.at(700, 500)[1] > 100 ? 'g' : 'b')).join('')).toMatch(/^g+b+g+$/);
  expect(largest(all.map((frame) => colourError(frame.at(200, 200), GREY)))).toBeLessThan(3);
});

test('when the recorded window closes, recording ends cleanly and says so', async () => {
  const desktop = await new Desktop().withScreen();
  const window = await desktop.scene('still', 'grey', '200x100+50+50', 'Notes');
  const recorder = await desktop.recording(...OUT, '--window', 'Notes', '--audio', 'none');
  await recordFor(desktop.path('a.avi'), 0.5);
  await window.stop();
  const { path, warnings } = await resultOf(recorder);
  expect(warnings).toEqual(['The recorded window was closed, so the recording ended.']);
  expectFinished(path);
  expect(frames(path).at(-1).at(100, 50)).toEqual(GREY);
});

const SPEAKERS = ['module-null-sink', 'sink_name=speakers', 'norewinds=1', 'rate=48000'];
const unloadSpeakers = (desktop) =>
  desktop.run(
    'pactl',
    'unload-module',
    desktop.run('pactl', 'list', 'short', 'modules').match(/^(\d+).*speakers/m)[1],
  );

test.each([
  [
    'the device stalls',
    (desktop) => desktop.run('pactl', 'suspend-sink', 'speakers', 1),
    (desktop) => desktop.run('pactl', 'suspend-sink', 'speakers', 0),
  ],
  ['the device is removed', unloadSpeakers, (desktop) => desktop.run('pactl', 'load-module', ...SPEAKERS)],
  [
    'the server freezes',
    (desktop) => desktop.soundServer.kill('SIGSTOP'),
    (desktop) => desktop.soundServer.kill('SIGCONT'),
  ],
  ['the server dies', (desktop) => desktop.soundServer.kill('SIGKILL'), (desktop) => desktop.withSound()],
])(
  'when %s, silence fills the hole, no microphone stands in, and sound returns in sync',
  async (_, fault, recovery) => {
    const desktop = await (await new Desktop().withScreen()).withSound();
    const [, tone] = await Promise.all([desktop.scene('clock'), desktop.scene('tone', 'speakers')]);
    desktop.run('pactl', 'load-module', 'module-sine-source', 'source_name=voice', 'frequency=300');
    desktop.run('pactl', 'set-default-source', 'voice');
    const path = desktop.path('a.avi');
    const recorder = await desktop.recording(...OUT, '--audio', 'system');
    await recordFor(path, 1.5);
    await tone.stop();
    fault(desktop);
    await recorder.says(/Warning: No sound is coming from "Monitor of Speakers"/);
    const holeStart = secondsOnDisk(path) + 0.6;
    await recordFor(path, 1.6);
    const holeEnd = secondsOnDisk(path);
    await recovery(desktop);
    await desktop.scene('tone', 'speakers');
    const backMs = 1000 * secondsOnDisk(path) + 1000;
    await recordFor(path, 3.5);
    recorder.kill('SIGINT');
    const result = await resultOf(recorder);

    const samples = sound(path);
    expect(samples).toHaveLength(result.frames.total * 1600);
    expect(largest(samples.subarray(holeStart * 48000, holeEnd * 48000))).toBe(0);
    expect(amplitudeAt(samples, 300)).toBeLessThan(0.005);
    expect(
      clockFrames(path).filter(({ ms }) => ms > 1000 * holeStart && ms < 1000 * holeEnd).length,
    ).toBeGreaterThan(24 * (holeEnd - holeStart));
    const offsets = toneOffsets(path).filter(
      ({ flashMs }) => flashMs > backMs && flashMs < 1000 * result.durationSeconds - 100,
    );
    expect(offsets.length).toBeGreaterThanOrEqual(2);
    expect(largest(offsets.map(({ offsetMs }) => offsetMs))).toBeLessThan(20);
  },
);

test('with both sources, the one that remains is still heard, and the TUI shows which is lost', async () => {
  const desktop = await (await new Desktop().withScreen()).withSound();
  await desktop.scene('tone', 'speakers', 1000, 'steady');
  const terminal = await Terminal.open(desktop, [...OUT, '--audio', 'both']);
  terminal.press('r');
  await recordFor(desktop.path('a.avi'), 0.5);
  desktop.run('pactl', 'unload-module', 'module-remap-source');
  await terminal.shows('No sound is coming from "Microphone"');
  await recordFor(desktop.path('a.avi'), 0.5);
  desktop.run('pactl', 'load-module', 'module-remap-source', ...MIC.split(' '));
  await terminal.shows(/^(?![^]*No sound)/);
  terminal.press('q');
  await terminal.exited();
  const samples = sound(desktop.path('a.avi'));
  for (let at = 4800; at + 9600 < samples.length; at += 4800)
    expect(amplitudeAt(samples.subarray(at, at + 4800), 1000)).toBeGreaterThan(0.2);
});

test.each(['rate=16000 channels=1 format=s16le', 'rate=44100 format=float32le'])(
  'a device with %s has the right pitch and length',
  async (micFormat) => {
    const desktop = await (await new Desktop().withScreen()).withSound({ micFormat });
    expect(desktop.run('pactl', 'list', 'short', 'sources')).toMatch(
      new RegExp(`microphone.*${micFormat.match(/\d+/)[0]}Hz`),
    );
    await desktop.scene('tone', 'room', 1000, 'steady');
    const { path } = await desktop.record('--duration', 2);
    const samples = sound(path, 1);
    expect([probe(path).seconds, samples.length]).toEqual([2, 96_000]);
    expect([
      amplitudeAt(samples, 1000) > 0.35,
      amplitudeAt(samples, 980) < 0.1,
      amplitudeAt(samples, 1020) < 0.1,
    ]).toEqual([true, true, true]);
  },
);
