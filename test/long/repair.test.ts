import { appendFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import { smallDisk } from '../support/disks.js';

let recording;

async function withCutFile() {
  const desktop = new Desktop();
  recording ??= readFileSync(
    (await desktop.record('--source', 'demo', '--duration', 1, '--repeats', 'full')).path,
  );
  const whole = recording;
  mkdirSync(desktop.path('out'));
  const cut = whole.subarray(0, whole.length * 0.6);
  writeFileSync(desktop.path('out/cut.avi'), cut);
  return { desktop, cut, whole };
}

test('what cannot be repaired gets the cause, and leaves no file', async () => {
  const { desktop, cut } = await withCutFile();
  const inputs = {
    'text.avi': 'hello',
    'head.avi': cut.subarray(0, 300),
    'empty.avi': cut.subarray(0, cut.indexOf('movi') + 20),
  };
  for (const [name, content] of Object.entries(inputs)) writeFileSync(desktop.path('out', name), content);
  const disk = await smallDisk(desktop, 'size=4k');
  const cases = [
    [['out/text.avi'], 'not an AVI, QuickTime, MP4 or WAV file'],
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
