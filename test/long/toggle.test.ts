import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Desktop, resultOf } from '../support/desktop.js';
import { decodeAll, frames, probe } from '../support/media.js';
import { until } from '../support/processes.js';
import { Terminal } from '../support/terminal.js';
import { endTakesLater, recorderPids } from '../support/toggle.js';

const open = async () => endTakesLater(await new Desktop().withScreen('160x120x24'));

test('toggle returns once the take runs, and again once its file is whole; presses at once make one take', async () => {
  const desktop = await open();
  const path = desktop.path('a.mp4');
  expect(await desktop.json('toggle', '-o', 'a.mp4', '--fps', 10)).toEqual({
    recording: true,
    file: path,
    files: [],
  });
  expect(await desktop.json('ctl', 'status')).toMatchObject({ state: 'recording', fps: 10 });
  expect(await desktop.output('toggle', '-o', 'a.mp4', '--fps', 10)).toBe(`${path}\n`);
  decodeAll(path);

  const presses = await Promise.all([1, 2].map(() => desktop.krut('toggle', '--output-dir', 'quick').exited));
  await until('no recorder', () => recorderPids(desktop).length === 0);
  // The second press cancels the start, or else stops the take and names its file.
  const left = readdirSync(desktop.home, { recursive: true }).filter((name) => name.endsWith('.avi'));
  expect(left.map((name) => `${desktop.path(name)}\n`).join('')).toBe(
    presses.map(({ stdout }) => stdout).join(''),
  );
  expect(presses.filter(({ stderr }) => stderr.includes('again to stop'))).toHaveLength(left.length);
  expect(await desktop.krut('toggle', '-o', 'a.mp4').exited).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('--overwrite'),
  });
});

test('toggle drives the open TUI, with its flags for that take alone', async () => {
  const desktop = await open();
  desktop.run('xsetroot', '-solid', 'white');
  const terminal = await Terminal.open(desktop, ['--audio', 'none']);
  expect((await desktop.krut('toggle', '-o', 'a.mp4', '--codec', 'tscc').exited).code).toBe(2);
  await desktop.output('toggle', '-o', 'a.mp4', '--area', '64x48+0+0', '--mask', '16x16+0+0');
  await terminal.shows('RECORDING');
  expect(await desktop.output('toggle')).toBe(`${desktop.path('a.mp4')}\n`);
  const [first] = frames(desktop.path('a.mp4'));
  expect([first.width, first.at(4, 4), first.at(40, 4)]).toEqual([64, [0, 0, 0], [255, 255, 255]]);
  expect((await desktop.krut('toggle').exited).stderr).toContain('in the open TUI, with no sound.');
  const plain = (await desktop.output('toggle')).trim();
  expect([probe(plain).video.width, frames(plain)[0].at(4, 4), recorderPids(desktop)]).toEqual([
    160,
    [255, 255, 255],
    [terminal.pid],
  ]);
});

test('the hotkeys work in record, and one that is named and cannot be had is refused', async () => {
  const desktop = await open();
  const recorder = await desktop.recording('-o', 'a.avi', '--hotkey-mark', 'f9');
  await recorder.says(/From any window, ctrl\+alt\+r stops it/);
  expect(await desktop.krut('record', '--hotkey-record', 'f9').exited).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Another program holds'),
  });
  desktop.run('xdotool', 'key', 'F9', 'ctrl+alt+s');
  await recorder.says(/Saved .*png/);
  desktop.run('xdotool', 'key', 'ctrl+alt+p');
  await until('the pause', async () => (await desktop.json('ctl', 'status')).state === 'paused');
  desktop.run('xdotool', 'key', 'ctrl+alt+r');
  expect((await desktop.json('info', (await resultOf(recorder)).path)).marks).toHaveLength(1);
});

test('with the TUI open, two quick presses leave no take running, and --overwrite holds for each take', async () => {
  const desktop = await open();
  await Terminal.open(desktop, ['--audio', 'none']);
  await Promise.all([1, 2].map(() => desktop.krut('toggle', '--format', 'mp4', '--area', '64x48').exited));
  await until('no take', async () => (await desktop.json('ctl', 'status')).state === 'idle');
  for (const width of [32, 48]) {
    await desktop.output('toggle', '-o', 'a.mp4', '--overwrite', '--area', `${width}x48`);
    expect(await desktop.output('toggle')).toBe(`${desktop.path('a.mp4')}\n`);
    expect(probe(desktop.path('a.mp4')).video.width).toBe(width);
  }
});
