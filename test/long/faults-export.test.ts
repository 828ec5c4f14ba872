import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BIN, Desktop, resultOf } from '../support/desktop.js';
import { smallDisk } from '../support/disks.js';
import { expectFinished } from '../support/media.js';
import { run } from '../support/processes.js';

const DEMO = ['--source', 'demo'];

async function exported(desktop, ...args) {
  const { code, stdout, stderr } = await desktop.krut('export', '--json', ...args).exited;
  if (code !== 0) throw new Error(`${code} ${stderr}`);
  return JSON.parse(stdout).path;
}

test('a cancelled or failed export leaves nothing, and replaces nothing', async () => {
  const desktop = new Desktop();
  const { path } = await desktop.record(
    ...DEMO,
    '--codec',
    'mjpeg',
    '--duration',
    2,
    '--fps',
    15,
    '--playback-fps',
    0.5,
    '-o',
    'out/a.avi',
  );
  writeFileSync(desktop.path('out/a.webm'), 'precious');
  await expect(exported(desktop, path, '-o', 'out/a.webm')).rejects.toThrow('already exists');
  const slow = desktop.krut('export', path, '-o', 'out/a.webm', '--overwrite', '--fps', 120);
  await slow.says(/Exporting \[[#-]+\] \d+ %/);
  slow.kill('SIGINT');
  expect(await slow.exited).toMatchObject({ code: 1, stderr: expect.stringContaining('cancelled') });
  expect([readdirSync(desktop.path('out')).sort(), readFileSync(desktop.path('out/a.webm'), 'utf8')]).toEqual(
    [['a.avi', 'a.webm'], 'precious'],
  );

  const disk = await smallDisk(desktop, 'size=16k');
  await expect(exported(desktop, path, '-o', `${disk}/a.mp4`)).rejects.toThrow(/^1 [^]*the disk is full/);
  expect(readdirSync(disk)).toEqual([]);
});

test('when the export turns out wrong, the AVI is kept', async () => {
  const desktop = new Desktop();
  mkdirSync(desktop.path('bin'));
  // An ffmpeg that reports success after writing only half a second.
  const real = run('which', ['ffmpeg']).toString().trim();
  writeFileSync(
    desktop.path('bin/ffmpeg'),
    `#!/bin/bash\ncase "$*" in *libvpx*) exec ${real} "\${@:1:$#-1}" -t 0.5 "\${!#}";; esac\nexec ${real} "$@"\n`,
    { mode: 0o755 },
  );
  const env = { PATH: `${desktop.path('bin')}:${process.env.PATH}` };
  const args = [
    BIN,
    'record',
    '--json',
    ...DEMO,
    '--area',
    '160x90',
    '--duration',
    '1.5',
    '-o',
    'out/a.webm',
  ];
  const { path, error } = await resultOf(desktop.start(process.execPath, args, { env }), 1);
  expect([readdirSync(desktop.path('out')), error]).toEqual([
    ['a.avi'],
    expect.stringMatching(/instead of 1.5 s.*kept as .*a\.avi/),
  ]);
  expectFinished(path);
});
