import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';

test.each([undefined, ':31999'])(
  'with DISPLAY %s it fails, and does not fall back to the demo',
  async (display) => {
    const desktop = new Desktop();
    if (display) desktop.env.DISPLAY = `unix${display}`;
    const { code, stdout, stderr } = await desktop.krut('record', '--json').exited;
    expect([code, stderr]).toEqual([1, expect.stringMatching(/^krut-tui: .*DISPLAY.*--source demo\.\n$/)]);
    expect(JSON.parse(stdout)).toMatchObject({ files: [], error: expect.stringContaining('DISPLAY') });
    expect(existsSync(desktop.path('Videos'))).toBe(false);
  },
);

test.each([
  [['--fps', '0'], '--fps cannot be "0". Use a number from 0.001 to 240.'],
  [['--mask', '10,20', '640x480'], 'like --mask "10,20 640x480"'],
  [['--area', '100000x100000'], 'from 1 to 32767'],
  [['--area', '1000x1000+500+0'], 'The part inside it is 780x720+500+0.'],
  [['--area', '10x10', '--monitor', '1'], 'Give only one of'],
  [['--fps', '60', '--max-fps', '30'], 'above --max-fps'],
  [['--max-file-size', '50kB', '--codec', 'raw'], 'too small for one frame'],
  [['--fps', '1', '--max-file-duration', '0.5'], 'Use at least 1s.'],
  [['--codec', 'vp9'], 'Use h264, mjpeg, tscc, png, raw or rle'],
  [['--durration', '1'], 'Did you mean --duration?'],
  [['-o', '/dev/null'], 'plain file'],
  [['-o', 'a.flv'], 'End the name with .avi'],
  [['stray'], 'too many arguments'],
])('%j is bad usage', async (args, message) => {
  const desktop = new Desktop();
  const { code, stdout, stderr } = await desktop.krut('record', '--source', 'demo', ...args).exited;
  expect([code, stdout, stderr]).toEqual([2, '', expect.stringContaining(message)]);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(existsSync(desktop.path('Videos'))).toBe(false);
});

test.each([
  [['--codec', 'mjpeg', '--depth', '8'], 'mjpeg cannot have --depth 8'],
  [['--codec', 'tscc', '-o', 'a.mov'], 'Record to AVI (.avi), or use --codec h264, mjpeg or png'],
  [['--codec', 'tscc', '-o', 'a.mp4'], 'MP4 files cannot hold tscc. Record to AVI (.avi)'],
  [['--fps', '10', '--fps', '20'], '--fps "10" and --fps "20" contradict each other'],
  [['--wav', '--no-wav'], '--wav and --no-wav contradict each other'],
  [['--share', 'window'], "--share needs the desktop's dialog"],
  [['--show-keys', 'all'], '--show-keys all would have no effect. The demo source does not tell of keys'],
  [['--mask', '9x9+5000+0'], 'is outside the desktop'],
  [['--minimise'], 'cannot be minimised'],
  [['--keep', 'always'], 'need a command'],
  [['--virtual', '64x64', '--', 'true'], '--source demo does not work with the private screen'],
  [['--format', 'mov', '-o', 'a.avi'], 'does not agree'],
  [['--no-video', '-o', 'a.avi'], 'End the name with .wav'],
])('%j is bad usage', async (args, message) => {
  expect(await new Desktop().krut('record', '--source', 'demo', ...args).exited).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(message),
  });
});

test.each([
  ['export a.avi -o b.mp4 --from 1 --from 2', 'contradict each other'],
  ['frame a.avi -o b.png --output c.png', 'contradict each other'],
  ['snapshot --source demo --quality 50 -o a.png', '--quality is for JPEG and WebP'],
  ['snapshot --source demo --output-dir out -o a.png', '--output-dir is for a picture that -o does not name'],
])('%s is bad usage', async (line, message) => {
  expect(await new Desktop().krut(...line.split(' ')).exited).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(message),
  });
});
