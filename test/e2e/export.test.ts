import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BEAT_MS, BITS, CELL } from '../support/beat.js';
import { playInChromium } from '../support/browser.js';
import { BIN, Desktop, resultOf } from '../support/desktop.js';
import { smallDisk } from '../support/disks.js';
import { clockFrames, colourError, largest, meanError, onsetsMs, worstClick } from '../support/measure.js';
import { expectFinished, frames, image, probe, sound } from '../support/media.js';
import { PATTERNS, rgbOf } from '../support/patterns.js';
import { run } from '../support/processes.js';
import { Terminal } from '../support/terminal.js';

const DEMO = ['--source', 'demo'];
const CELLS = Array.from({ length: BITS + 4 }, (_, i) => [i * CELL + CELL / 2, CELL]);

async function exported(desktop, ...args) {
  const { code, stdout, stderr } = await desktop.krut('export', '--json', ...args).exited;
  if (code !== 0) throw new Error(`${code} ${stderr}`);
  return JSON.parse(stdout).path;
}

test.each([
  ['mjpeg', 'mp4'],
  ['tscc', 'webm'],
  ['h264', 'mp4'],
])(
  '%s parts joined into %s play in Chromium with true length, colours and sound',
  async (codec, extension) => {
    const desktop = await (await new Desktop().withScreen('481x101x24')).withSound();
    const scenes = await Promise.all([desktop.scene('clock'), desktop.scene('tone', 'speakers')]);
    const { path, files } = await desktop.record(
      '--codec',
      codec,
      '--audio',
      'system',
      '--duration',
      5,
      '--max-file-duration',
      1.3,
    );
    expect(files).toHaveLength(4);
    await Promise.all(scenes.map((scene) => scene.stop()));
    const result = await exported(desktop, path, '-o', `a.${extension}`);
    const played = await playInChromium(result, CELLS);

    expect([Math.abs(played.seconds - 5) < 0.06, played.width]).toEqual([true, 482]);
    const worstColour = (shown) =>
      largest(
        shown.map(({ colours }) => colourError(colours.slice(-3).flat(), [255, 0, 0, 0, 255, 0, 0, 0, 255])),
      );
    // Both are lossy, and Chromium's software conversion of BT.709 adds up to 12. The wrong matrix would be off by 39.
    expect(worstColour(clockFrames(result))).toBeLessThanOrEqual(14);
    expect(worstColour(played.frames)).toBeLessThanOrEqual(24);
    // Each frame tells its own wall time, and so where in the file the flashes are.
    const now = Date.now();
    const wallMs = ({ colours }) =>
      now -
      ((now - colours.slice(0, BITS).reduce((code, [, green], bit) => code + (green > 128) * 2 ** bit, 0)) %
        2 ** BITS);
    const starts = played.frames.map((frame) => wallMs(frame) - frame.ms).sort((a, b) => a - b);
    const startMs = starts[starts.length >> 1];
    expect(starts.filter((each) => Math.abs(each - startMs) < 34).length).toBeGreaterThan(
      0.9 * starts.length,
    );
    const offsets = onsetsMs(played.sound, 8000).map(
      (ms) => ((startMs + ms + BEAT_MS / 2) % BEAT_MS) - BEAT_MS / 2,
    );
    expect(offsets.length).toBeGreaterThanOrEqual(4);
    expect(largest(offsets)).toBeLessThan(30);
  },
);

test('MP4 is tagged H.264 and AAC with fast start, padded and not blurred; GIF keeps size and colours', async () => {
  const desktop = await (await new Desktop().withScreen('301x201x24')).withSound();
  await desktop.scene('still', 'gradient');
  await desktop.scene('still', 'noise', '1x201+300+0');
  const { path } = await desktop.record('--codec', 'tscc', '--cursor', 'none', '--duration', 2.5);
  const source = frames(path)[0];

  const mp4 = await exported(desktop, path, '-o', 'a.mp4', '--quality', 100);
  expect(probe(mp4)).toMatchObject({
    video: {
      codec_name: 'h264',
      pix_fmt: 'yuv420p',
      width: 302,
      height: 202,
      color_space: 'bt709',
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

test.each(['avi', 'mov'])(
  'joined %s sound has no gap or click, and --from and --to cut where asked',
  async (format) => {
    const desktop = await (await new Desktop().withScreen()).withSound();
    await Promise.all([desktop.scene('clock'), desktop.scene('tone', 'room', 437, 'steady')]);
    const { path, files } = await desktop.record(
      '--format',
      format,
      '--duration',
      5,
      '--max-file-duration',
      1.1,
    );
    const all = Float32Array.from(files.flatMap((file) => [...sound(file.path)]));
    const joined = sound(await exported(desktop, path, '-o', 'all.wav'));
    expect(Buffer.from(joined.buffer).equals(Buffer.from(all.buffer))).toBe(true);
    expect(worstClick(joined.subarray(52_790, 52_810), 437, 48000)).toBeLessThan(0.002);

    const cut = ['--from', '3.5', '--to', '0:04.5'];
    expect(
      Buffer.from(sound(await exported(desktop, path, ...cut, '-o', 'cut.wav')).buffer).equals(
        Buffer.from(all.slice(168_000, 216_000).buffer),
      ),
    ).toBe(true);
    const mp4 = await exported(desktop, path, ...cut, '-o', 'cut.mp4');
    expect(probe(mp4).video.nb_frames).toBe('30');
    expect(clockFrames(mp4)[0].shownMs).toBe(
      clockFrames(files[3].path).findLast(({ ms }) => ms < 201).shownMs,
    );
    expect(probe(await exported(desktop, files[1].path, files[0].path, '-o', 'two.wav')).seconds).toBeCloseTo(
      2.2,
    );
  },
);

test('names reach ffmpeg as names, whatever they hold', async () => {
  const desktop = new Desktop();
  const name = '-i concat:a|b \'x\' "y" $(id) %03d\n[0:v];\\#';
  await desktop.record(...DEMO, '--duration', 0.4, '--max-file-duration', 0.2, '-o', `./${name}/${name}.avi`);
  for (const extension of ['mp4', 'gif']) {
    const path = await exported(desktop, `./${name}/${name}.avi`, '-o', `./${name}/${name}.${extension}`);
    symlinkSync(path, desktop.path(`plain.${extension}`));
    expect(probe(desktop.path(`plain.${extension}`)).seconds).toBeCloseTo(0.4, 1);
  }
  expect(readdirSync(desktop.path(name))).toHaveLength(4);
});

test('a cancelled or failed export leaves nothing, and replaces nothing', async () => {
  const desktop = new Desktop();
  const { path } = await desktop.record(
    ...DEMO,
    '--duration',
    2,
    '--fps',
    15,
    '--playback-fps',
    0.5,
    '-o',
    'out/a.avi',
  );
  writeFileSync(desktop.path('out/a.webm'), 'precious');
  await expect(exported(desktop, path, '-o', 'out/a.webm')).rejects.toThrow('already exists');
  const slow = desktop.krut('export', path, '-o', 'out/a.webm', '--overwrite', '--fps', 120);
  await slow.says(/Exporting \[[#-]+\] \d+ %/);
  slow.kill('SIGINT');
  expect(await slow.exited).toMatchObject({ code: 1, stderr: expect.stringContaining('cancelled') });
  expect([readdirSync(desktop.path('out')).sort(), readFileSync(desktop.path('out/a.webm'), 'utf8')]).toEqual(
    [['a.avi', 'a.webm'], 'precious'],
  );

  const disk = await smallDisk(desktop, 'size=16k');
  await expect(exported(desktop, path, '-o', `${disk}/a.mp4`)).rejects.toThrow(/^1 [^]*No space left/);
  expect(readdirSync(disk)).toEqual([]);
});

test.each(['mp4', 'webm', 'gif'])('record -o a.%s leaves only the export', async (extension) => {
  const desktop = new Desktop();
  const { path, files } = await desktop.record(
    ...DEMO,
    '--scale',
    0.25,
    '--duration',
    1,
    '--max-file-duration',
    0.4,
    '-o',
    `out/a.${extension}`,
  );
  expect([readdirSync(desktop.path('out')), files.length]).toEqual([[`a.${extension}`], 1]);
  expect(probe(path).seconds).toBeCloseTo(1, 1);
});

test('when the export turns out wrong, the AVI is kept', async () => {
  const desktop = new Desktop();
  mkdirSync(desktop.path('bin'));
  // An ffmpeg that reports success after reading only half a second.
  const real = run('which', ['ffmpeg']).toString().trim();
  writeFileSync(
    desktop.path('bin/ffmpeg'),
    `#!/bin/sh\ncase "$*" in *concat*) exec ${real} -t 0.5 "$@";; esac\nexec ${real} "$@"\n`,
    { mode: 0o755 },
  );
  const env = { PATH: `${desktop.path('bin')}:${process.env.PATH}` };
  const args = [BIN, 'record', '--json', ...DEMO, '--codec', 'h264', '--duration', '1.5', '-o', 'out/a.mp4'];
  const { path, error } = await resultOf(desktop.start(process.execPath, args, { env }), 1);
  expect([readdirSync(desktop.path('out')), error]).toEqual([
    ['a.avi'],
    expect.stringMatching(/instead of 1.5 s.*kept as .*a\.avi/),
  ]);
  expectFinished(path);
});

test.each([[['-o', 'out/a.mp4']], [['--codec', 'h264', '-o', 'out/a.avi']]])(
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

test('e exports all parts in the background, while the next recording runs', async () => {
  const desktop = new Desktop();
  const terminal = await Terminal.open(desktop, [
    ...DEMO,
    '-o',
    'a.avi',
    '--scale',
    '0.5',
    '--max-file-duration',
    '1.5',
  ]);
  terminal.press('r');
  await terminal.shows('00:02');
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
