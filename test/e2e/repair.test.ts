import {
  appendFileSync,
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { expect, test } from 'vitest';
import { BIN, Desktop } from '../support/desktop.js';
import { smallDisk } from '../support/disks.js';
import { expectFinished, probe } from '../support/media.js';

async function withCutFile() {
  const desktop = new Desktop();
  const whole = readFileSync((await desktop.record('--source', 'demo', '--duration', 1)).path);
  mkdirSync(desktop.path('out'));
  const cut = whole.subarray(0, whole.length * 0.6);
  writeFileSync(desktop.path('out/cut.avi'), cut);
  return { desktop, cut, whole };
}

test('repair writes a playable copy, and never touches the original', async () => {
  const { desktop, cut } = await withCutFile();
  const { path, frames, durationSeconds, lostBytes } = JSON.parse(
    (await desktop.krut('repair', 'out/cut.avi', '--json').exited).stdout,
  );
  expect([path, frames > 10, lostBytes > 0]).toEqual([desktop.path('out/cut-repaired.avi'), true, true]);
  expectFinished(path);
  expect(probe(path).seconds).toBeCloseTo(durationSeconds, 2);

  symlinkSync('cut.avi', desktop.path('out/soft.avi'));
  linkSync(desktop.path('out/cut.avi'), desktop.path('out/hard.avi'));
  for (const name of ['cut.avi', 'soft.avi', 'hard.avi']) {
    expect(
      await desktop.krut('repair', 'out/cut.avi', '-o', `out/${name}`, '--overwrite').exited,
    ).toMatchObject({ code: 2, stderr: expect.stringContaining('names the original') });
  }
  expect((await desktop.krut('repair', 'out/cut.avi', '-o', path).exited).stderr).toContain('already exists');
  expect(readFileSync(desktop.path('out/cut.avi')).equals(cut)).toBe(true);
});

test('what cannot be repaired gets the cause, and leaves no file', async () => {
  const { desktop, cut } = await withCutFile();
  const inputs = {
    'text.avi': 'hello',
    'head.avi': cut.subarray(0, 300),
    'empty.avi': cut.subarray(0, cut.indexOf('movi') + 20),
  };
  for (const [name, content] of Object.entries(inputs)) writeFileSync(desktop.path('out', name), content);
  const disk = await smallDisk(desktop, 'size=100k');
  const cases = [
    [['out/text.avi'], 'not an AVI file'],
    [['out/head.avi'], 'header is cut off'],
    [['out/empty.avi'], 'nothing to recover'],
    [['out/none.avi'], 'no such file'],
    [['out'], 'not a plain file'],
    [['out/cut.avi', '-o', `${disk}/a.avi`], 'disk is full'],
  ];
  for (const [args, cause] of cases)
    expect(await desktop.krut('repair', ...args).exited).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(cause),
    });
  expect([readdirSync(desktop.path('out')).length, readdirSync(disk)]).toEqual([4, []]);
});

test('a long repair shows progress, and Ctrl+C leaves no half file', async () => {
  const { desktop, whole } = await withCutFile();
  writeFileSync(desktop.path('out/cut.avi'), whole.subarray(0, whole.indexOf('movi') + 4));
  appendFileSync(desktop.path('out/cut.avi'), Buffer.alloc(80e6, '00dc\0\0\0\0', 'latin1'));
  const repairing = desktop.krut('repair', 'out/cut.avi');
  await repairing.says(/Repairing \[[#-]+\] \d+ %/);
  repairing.kill('SIGINT');
  expect([(await repairing.exited).code, readdirSync(desktop.path('out'))]).toEqual([1, ['cut.avi']]);
});

test('doctor passes a healthy desktop', async () => {
  const desktop = await (await new Desktop().withScreen()).withSound();
  const { code, stdout } = await desktop.krut('doctor', '--json').exited;
  const { checks } = JSON.parse(stdout);
  expect([code, checks.filter(({ status, check }) => status !== 'ok' && check !== 'disk space')]).toEqual([
    0,
    [],
  ]);
  expect(checks.map(({ check }) => check)).toEqual(
    expect.arrayContaining(['display', 'DAMAGE', 'libturbojpeg', 'audio mic', 'output folder', 'ffmpeg']),
  );
});

test('doctor names the step or package for each fault, and the program works without the optional libraries', async () => {
  const desktop = new Desktop();
  expect(await desktop.krut('doctor').exited).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(
      /FAIL +display .*DISPLAY is not set[^]*WARN +sound server .*Start PulseAudio/,
    ),
  });

  await desktop.withScreen('320x200x24', '-extension', 'DAMAGE');
  // Hides the libraries from this one process by mounting an empty file over them.
  const hide =
    'for f in $(/sbin/ldconfig -p | grep -oE "/.*($0)[.]so[.][01]$"); do mount --bind /dev/null "$f"; done; PATH=/nowhere exec "$@"';
  const without = (libraries, ...args) =>
    desktop.start('unshare', [
      '--map-root-user',
      '--mount',
      'sh',
      '-c',
      hide,
      libraries,
      process.execPath,
      BIN,
      ...args,
    ]).exited;
  const { code, stdout } = await without('libturbojpeg|libpulse', 'doctor');
  expect(code).toBe(0);
  for (const line of [
    /DAMAGE .*\+extension DAMAGE/,
    /libturbojpeg .*in libturbojpeg0/,
    /sound server .*in libpulse0/,
    /ffmpeg .*package ffmpeg/,
  ])
    expect(stdout).toMatch(line);
  expect((await without('libxcb', 'doctor')).stdout).toMatch(/FAIL +display .*in libxcb1/);
  expect((await without('libturbojpeg|libpulse', 'record', '--duration', '0.3', '-o', 'a.avi')).code).toBe(0);
  expectFinished(desktop.path('a.avi'));
});
