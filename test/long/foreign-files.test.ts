// Other programs' files, where what a player shows differs from what is stored.
import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import { largest, meanError, onsetsMs } from '../support/measure.js';
import { ffmpeg, frames, image, packets, probe, sound } from '../support/media.js';
import { showsGrey } from '../support/player.js';
import { Terminal } from '../support/terminal.js';

/** Frame n has a luma of 16 + 2n. A tone starts half a second into each second. */
const PICTURES = ['-f', 'lavfi', '-i', 'color=s=64x48:r=30:d=3,geq=16+2*N:128:128'];
const TONES = [
  '-f',
  'lavfi',
  '-i',
  'aevalsrc=0.5*sin(2*PI*1000*t)*between(mod(t\\,1)\\,0.5\\,0.7):s=48000:d=3',
];
const numberOf = (picture) => Math.round((picture.at(32, 24)[1] * 219) / 255 / 2);
const videoOf = async (desktop, name) => (await desktop.json('info', name)).tracks[0];

test.each([90, 180, 270])(
  'a picture that is turned by %i degrees is reported and exported as it is shown',
  async (degrees) => {
    const desktop = new Desktop();
    const [plain, turned] = ['plain.mp4', 'a.mp4'].map((name) => desktop.path(name));
    ffmpeg(['-f', 'lavfi', '-i', 'smptebars=s=96x48:d=0.2', '-pix_fmt', 'yuv420p', plain]);
    const hasNewFlag = desktop.run('ffmpeg', '-h', 'full').includes('-display_rotation');
    const [before, after] = hasNewFlag
      ? [['-display_rotation', degrees], []]
      : [[], ['-metadata:s:v', `rotate=${degrees}`]];
    ffmpeg([...before, '-i', plain, '-c', 'copy', ...after, turned]);
    const size = degrees === 180 ? { width: 96, height: 48 } : { width: 48, height: 96 };
    expect(await videoOf(desktop, 'a.mp4')).toMatchObject(size);
    await Promise.all([
      desktop.output('export', 'a.mp4', '-o', 'b.mp4'),
      desktop.output('frame', 'a.mp4', '-o', 'b.png'),
    ]);
    for (const path of ['b.mp4', 'b.png'].map((name) => desktop.path(name))) {
      expect(probe(path).video).toMatchObject(size);
      expect(meanError(image(path).rgb, image(turned).rgb)).toBeLessThan(8);
    }
  },
);

test.each([
  ['mov', ['-pix_fmt', 'yuv420p']],
  ['mp4', ['-pix_fmt', 'yuv420p']],
  ['mov', ['-c:v', 'qtrle', '-g', 90, '-c:a', 'pcm_s16le']],
])('what the edit list of a .%s file with %j leaves out stays out', async (extension, codecs) => {
  const desktop = new Desktop();
  const [whole, name] = [desktop.path(`whole.${extension}`), `a.${extension}`];
  ffmpeg([...PICTURES, ...TONES, ...codecs, whole]);
  ffmpeg(['-ss', 1.2, '-i', whole, '-c', 'copy', desktop.path(name)]);
  const { durationSeconds, tracks } = await desktop.json('info', name);
  expect([durationSeconds, tracks[0].frames.total]).toEqual([expect.closeTo(1.8, 1), 54]);
  await Promise.all([
    desktop.output('export', name, '-o', 'b.mp4', '--quality', 100),
    desktop.output('export', name, '-o', 'c.mp4', '--from', 1, '--quality', 100),
    desktop.output('export', name, '-o', 'b.wav'),
    desktop.output('frame', name, '--at', 0.5, '-o', 'b.png'),
  ]);
  const [all, end] = ['b.mp4', 'c.mp4'].map((each) => frames(desktop.path(each)).map(numberOf));
  expect([all.length, all[0], all.at(-1), end.length, end[0]]).toEqual([54, 36, 89, 24, 66]);
  expect(numberOf(image(desktop.path('b.png')))).toBe(51);
  for (const each of ['b.mp4', 'b.wav'])
    expect(onsetsMs(sound(desktop.path(each)), 48000)).toEqual([
      expect.closeTo(300, -1),
      expect.closeTo(1300, -1),
    ]);
});

test('a variable rate is reported as its average, and each frame keeps its time', async () => {
  const desktop = new Desktop();
  const timing = ['-vf', "select='lt(t,0.5)+not(mod(n,5))+gt(t,2.97)',scale=63:47", '-fps_mode', 'vfr'];
  ffmpeg([
    '-f',
    'lavfi',
    '-i',
    'testsrc=s=64x48:r=60:d=3',
    ...timing,
    '-pix_fmt',
    'yuv444p',
    '-bf',
    0,
    desktop.path('a.mp4'),
  ]);
  expect(await videoOf(desktop, 'a.mp4')).toMatchObject({
    width: 63,
    height: 47,
    fps: expect.closeTo(61 / 3, 1),
  });
  const timesOf = (name) =>
    packets(desktop.path(name))
      .map(({ ptsMs }) => ptsMs)
      .sort((a, b) => a - b);
  const wanted = timesOf('a.mp4');
  for (const name of ['b.mp4', 'b.webm']) {
    await desktop.output('export', 'a.mp4', '-o', name);
    const times = timesOf(name);
    expect(times).toHaveLength(wanted.length);
    expect(largest(times.map((ms, i) => ms - wanted[i]))).toBeLessThanOrEqual(1);
  }
});

test.each([
  ['fragments', ['-movflags', 'frag_keyframe+empty_moov+delay_moov']],
  ['an index', []],
])('Opus that starts after the picture, in an MP4 file with %s, keeps its place', async (_, flags) => {
  const desktop = new Desktop();
  ffmpeg([
    ...PICTURES,
    '-itsoffset',
    0.08,
    ...TONES,
    '-c:v',
    'libvpx-vp9',
    '-crf',
    30,
    '-c:a',
    'libopus',
    '-b:a',
    '64k',
    ...flags,
    desktop.path('a.mp4'),
  ]);
  await desktop.output('export', 'a.mp4', '-o', 'b.mp4');
  const onsets = onsetsMs(sound(desktop.path('b.mp4')), 48000);
  expect(largest(onsets.map((ms, i) => ms - 580 - 1000 * i))).toBeLessThan(10);
});

test('the player shows the size, length and rate that a player would', async () => {
  const desktop = new Desktop();
  ffmpeg([...PICTURES, '-vf', 'setsar=2', '-pix_fmt', 'yuv420p', desktop.path('whole.mkv')]);
  ffmpeg([
    '-i',
    desktop.path('whole.mkv'),
    '-c',
    'copy',
    '-video_track_timescale',
    30,
    desktop.path('whole.mp4'),
  ]);
  ffmpeg(['-ss', 1.2, '-i', desktop.path('whole.mp4'), '-c', 'copy', desktop.path('a.mp4')]);
  const terminal = await Terminal.open(
    desktop,
    ['--source', 'demo', '--audio', 'none', '--output-dir', '.'],
    { size: [120, 30] },
  );
  terminal.press('l');
  await terminal.shows(/128x48 · 30 fps[^]*00:01\.800|00:01\.800[^]*128x48 · 30 fps/);
  await showsGrey(terminal, (2 * 36 * 255) / 219);
});

test.each([
  ['a.mp4', ['-pix_fmt', 'yuv420p']],
  ['a.avi', ['-c:v', 'mjpeg', '-q:v', 2, '-c:a', 'pcm_s16le']],
])('the last picture of %s is held while its sound goes on', async (name, codecs) => {
  const desktop = new Desktop();
  ffmpeg([...PICTURES, ...TONES, '-vf', 'trim=end=1', ...codecs, desktop.path(name)]);
  expect((await desktop.json('info', name)).tracks[1].channels).toBe(1);
  await desktop.output('export', name, '-o', 'b.mp4', '--from', 1.2, '--quality', 100);
  expect(frames(desktop.path('b.mp4')).map(numberOf)).toEqual(Array(54).fill(29));
  expect(sound(desktop.path('b.mp4')).length / 48_000).toBeCloseTo(1.8, 1);
  await desktop.output('frame', name, '--at', 2, '-o', 'b.png');
  expect(numberOf(image(desktop.path('b.png')))).toBe(29);
});

test('reordered frames at a variable rate are kept to the last', async () => {
  const desktop = new Desktop();
  const thinned = ['-vf', "select='lt(t,1)+not(mod(n,10))'", '-fps_mode', 'vfr', '-pix_fmt', 'yuv420p'];
  ffmpeg([...PICTURES, ...thinned, desktop.path('a.mp4')]);
  expect((await videoOf(desktop, 'a.mp4')).frames.total).toBe(36);
  await desktop.output('export', 'a.mp4', '-o', 'b.mp4', '--quality', 100);
  expect([...new Set(frames(desktop.path('b.mp4')).map(numberOf))].slice(-3)).toEqual([60, 70, 80]);
});

test('a picture that starts late has its own rate', async () => {
  const desktop = new Desktop();
  ffmpeg([...TONES, '-itsoffset', 0.5, ...PICTURES, '-fps_mode', 'passthrough', desktop.path('a.mp4')]);
  expect((await videoOf(desktop, 'a.mp4')).fps).toBeCloseTo(30, 2);
});
