import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { BIN, Desktop, resultOf } from '../support/desktop.js';
import { decodeAll, ffmpeg, frames, probe, recordFor } from '../support/media.js';

const DEMO = ['--source', 'demo', '--area', '160x90'];
const codecsOf = (path) => probe(path).streams.map(({ codec_name }) => codec_name);

/** With no ffmpeg on the PATH. */
const limited = (desktop, limit, ...args) =>
  desktop.start('/usr/bin/prlimit', [limit, process.execPath, BIN, ...args.map(String)], {
    env: { PATH: '/nowhere' },
  });

test('with no flags, record writes H.264 in AVI, opens no microphone, and says so first', async () => {
  const desktop = await (await new Desktop().withScreen()).withSound();
  const recorder = await desktop.recording();
  const [, path] = await recorder.says(/Writing (\S+\.avi)/);
  await recordFor(path, 0.2);
  expect(desktop.run('pactl', 'list', 'short', 'source-outputs')).not.toContain('protocol-native');
  recorder.kill('SIGINT');
  const { stderr } = await resultOf(recorder);
  expect(stderr.split('\n')[0]).toMatch(/silent unless you add --audio mic/);
  expect(codecsOf(path)).toEqual(['h264']);
});

test.each([
  ['mov', ['--max-file-duration', 0.5], ['h264', 'pcm_s16le']],
  ['mp4', ['--max-file-duration', 0.5], ['h264', 'aac']],
  ['mp4', ['--max-file-size', '50kB', '--quality', 100], ['h264', 'aac']],
])(
  'a .%s name holds H.264 and rolls over at %j; export joins its parts with no ffmpeg',
  async (format, limit, codecs) => {
    const desktop = new Desktop();
    const { files } = await desktop.record(
      '--source',
      'demo',
      '--audio',
      'demo',
      '--duration',
      1.5,
      '-o',
      `a.${format}`,
      ...limit,
    );
    expect(files.slice(0, 2).map(({ path }) => basename(path))).toEqual([`a.${format}`, `a-002.${format}`]);
    expect(codecsOf(files[1].path)).toEqual(codecs);
    decodeAll(files[1].path);
    expect((await limited(desktop, '--core=0', 'export', files[0].path, '-o', 'all.mp4').exited).code).toBe(
      0,
    );
    expect(probe(desktop.path('all.mp4')).streams).toMatchObject([
      { nb_frames: '45' },
      { duration: '1.500000' },
    ]);
  },
);

test("another program's a-002.mp4 is not joined or replaced, and is joined when it is named", async () => {
  const desktop = new Desktop();
  const other = desktop.path('a-002.mp4');
  await desktop.record(...DEMO, '--duration', 0.5, '-o', 'b.mp4');
  ffmpeg(['-i', desktop.path('b.mp4'), '-c', 'copy', other]);
  const before = readFileSync(other);
  await desktop.record(...DEMO, '--duration', 0.2, '-o', 'a.mp4');
  const { stdout, stderr } = await desktop.krut('export', 'a.mp4', '-o', 'one.mp4', '--json').exited;
  expect([JSON.parse(stdout).durationSeconds, stderr]).toEqual([
    0.2,
    expect.stringContaining('a-002.mp4" is left out'),
  ]);
  expect((await desktop.json('export', 'a.mp4', other, '-o', 'both.mp4')).durationSeconds).toBe(0.7);

  await desktop.record(...DEMO, '--duration', 0.4, '--max-file-duration', 0.2, '-o', 'a.mp4', '--overwrite');
  expect((await desktop.json('export', 'a.mp4', '-o', 'new.mp4')).durationSeconds).toBe(0.4);
  expect(readFileSync(other).equals(before)).toBe(true);
});

test('our encoder and decoder run in 4 GB of address space, with no ffmpeg', async () => {
  const desktop = await new Desktop().withScreen('1920x1080x24');
  desktop.run('xsetroot', '-solid', '#808080');
  const run = (...args) => limited(desktop, '--as=4096000000', ...args);
  const { path } = await resultOf(
    run('record', '--json', '--audio', 'demo', '--zoom', 2, '--duration', 0.5, '-o', 'a.mp4'),
  );
  expect([codecsOf(path), frames(path, { width: 8, height: 8 })[0].at(4, 4)]).toEqual([
    ['h264', 'aac'],
    [128, 128, 128],
  ]);
  expect(await run('export', path, '--from', 0.2, '-o', 'b.mp4').exited).toMatchObject({ code: 0 });
});

test('too few open files are named as the limit', async () => {
  expect(await limited(new Desktop(), '--nofile=32', 'record', ...DEMO).exited).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^krut-tui: The limit on open files is 32.*ulimit -n/),
  });
});
