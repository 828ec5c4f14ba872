import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import { clockFrames, largest, timingErrorsMs, worstClick } from '../support/measure.js';
import { decodeAll, packets, probe, sound } from '../support/media.js';

const DEMO = ['--source', 'demo', '--duration', '0.2s'];

test.each([
  ['size', ['--max-file-size', '300kB']],
  ['duration', ['--max-file-duration', '0.7s']],
])('rollover by %s loses and doubles nothing at the seams', async (kind, limit) => {
  const desktop = await (await new Desktop().withScreen()).withSound();
  const [clock] = await Promise.all([desktop.scene('clock'), desktop.scene('tone', 'room', 437, 'steady')]);
  const { files, startedAt } = await desktop.record('-o', 'demo.avi', '--duration', 3, ...limit);

  expect(files.slice(0, 3).map(({ path }) => basename(path))).toEqual([
    'demo.avi',
    'demo-002.avi',
    'demo-003.avi',
  ]);
  let slots = 0;
  const joined = [];
  for (const { path, sizeBytes, frames } of files) {
    decodeAll(path);
    expect(statSync(path).size).toBe(sizeBytes);
    if (kind === 'size') expect(sizeBytes).toBeLessThanOrEqual(300e3);
    else expect(frames).toBeLessThanOrEqual(21);
    const shown = clockFrames(path);
    expect([shown[0].slot, shown[0].keyframe, shown.at(-1).slot]).toEqual([0, true, frames - 1]);
    // A part's first and last frames may repeat a picture from a slot that was dropped.
    expect(
      largest(timingErrorsMs(shown.slice(1, -1), clock, Date.parse(startedAt) + (slots * 1000) / 30)),
    ).toBeLessThanOrEqual(1000 / 30);
    expect(sound(path)).toHaveLength(frames * 1600);
    slots += frames;
    joined.push(...sound(path));
    // One sample more or less at the seam would measure 0.02.
    const seam = joined.length - frames * 1600;
    if (seam > 0) expect(worstClick(joined.slice(seam - 8, seam + 8), 437, 48000)).toBeLessThan(0.002);
  }
  expect(slots).toBe(90);
  expect(largest(joined)).toBeGreaterThan(0.35);
});

test.each([
  ['a moving screen with sound', 'clock', 'mic'],
  ['a still screen with sound', 'still', 'mic'],
  ['a still screen without sound', 'still', 'none'],
])('ffmpeg, GStreamer, mpv and MediaInfo agree on %s', async (_, scene, audio) => {
  const desktop = await (await new Desktop().withScreen()).withSound();
  await desktop.scene(scene, 'gradient');
  const { path } = await desktop.record('--duration', 2.5, '--audio', audio);
  const output = async (command, ...args) => {
    const { code, stdout, stderr } = await desktop.start(command, args).exited;
    expect([code, stderr]).toEqual([0, '']);
    expect(stdout).not.toMatch(/error|warning|truncated/i);
    return stdout;
  };

  decodeAll(path);
  expect([probe(path).seconds, packets(path).at(-1).slot]).toEqual([2.5, 74]);
  expect(await output('gst-discoverer-1.0', path)).toContain('Duration: 0:00:02.500000000');
  await output(
    'gst-launch-1.0',
    '-q',
    'playbin',
    `uri=file://${path}`,
    'video-sink=fakesink',
    'audio-sink=fakesink',
  );
  const mpv = ['--no-config', '--vo=null', '--ao=null', '--ao-null-untimed', '--untimed', '--quiet'];
  expect(await output('mpv', ...mpv, '--term-playing-msg=length ${=duration}', path)).toContain(
    'length 2.500000',
  );
  const { track } = JSON.parse(await output('mediainfo', '--Output=JSON', path)).media;
  expect(track.map(({ Duration }) => Duration)).toEqual(Array(audio === 'none' ? 2 : 3).fill('2.500'));
});

test('a still screen has a real frame each second, or in every slot with --repeats full', async () => {
  const desktop = await new Desktop().withScreen();
  const slots = async (...args) =>
    packets((await desktop.record('--duration', 2.5, ...args)).path).map(({ slot }) => slot);
  expect(await slots()).toEqual([0, 30, 60, 74]);
  expect(await slots('--repeats', 'full')).toHaveLength(75);
});

test('unnamed files get a timestamp in the Videos folder, or in --output-dir', async () => {
  const desktop = new Desktop();
  const { stdout } = await desktop.krut('record', ...DEMO).exited;
  expect(stdout.replace(desktop.home, '')).toMatch(/^\/Videos\/krut-\d{4}-\d\d-\d\d_\d\d-\d\d-\d\d\.avi\n$/);

  mkdirSync(desktop.path('.config'), { recursive: true });
  writeFileSync(
    desktop.path('.config/user-dirs.dirs'),
    '# made by the desktop\nXDG_VIDEOS_DIR="$HOME/Vidéos"\n',
  );
  expect((await desktop.record(...DEMO)).path).toContain(desktop.path('Vidéos/krut-'));
  expect((await desktop.record(...DEMO, '--output-dir', '~/a/b')).path).toContain(desktop.path('a/b/krut-'));
  expect((await desktop.record(...DEMO, '-o', 'c/d/take-1.2')).path).toBe(desktop.path('c/d/take-1.2.avi'));
});

test.each(['demo.avi', 'demo-002.avi'])('an existing %s is replaced only with --overwrite', async (name) => {
  const desktop = new Desktop();
  const args = [...DEMO, '-o', 'out/demo.avi', '--max-file-duration', '0.1s'];
  mkdirSync(desktop.path('out'));
  writeFileSync(desktop.path('out', name), 'precious');
  const { code, stderr } = await desktop.krut('record', ...args).exited;
  expect([code, stderr]).toEqual([
    1,
    expect.stringMatching(new RegExp(`${name}" already exists.*--overwrite`)),
  ]);
  expect([readdirSync(desktop.path('out')), readFileSync(desktop.path('out', name), 'utf8')]).toEqual([
    [name],
    'precious',
  ]);

  await desktop.record(...args, '--overwrite');
  expect(probe(desktop.path('out', name)).seconds).toBe(0.1);
});
