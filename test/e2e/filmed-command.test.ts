import { existsSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import { expectFinished, frames, recordFor } from '../support/media.js';
import { childrenOf, isAlive, until } from '../support/processes.js';

const FILM = ['record', '--source', 'demo', '-o', 'out/a.avi'];

test('a command gets its arguments and streams as they are, and gives its status', async () => {
  const desktop = new Desktop();
  const recorder = desktop.krut(
    ...FILM,
    '--',
    'sh',
    '-c',
    'cat; echo "$1" "$2"; echo problem >&2; exit 7',
    'sh',
    '$(id) *',
    '--json',
  );
  recorder.child.stdin.end('typed\n');
  const { code, stdout, stderr } = await recorder.exited;
  expect([code, stdout, stderr]).toEqual([
    7,
    'typed\n$(id) * --json\n',
    expect.stringMatching(/problem\n[^]*out\/a\.avi/),
  ]);
  expectFinished(desktop.path('out/a.avi'));
  expect(await desktop.krut(...FILM, '--overwrite', '--', 'no-such-command').exited).toMatchObject({
    code: 127,
    stderr: expect.stringContaining('not found'),
  });
});

const VIRTUAL = ['record', '--virtual', '320x200', '-o', 'a.avi'];
const serverOf = (desktop, recorder) => Number(desktop.run('pgrep', '-P', recorder.pid, 'Xvfb'));

test('--virtual gives a private display, filmed from before the command until SIGINT ends it', async () => {
  const desktop = await new Desktop().withSound();
  const script =
    'xsetroot -solid red; XAUTHORITY=/dev/null xdpyinfo >/dev/null 2>&1 || sh -c \'echo "locked $XAUTHORITY $$"; exec sleep 600\'; echo late';
  const recorder = desktop.krut(...VIRTUAL, '--', 'sh', '-c', script);
  const [, cookie, grandchild] = await recorder.says(/locked (\S+) (\d+)\n/);
  const helpers = childrenOf(recorder.pid);
  expect(helpers).toContain(serverOf(desktop, recorder));
  expect(statSync(cookie).mode & 0o777).toBe(0o600);
  await recordFor(desktop.path('a.avi'), 0.6);
  recorder.kill('SIGINT');
  const { code, stderr } = await recorder.exited;
  expect([code, stderr]).toEqual([
    130,
    expect.stringMatching(/^Recording .* silent unless you add --audio mic/),
  ]);
  expect([[...helpers, grandchild].filter(isAlive), existsSync(dirname(cookie))]).toEqual([[], false]);
  expectFinished(desktop.path('a.avi'));
  const all = frames(desktop.path('a.avi'));
  expect([all[0].width, all[0].at(5, 5)[0] < 5, all.at(-1).at(5, 5)[0] > 250]).toEqual([320, true, true]);
});

test('a killed --virtual run leaves no display and no cookie, though the command is still connected', async () => {
  const desktop = new Desktop();
  const script = 'xprop -root -f READY 8s -set READY "$XAUTHORITY"; exec xprop -root -spy READY';
  const recorder = desktop.krut(...VIRTUAL, '--audio', 'none', '--', 'sh', '-c', script);
  const [, cookie] = await recorder.says(/READY\S* = "(.+)"/);
  const helpers = childrenOf(recorder.pid);
  expect([helpers.includes(serverOf(desktop, recorder)), existsSync(cookie)]).toEqual([true, true]);
  recorder.kill('SIGKILL');
  await until('all of it to go', () => !helpers.some(isAlive) && !existsSync(dirname(cookie)));
  expect((await recorder.exited).stderr).toMatch(/with no sound\.\n(?![^]*microphone)/);
});
