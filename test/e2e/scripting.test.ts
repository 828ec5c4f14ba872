import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { expect, test } from 'vitest';
import { BIN, Desktop, resultOf } from '../support/desktop.js';
import { expectFinished, frames, probe, recordFor } from '../support/media.js';
import { until } from '../support/processes.js';
import { Terminal } from '../support/terminal.js';

const FILM = ['record', '--source', 'demo', '-o', 'out/a.avi'];
const filmsIn = (desktop) => readdirSync(desktop.path('out'));
const isAlive = (pid) =>
  existsSync(`/proc/${pid}/cmdline`) && readFileSync(`/proc/${pid}/cmdline`).length > 0;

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

test('signals reach the command, and the film goes on until it has ended', async () => {
  const desktop = new Desktop();
  const recorder = desktop.krut(
    ...FILM,
    '--',
    'sh',
    '-c',
    'trap "sleep 1; trap - TERM; kill $$" TERM; echo waiting; while :; do sleep 0.05; done',
  );
  await recorder.says(/waiting/);
  recorder.kill('SIGTERM');
  expect([(await recorder.exited).code, probe(desktop.path('out/a.avi')).seconds >= 1]).toEqual([143, true]);
});

test.each([
  ['true', [], []],
  ['sleep 0.7', ['--duration', '0.1'], []],
  ['false', [], ['a.avi']],
])('--keep on-failure with %j %j', async (command, args, kept) => {
  const desktop = new Desktop();
  await desktop.krut(...FILM, '--keep', 'on-failure', ...args, '--', ...command.split(' ')).exited;
  expect(filmsIn(desktop)).toEqual(kept);
});

test.each(['ends', 'is killed'])(
  '--virtual gives a private display, filmed from before the command, that goes when the recorder %s',
  async (how) => {
    const desktop = new Desktop();
    const script =
      'xsetroot -solid red; XAUTHORITY=/dev/null xdpyinfo >/dev/null 2>&1 || echo "locked $XAUTHORITY"; read line';
    const recorder = desktop.krut(
      'record',
      '--virtual',
      '320x200',
      '--audio',
      'none',
      '-o',
      'a.avi',
      '--',
      'sh',
      '-c',
      script,
    );
    const [, cookie] = await recorder.says(/locked (\S+)\n/);
    const server = Number(desktop.run('pgrep', '-P', recorder.pid, 'Xvfb'));
    expect(statSync(cookie).mode & 0o777).toBe(0o600);
    await recordFor(desktop.path('a.avi'), 0.6);
    if (how === 'is killed') recorder.kill('SIGKILL');
    recorder.child.stdin.end('\n');
    await recorder.exited;
    await until('Xvfb to go', () => !isAlive(server));
    if (how === 'is killed') return;
    const all = frames(desktop.path('a.avi'));
    expect([all[0].width, all[0].at(5, 5)[0] < 5, all.at(-1).at(5, 5)[0] > 250, existsSync(cookie)]).toEqual([
      320,
      true,
      true,
      false,
    ]);
  },
);

async function ctl(desktop, ...args) {
  const { code, stdout, stderr } = await desktop.krut('ctl', '--json', ...args).exited;
  return code === 0 ? JSON.parse(stdout) : `${code} ${stderr}`;
}

test('ctl drives the TUI with every verb', async () => {
  const desktop = new Desktop();
  const terminal = await Terminal.open(desktop, [
    '--source',
    'demo',
    '--area',
    '400x300',
    '--replay',
    '2s',
    '-o',
    'out/a.avi',
  ]);
  expect(await ctl(desktop, 'pause')).toMatch(/^1 .*Nothing is being recorded/);
  const steps = [
    [['status'], { state: 'idle', pid: terminal.pid, levels: { left: expect.any(Number) } }],
    [['start'], { state: 'recording' }],
    [['pause'], { state: 'paused' }],
    [['resume'], { state: 'recording' }],
    [['fps', '15'], { fps: 15 }],
    [['quality', '40'], { quality: 40 }],
    [['follow'], { followMouse: true }],
    [['snapshot'], { files: [expect.stringMatching(/out\/krut-.*png$/)] }],
    [['save'], { state: 'recording', files: [desktop.path('out/a.avi')] }],
    [['toggle'], { state: 'idle' }],
    [['toggle'], { state: 'recording' }],
    [['stop'], { state: 'idle', files: [desktop.path('out/a_3.avi')] }],
  ];
  for (const [args, expected] of steps)
    expect(await ctl(desktop, ...args), args.join(' ')).toMatchObject(expected);
  await terminal.shows(/fps +15 +quality 40[^]*follow +on/);
  expect(await ctl(desktop, 'fps', '0')).toMatch(/^2 .*from 0.1 to 240/);
});

test('with several recorders ctl lists them and takes --pid, and a killed one is no obstacle', async () => {
  const desktop = new Desktop();
  expect(await ctl(desktop, 'status')).toMatch(/^1 .*No recorder is running/);
  const [first, second] = [
    await desktop.recording('--source', 'demo', '-o', 'a.avi'),
    await desktop.recording('--source', 'demo', '-o', 'b.avi'),
  ];
  expect(await ctl(desktop, 'stop')).toMatch(
    new RegExp(`^2 (?=[^]*${first.pid} +recording .*a\\.avi)(?=[^]*${second.pid} )[^]*--pid`),
  );
  expect(
    [desktop.path('krut-tui'), desktop.path(`krut-tui/${first.pid}.sock`)].map(
      (path) => statSync(path).mode & 0o777,
    ),
  ).toEqual([0o700, 0o600]);
  expect(await ctl(desktop, 'fps', '60', '--pid', first.pid)).toMatch(/^2 .*at most 30 fps/);
  second.kill('SIGKILL');
  await second.exited;
  expect((await desktop.krut('ctl', 'stop').exited).stdout).toBe(`${desktop.path('a.avi')}\n`);
  expectFinished((await resultOf(first)).path);
  expect(readdirSync(desktop.path('krut-tui'))).toEqual([]);
});

test('a socket folder that others can enter is not used, and recording goes on', async () => {
  const desktop = new Desktop();
  mkdirSync(desktop.path('krut-tui'));
  chmodSync(desktop.path('krut-tui'), 0o777);
  expect((await desktop.record('--source', 'demo', '--duration', 0.1)).warnings).toEqual([
    expect.stringContaining('not a folder of yours alone'),
  ]);
});

test('every command has help with examples, and completions work in three shells', async () => {
  const desktop = new Desktop();
  const output = (...args) => desktop.run(process.execPath, BIN, ...args);
  const commands = [
    ...output('--help')
      .split('Commands:')[1]
      .split('Examples:')[0]
      .matchAll(/^ {2}(?!help)([a-z]+)/gm),
  ].map(([, name]) => name);
  expect(commands.length).toBeGreaterThan(10);
  for (const name of commands)
    expect(output(name, '--help')).toMatch(new RegExp(`Examples:[^]*krut-tui ${name}`));
  expect(output('--version')).toMatch(/^\d+\.\d+\.\d+\n$/);

  for (const shell of ['bash', 'zsh', 'fish'])
    writeFileSync(desktop.path(shell), output('completions', shell));
  const inBash = (...words) =>
    desktop
      .run(
        'bash',
        '-c',
        '. ./bash; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _krut_tui; echo "${COMPREPLY[*]}"',
        'bash',
        'krut-tui',
        ...words,
      )
      .trim();
  expect([
    inBash('rec'),
    inBash('record', '--follow'),
    inBash('record', '--codec', 'r'),
    inBash('ctl', 'res'),
  ]).toEqual(['record', '--follow-mouse', 'raw rle', 'resume']);
  expect(desktop.run('fish', '-c', 'source ./fish; complete -C "krut-tui record --codec ts"')).toMatch(
    /^tscc/,
  );
  expect(
    desktop.run('zsh', '-fc', 'autoload -U compinit; compinit -D; . ./zsh; echo $_comps[krut-tui]'),
  ).toContain('_krut_tui');
});
