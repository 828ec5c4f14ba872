import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import { toneLevel, clockFrames } from '../support/measure.js';
import { probe, sound } from '../support/media.js';
import { usePriority } from '../support/processes.js';

test.each([
  ['time-lapse', 10, 40],
  ['slow motion', 30, 15],
])('%s plays picture and sound at the same speed', async (_, fps, playbackFps) => {
  usePriority();
  const desktop = await (await new Desktop().withScreen()).withSound();
  await Promise.all([desktop.scene('clock', 16), desktop.scene('tone', 'room', 1000, 'steady')]);
  const { path } = await desktop.record(
    '--fps',
    fps,
    '--playback-fps',
    playbackFps,
    '--audio',
    'mic',
    '--duration',
    2,
  );
  const speed = playbackFps / fps;
  expect(probe(path)).toMatchObject({ seconds: 2 / speed, video: { avg_frame_rate: `${playbackFps}/1` } });
  const shown = clockFrames(path);
  expect((shown.at(-1).shownMs - shown[0].shownMs) / shown.at(-1).ms / speed).toBeCloseTo(1, 1);
  const samples = sound(path);
  expect(samples).toHaveLength(96_000 / speed);
  for (const part of [samples.subarray(0, 9600), samples.subarray(-9600)])
    expect(toneLevel(part, 1000 * speed)).toBeGreaterThan(0.2);
});

test('29.97 fps is the NTSC rate, and --max-fps sets the rate of the file', async () => {
  usePriority();
  const desktop = new Desktop();
  const ntsc = await desktop.record('--source', 'demo', '--duration', 1, '--fps', '29.97');
  expect(probe(ntsc.path).video.r_frame_rate).toBe('30000/1001');
  const sparse = await desktop.record('--source', 'demo', '--duration', 2, '--fps', 5, '--max-fps', 50);
  expect(probe(sparse.path).video).toMatchObject({ avg_frame_rate: '50/1', nb_frames: '100' });
  // The stop adds a picture, unless the tenth came so late that it is the last.
  expect([10, 11]).toContain(sparse.frames.captured + sparse.frames.dropped);
});

test('a time-lapse may take a picture as seldom as every 100 s, and a file that slow is refused', async () => {
  const desktop = new Desktop();
  const lapse = (...args) => desktop.record('--source', 'demo', '--playback-fps', 30, ...args);
  const [day, withSound] = await Promise.all([
    lapse('--fps', 0.01, '--duration', 1, '-o', 'a.mp4'),
    lapse('--fps', '1/11', '--duration', 12, '--audio', 'demo'),
  ]);
  expect(probe(day.path).video).toMatchObject({ r_frame_rate: '30/1', nb_frames: '1' });
  expect(probe(withSound.path).video).toMatchObject({ r_frame_rate: '30/1', nb_frames: '2' });
  expect(sound(withSound.path)).toHaveLength(3200);
  expect(await desktop.krut('record', '--source', 'demo', '--fps', 0.01).exited).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('add --playback-fps 30'),
  });
});
