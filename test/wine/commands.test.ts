import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BIN, resultOf } from '../support/desktop.js';
import { decodeAll, expectFinished, frames, image, recordFor } from '../support/media.js';
import { Terminal } from '../support/terminal.js';
import { NODE, toWindows, WINE } from './wine-paths.js';
import { expectColours, quarters, WineDesktop } from './wine.js';

const SILENT = ['--audio', 'none'];

test('snapshot, info, frame, export, repair and doctor work without sharp', async () => {
  const desktop = await WineDesktop.open();
  await desktop.painter(100, 80);
  await desktop.record(...SILENT, '--duration', 1, '--codec', 'h264', '-o', 'a.avi');
  expect(await desktop.json('info', 'a.avi')).toMatchObject({ durationSeconds: 1, needsRepair: false });
  for (const [name, ...command] of [
    ['a.png', 'snapshot'],
    ['a.jpg', 'snapshot'],
    ['b.png', 'frame', 'a.avi'],
    ['a.mp4', 'export', 'a.avi'],
    ['b.avi', 'repair', 'a.avi'],
  ]) {
    await desktop.output(...command, '-o', name);
    expectColours(image(desktop.path(name)), quarters(100, 80));
  }
  const { code, stdout } = await desktop.krut('doctor').exited;
  expect(stdout).toMatch(/ok +display +through gdi, 640x480.*WARN +sharp/s);
  expect(code).toBe(0);
});

test('what needs sharp or ffmpeg says so in one line', async () => {
  const desktop = await WineDesktop.open();
  await desktop.record(...SILENT, '--duration', 0.3, '--codec', 'mjpeg', '-o', 'a.avi');
  for (const [command, message] of [
    [['snapshot', '-o', 'a.webp'], /^krut-tui: .*needs the package sharp.*Use \.png or \.jpg\.\n$/],
    [['frame', 'a.avi'], /^krut-tui: .*needs ffmpeg.*winget.*\n$/],
    [
      ['record', ...SILENT, '--codec', 'mjpeg', '--jpeg-library', 'sharp'],
      /^krut-tui: .*needs the package sharp.*\n$/,
    ],
  ])
    expect((await desktop.krut(...command).exited).stderr).toMatch(message);
});

test('ctl pauses, takes a snapshot and stops through the named pipe', async () => {
  const desktop = await WineDesktop.open();
  await desktop.painter(0, 0);
  const recorder = await desktop.recording(...SILENT, '-o', 'a.avi');
  await desktop.output('ctl', 'pause');
  expect(await desktop.json('ctl', 'status')).toMatchObject({ state: 'paused' });
  const snapshot = (await desktop.output('ctl', 'snapshot')).trim();
  expectColours(image(desktop.path(snapshot.split('\\').at(-1))), quarters(0, 0));
  await desktop.output('ctl', 'stop');
  await resultOf(recorder);
  expectFinished(desktop.path('a.avi'));
  expect((await desktop.krut('ctl', 'status').exited).code).toBe(1);
});

test('Ctrl+C in a console saves the recording', async () => {
  const desktop = await WineDesktop.open();
  const command = [
    'env',
    `NODE_OPTIONS=${desktop.nodeEnv.NODE_OPTIONS}`,
    WINE,
    NODE,
    toWindows(BIN),
    'record',
    ...SILENT,
    '-o',
    'a.avi',
  ];
  const terminal = new Terminal(desktop, [], {
    command: ['sh', '-c', 'trap : INT; "$@"; echo "code $?"; cat', 'sh', ...command],
  });
  await recordFor(desktop.path('a.avi'), 0.3);
  terminal.press('C-c');
  await terminal.shows('code 0');
  expectFinished(desktop.path('a.avi'));
});

test.each([
  ['Ctrl+Break', 1, false],
  ['closing the console', 2, false],
  ['closing the console on a recorded command', 2, true],
])('%s saves the recording', async (_, event, hasCommand) => {
  const desktop = await WineDesktop.open();
  // The command inherits the preloaded file, and so gets the event too.
  desktop.preload('console-event.cjs');
  const command = hasCommand ? ['--', toWindows(NODE), '-e', 'setInterval(() => {}, 1000)'] : [];
  const recorder = desktop.krut('record', ...SILENT, '-o', 'a.avi', ...command);
  await recordFor(desktop.path('a.avi'), 0.3);
  writeFileSync(desktop.path('event'), String(event));
  expect((await recorder.exited).stderr).toMatch(/Saved .* in 1 file/);
  expectFinished(desktop.path('a.avi'));
});

test('a recorded command gives its status, and a batch file is told how to run', async () => {
  const desktop = await WineDesktop.open();
  writeFileSync(desktop.path('job.bat'), 'exit 3\r\n');
  const record = (...command) =>
    desktop.krut('record', ...SILENT, '--output-dir', '.', '--', ...command).exited;
  for (const name of ['job', 'job.bat']) expect((await record(name)).stderr).toContain('put "cmd /c" before');
  expect((await record('cmd', '/c', 'job.bat')).code).toBe(3);
});

test('settings are stored under AppData, used, and reset', async () => {
  const desktop = await WineDesktop.open();
  await desktop.output('config', 'set', 'output-dir', 'C:\\Vidéos 日本\\new');
  await desktop.output('config', 'set', 'fps', 12);
  const path = (await desktop.output('config', 'path')).trim();
  expect(path).toMatch(/^C:\\users\\.*\\AppData\\Roaming\\krut-tui\\Config\\config\.json$/);
  const onDisk = (path) => desktop.onDriveC(...path.split('\\').slice(1));
  expect(JSON.parse(readFileSync(onDisk(path), 'utf8'))).toMatchObject({ fps: '12' });
  const result = await desktop.record(...SILENT, '--duration', 0.5);
  expect(result.path).toMatch(/^C:\\Vidéos 日本\\new\\krut-[\d_-]+\.avi$/);
  expect(result.fps).toBe(12);
  expect(frames(onDisk(result.path))[0].width).toBe(640);
  await desktop.output('config', 'reset');
  expect(existsSync(onDisk(path))).toBe(false);
});

test('names that Windows cannot take, and a missing drive, are refused', async () => {
  const desktop = await WineDesktop.open();
  for (const [name, message] of [
    ['take 12:30.avi', 'allows no ":"'],
    ['nul.avi', 'for a device'],
    ['Q:\\videos\\a.avi', 'the folder cannot be made'],
  ])
    expect((await desktop.krut('record', ...SILENT, '-o', name).exited).stderr).toContain(message);
  await desktop.output('config', 'set', 'output-dir', 'Q:\\videos');
  expect((await desktop.krut('doctor').exited).stdout).toMatch(/FAIL +output folder/);
});

test('a file that is open elsewhere is not replaced until it is closed, and the recording is kept', async () => {
  const desktop = await WineDesktop.open();
  const order = await desktop.painter(0, 0);
  const options = [...SILENT, '--duration', 0.3, '--overwrite', '-o', 'a b.mp4'];
  writeFileSync(desktop.path('a b.mp4'), 'old');
  await order('hold', 'a b.mp4');
  const { error } = await resultOf(desktop.krut('record', '--json', ...options), 1);
  expect(error).toMatch(/another program has it.* kept as .*a b\.partial\.mp4/);
  expect(readFileSync(desktop.path('a b.mp4'), 'utf8')).toBe('old');
  decodeAll(desktop.path('a b.partial.mp4'));
  await order('release');
  await desktop.record(...options);
  expectColours(image(desktop.path('a b.mp4')), quarters(0, 0));
});
