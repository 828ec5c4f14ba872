import { readFileSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BIN, Desktop, resultOf } from '../support/desktop.js';
import { atLeast, largest, meanError } from '../support/measure.js';
import { decodeAll, frames, probe, sound } from '../support/media.js';
import { movieOf, recordMp4For, signalToNoise } from '../support/mp4.js';
import { PATTERNS, rgbOf } from '../support/patterns.js';

const DEMO = ['--source', 'demo', '--area', '320x180+0+0', '--audio', 'demo'];

test('--format mp4 rolls over within its size limit, and the parts join with their sound unbroken', async () => {
  const desktop = new Desktop();
  const limits = ['--max-file-size', '50kB', '--max-file-duration', 0.9];
  const { path, files } = await desktop.record(
    ...DEMO,
    '--format',
    'mp4',
    '-o',
    'a',
    '--wav',
    '--duration',
    2,
    ...limits,
  );
  const pathsOf = (extension) => files.map((file) => file.path).filter((each) => each.endsWith(extension));
  expect(largest(atLeast(3, pathsOf('.mp4')).map((each) => statSync(each).size))).toBeLessThanOrEqual(50e3);
  const originals = pathsOf('.wav').map((each) => sound(each));
  const original = Float32Array.from(originals.flatMap((part) => [...part]));
  expect(signalToNoise(originals[1], sound(pathsOf('.mp4')[1]))).toBeGreaterThan(20);
  // The first is copied, and the second goes through ffmpeg.
  for (const name of ['joined.mp4', 'joined.wav']) {
    await desktop.output('export', path, '-o', name);
    expect(probe(desktop.path(name)).seconds).toBe(2);
    expect(signalToNoise(original, sound(desktop.path(name))), name).toBeGreaterThan(20);
  }
  await desktop.output('export', path, '--from', 0.5, '-o', 'a.gif');
  expect(probe(desktop.path('a.gif')).seconds).toBeCloseTo(1.5, 1);
});

test('a mask, live quality and live fps all take effect in one file', async () => {
  const desktop = await new Desktop().withScreen('320x200x24');
  await desktop.scene('still', 'gradient');
  const options = ['--audio', 'none', '--cursor', 'none', '--quality', 1, '--mask', '64x64+0+0'];
  const recorder = await desktop.recording('-o', 'a.mp4', ...options);
  await desktop.output('ctl', 'quality', 100);
  expect(await desktop.json('ctl', 'fps', 10)).toMatchObject({ fps: 10 });
  await recordMp4For(desktop.path('a.mp4'), 1);
  recorder.kill('SIGINT');
  const { path, frames: counts } = await resultOf(recorder);

  const all = frames(path);
  const masked = rgbOf((x, y) => (x < 64 && y < 64 ? [0, 0, 0] : PATTERNS.gradient(x, y)), all[0]);
  const [before, after] = [all[0], all.at(-1)].map(({ rgb }) => meanError(rgb, masked));
  expect(after).toBeLessThan(Math.min(1, before / 2));
  expect([all.length, probe(path).streams.length]).toEqual([counts.total, 1]);
});

test('skip-idle shortens it, and a still, silent second takes little space', async () => {
  const desktop = await (await new Desktop().withScreen('320x200x24')).withSound();
  const { path, files } = await desktop.record(
    '-o',
    'a.mp4',
    '--audio',
    'mic',
    '--skip-idle',
    0.5,
    '--duration',
    2.5,
  );
  decodeAll(path);
  const { video, audio } = probe(path);
  expect(Number(video.duration)).toBeLessThan(1.5);
  expect(Number(audio.duration)).toBeCloseTo(Number(video.duration), 2);
  expect(files[0].sizeBytes).toBeLessThan(8000);
});

test('time-lapse plays faster, in mono', async () => {
  const options = ['--fps', 5, '--playback-fps', 20, '--channels', 1, '--duration', 2];
  const { path } = await new Desktop().record(...DEMO, '-o', 'a.mp4', ...options);
  decodeAll(path);
  expect(probe(path)).toMatchObject({
    video: { r_frame_rate: '20/1', duration: '0.500000' },
    audio: { channels: 1, duration: '0.500000' },
  });
});

test('each save of a replay is a finished file', async () => {
  const desktop = new Desktop();
  const recorder = desktop.krut('record', '--json', ...DEMO, '--replay', '1s', '-o', 'a.mp4');
  await recorder.says(/Keeping a replay/);
  await desktop.recorded(1.2);
  await desktop.output('ctl', 'save');
  recorder.kill('SIGINT');
  const { files } = await resultOf(recorder);
  expect(files.map(({ path }) => path)).toEqual([desktop.path('a.mp4'), desktop.path('a_2.mp4')]);
  for (const { path, durationSeconds } of files) {
    decodeAll(path);
    const { needsRepair, tracks } = movieOf(readFileSync(path));
    expect([needsRepair, durationSeconds >= 1]).toEqual([false, true]);
    expect(tracks[1].durationMs / 1000).toBeCloseTo(durationSeconds, 2);
  }
});

test('where our encoder cannot run, an .mp4 name is exported with ffmpeg', async () => {
  const desktop = new Desktop();
  const args = [process.execPath, BIN, 'record', '--json', ...DEMO, '--duration', '0.5', '-o', 'a.mp4'];
  const { files, path } = await resultOf(desktop.start('prlimit', ['--as=9000000000', ...args]));
  expect([files.length, path, probe(path).video.nb_frames]).toEqual([1, desktop.path('a.mp4'), '15']);
});
