import { existsSync, readdirSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { CLOCK_SCREEN } from '../support/beat.js';
import { Desktop } from '../support/desktop.js';
import { clockFrames, largest, worstClick } from '../support/measure.js';
import { probe, sound } from '../support/media.js';
import { until, usePriority } from '../support/processes.js';
import { Terminal } from '../support/terminal.js';

async function exported(desktop, ...args) {
  const { code, stdout, stderr } = await desktop.krut('export', '--json', ...args).exited;
  if (code !== 0) throw new Error(`${code} ${stderr}`);
  return JSON.parse(stdout).path;
}

const DEMO = ['--source', 'demo'];

test.each(['avi', 'mov'])(
  'joined %s sound has no gap or click, and --from and --to cut where asked',
  async (format) => {
    usePriority();
    const desktop = await (await new Desktop().withScreen(CLOCK_SCREEN)).withSound();
    const scenes = await Promise.all([
      desktop.scene('clock', 16),
      desktop.scene('tone', 'room', 437, 'steady'),
    ]);
    const { path, files } = await desktop.record(
      '--audio',
      'mic',
      '--format',
      format,
      '--duration',
      3,
      '--max-file-duration',
      1.1,
    );
    await Promise.all(scenes.map((scene) => scene.stop()));
    const all = Float32Array.from(files.flatMap((file) => [...sound(file.path)]));
    const joined = sound(await exported(desktop, path, '-o', 'all.wav'));
    expect(Buffer.from(joined.buffer).equals(Buffer.from(all.buffer))).toBe(true);
    expect(largest(joined.subarray(52_700, 52_900))).toBeGreaterThan(0.35);
    expect(worstClick(joined.subarray(52_790, 52_810), 437, 48000)).toBeLessThan(0.002);

    const cut = ['--from', '1.3', '--to', '0:02.3'];
    const kept = sound(await exported(desktop, path, ...cut, '-o', 'cut.wav'));
    // The first and last 5 ms are faded.
    expect([kept.length, ...kept.slice(240, -240)]).toEqual([48_000, ...all.slice(62_640, 110_160)]);
    const mp4 = await exported(desktop, path, ...cut, '-o', 'cut.mp4');
    expect(probe(mp4).video.nb_frames).toBe('30');
    expect(clockFrames(mp4)[0].shownMs).toBe(
      clockFrames(files[1].path).findLast(({ ms }) => ms < 201).shownMs,
    );
    expect(probe(await exported(desktop, files[1].path, files[0].path, '-o', 'two.wav')).seconds).toBeCloseTo(
      2.2,
    );
  },
);

test('names reach ffmpeg as names, whatever they hold', async () => {
  const desktop = new Desktop();
  const name = '-i concat:a|b \'x\' "y" $(id) %03d\n[0:v];\\#';
  await desktop.record(
    ...DEMO,
    '--area',
    '160x90',
    '--duration',
    0.4,
    '--max-file-duration',
    0.2,
    '-o',
    `./${name}/${name}.avi`,
  );
  for (const extension of ['mp4', 'gif']) {
    const path = await exported(desktop, `./${name}/${name}.avi`, '-o', `./${name}/${name}.${extension}`);
    symlinkSync(path, desktop.path(`plain.${extension}`));
    expect(probe(desktop.path(`plain.${extension}`)).seconds).toBeCloseTo(0.4, 1);
  }
  expect(readdirSync(desktop.path(name))).toHaveLength(4);
});

test.each(['webm', 'gif'])('record -o a.%s leaves only the export', async (extension) => {
  const desktop = new Desktop();
  const { path, files } = await desktop.record(
    ...DEMO,
    '--scale',
    0.25,
    '--duration',
    1,
    '-o',
    `out/a.${extension}`,
  );
  expect([readdirSync(desktop.path('out')), files.length]).toEqual([[`a.${extension}`], 1]);
  expect(probe(path).seconds).toBeCloseTo(1, 1);
});

test('e exports all parts in the background, while the next recording runs', async () => {
  const desktop = new Desktop();
  const terminal = await Terminal.open(desktop, [
    ...DEMO,
    '-o',
    'a.avi',
    '--area',
    '640x360',
    '--max-file-duration',
    '1.5',
  ]);
  terminal.press('r');
  await until('a second part', () => existsSync(desktop.path('a-002.avi')));
  terminal.press('r');
  await terminal.shows('e export');
  terminal.press('e', 'r');
  await terminal.shows(/Exporting a\.mp4: \d+ %/);
  await terminal.shows(/RECORDING[^]*Exported ~\/a\.mp4/);
  const parts = readdirSync(desktop.home).filter((name) => /^a(-\d+)?\.avi$/.test(name));
  expect(parts.length).toBeGreaterThan(1);
  expect(probe(desktop.path('a.mp4')).seconds).toBeCloseTo(
    parts.reduce((sum, name) => sum + probe(desktop.path(name)).seconds, 0),
    1,
  );
});
