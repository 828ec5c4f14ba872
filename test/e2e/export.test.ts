import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BIN, Desktop } from '../support/desktop.js';
import { meanError } from '../support/measure.js';
import { frames, image, probe } from '../support/media.js';
import { PATTERNS, rgbOf } from '../support/patterns.js';

async function exported(desktop, ...args) {
  const { code, stdout, stderr } = await desktop.krut('export', '--json', ...args).exited;
  if (code !== 0) throw new Error(`${code} ${stderr}`);
  return JSON.parse(stdout).path;
}

const DEMO = ['--source', 'demo'];

test('MP4 is tagged H.264 and AAC with fast start, padded and not blurred; GIF keeps size and colours', async () => {
  const desktop = await (await new Desktop().withScreen('301x201x24')).withSound();
  await desktop.scene('still', 'gradient');
  await desktop.scene('still', 'noise', '1x201+300+0');
  const { path } = await desktop.record(
    '--codec',
    'tscc',
    '--cursor',
    'none',
    '--audio',
    'mic',
    '--duration',
    2.5,
  );
  const source = frames(path)[0];

  const mp4 = await exported(desktop, path, '-o', 'a.mp4', '--quality', 100);
  expect(probe(mp4)).toMatchObject({
    video: {
      codec_name: 'h264',
      pix_fmt: 'yuv420p',
      width: 302,
      height: 202,
      color_space: 'bt709',
      color_transfer: 'iec61966-2-1',
      color_primaries: 'bt709',
      color_range: 'tv',
      nb_frames: '75',
    },
    audio: { codec_name: 'aac' },
  });
  expect(readFileSync(mp4).indexOf('moov')).toBeLessThan(readFileSync(mp4).indexOf('mdat'));
  const brightness = ([red, green, blue]) => 0.2126 * red + 0.7152 * green + 0.0722 * blue;
  const lastColumn = (picture) => Array.from({ length: 200 }, (_, y) => brightness(picture.at(300, y)));
  expect(meanError(lastColumn(image(mp4)), lastColumn(source))).toBeLessThan(6);

  const gif = await exported(desktop, path, '-o', 'a.GIF', '--fps', 10);
  expect(probe(gif)).toMatchObject({ seconds: 2.5, video: { width: 301, height: 201 } });
  expect(meanError(image(gif).rgb, source.rgb)).toBeLessThan(2);
  const small = image(await exported(desktop, path, '-o', 'small.gif', '--scale', '100x100'));
  expect(
    meanError(
      small.rgb,
      rgbOf((x, y) => PATTERNS.gradient(3 * x + 1, 3 * y + 1), { width: 100, height: 67 }),
    ),
  ).toBeLessThan(3);
});

test.each([[['-o', 'out/a.mkv']], [['-o', 'out/a.webm']]])(
  'without ffmpeg, %j says how to get it before recording',
  async (args) => {
    const desktop = new Desktop();
    const { code, stderr } = await desktop.start(process.execPath, [BIN, 'record', ...DEMO, ...args], {
      env: { PATH: '/nowhere' },
    }).exited;
    expect([code, stderr]).toEqual([
      1,
      expect.stringMatching(/^krut-tui: .*needs ffmpeg.*apt install ffmpeg.*\n$/),
    ]);
    expect(readdirSync(desktop.home)).not.toContain('out');
  },
);
