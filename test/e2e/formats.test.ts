import { readdirSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { BIN, Desktop, resultOf } from '../support/desktop.js';
import { smallDisk } from '../support/disks.js';
import { amplitudeAt, clockFrames, colourError, largest, toneOffsets } from '../support/measure.js';
import { decodeAll, frames, image, packets, probe, sound } from '../support/media.js';
import { VARIANTS } from '../support/movies.js';
import { PATTERNS, rgbOf } from '../support/patterns.js';
import { until } from '../support/processes.js';
import { Terminal } from '../support/terminal.js';

const PURE = [255, 0, 0, 0, 255, 0, 0, 0, 255];
const infoOf = async (desktop, path) =>
  JSON.parse((await desktop.krut('info', path, '--json').exited).stdout);

test.each([...VARIANTS.map((variant) => [...variant, 'avi']), ['mjpeg', 24, 'mov'], ['png', 24, 'mov']])(
  '%s at %i bits in %s is recorded, and plays in four players',
  async (codec, depth, format) => {
    const desktop = await (await new Desktop().withScreen('452x71x24')).withSound();
    await desktop.scene('still', 'gradient');
    await desktop.scene('clock');
    const args = [
      '--codec',
      codec,
      '--depth',
      depth,
      '--format',
      format,
      '--cursor',
      'none',
      '--fps',
      10,
      '--max-fps',
      20,
    ];
    const { files } = await desktop.record(...args, '--duration', 1, '--max-file-duration', 0.5);
    expect(files).toHaveLength(2);
    const { path } = files[1];

    const shown = files.flatMap((file) => clockFrames(file.path));
    expect(shown.at(-1).shownMs - shown[0].shownMs).toBeCloseTo(900, -2.4);
    expect(largest(shown.map(({ colours }) => colourError(colours.flat(), PURE)))).toBeLessThanOrEqual(
      codec === 'mjpeg' ? 6 : 0,
    );
    const last = frames(path).at(-1);
    if (depth === 24 && codec !== 'mjpeg')
      expect(
        last.rgb.subarray(32 * 452 * 3).equals(rgbOf(PATTERNS.gradient, { y: 32, width: 452, height: 39 })),
      ).toBe(true);
    expect([probe(path).seconds, sound(path).length]).toEqual([0.5, 24_000]);

    const output = async (command, ...rest) => {
      const { code, stdout, stderr } = await desktop.start(command, rest).exited;
      expect([command, code, stderr]).toEqual([command, 0, '']);
      return stdout;
    };
    expect(
      await output(
        'mpv',
        '--no-config',
        '--vo=null',
        '--ao=null',
        '--quiet',
        '--term-playing-msg=length ${=duration}',
        path,
      ),
    ).toMatch(/VO: [^]*length 0\.50|length 0\.50[^]*VO: /);
    expect(await output('mediainfo', '--Inform=General;%Duration%', path)).toBe('500\n');
    if (!(codec === 'raw' && depth === 4)) {
      await output(
        'gst-launch-1.0',
        '-q',
        'filesrc',
        `location=${path}`,
        '!',
        'decodebin',
        '!',
        'videoconvert',
        '!',
        'video/x-raw,format=RGB',
        '!',
        'filesink',
        'location=frames.rgb',
      );
      expect(statSync(desktop.path('frames.rgb')).size).toBeGreaterThanOrEqual(452 * 71 * 3);
    }

    // With no ffmpeg to be found.
    const still = await desktop.start(
      process.execPath,
      [BIN, 'frame', path, '--at', '0.5', '-o', 'still.png'],
      { env: { PATH: '/nowhere' } },
    ).exited;
    expect(still.stderr).toBe('');
    if (codec !== 'mjpeg') expect(image(desktop.path('still.png')).rgb.equals(last.rgb)).toBe(true);
    expect((await infoOf(desktop, path)).tracks[0]).toMatchObject({
      codec,
      depth,
      width: 452,
      height: 71,
      frames: { real: packets(path).length },
    });
  },
);

test('QuickTime has the tone on the flash, and a still screen is one long frame', async () => {
  const desktop = await (await new Desktop().withScreen()).withSound();
  const still = await desktop.record('-o', 'still.MOV', '--duration', 3);
  expect([packets(still.path).map(({ ms }) => Math.round(ms)), probe(still.path).seconds]).toEqual([
    [0, 2967],
    3,
  ]);
  await Promise.all([desktop.scene('clock'), desktop.scene('tone', 'speakers')]);
  const offsets = toneOffsets(
    (await desktop.record('-o', 'a.mov', '--duration', 6, '--audio', 'system')).path,
  );
  expect(offsets.length).toBeGreaterThanOrEqual(4);
  expect(largest(offsets.map(({ offsetMs }) => offsetMs))).toBeLessThan(20);
});

test.each(['a.mov', 'a.wav'])('%s keeps a size limit, and survives a kill and a full disk', async (name) => {
  const desktop = new Desktop();
  const { files } = await desktop.record(
    '--source',
    'demo',
    '-o',
    `parts/${name}`,
    '--duration',
    2,
    '--max-file-size',
    '150kB',
  );
  expect(files.length).toBeGreaterThan(2);
  expect(largest(files.map(({ path }) => statSync(path).size))).toBeLessThanOrEqual(150e3);
  expect(files.reduce((sum, { path }) => sum + sound(path).length, 0)).toBe(96_000);

  const recorder = await desktop.recording('--source', 'demo', '-o', name);
  const startedMs = Date.now();
  await until('five seconds', () => Date.now() > startedMs + 5000);
  recorder.kill('SIGKILL');
  const livedSeconds = (Date.now() - startedMs) / 1000;
  await recorder.exited;
  decodeAll(desktop.path(name));
  expect(livedSeconds - probe(desktop.path(name)).seconds).toBeLessThan(1);
  expect((await infoOf(desktop, name)).needsRepair).toBe(false);

  const disk = await smallDisk(desktop, 'size=20m');
  const squeezed = await desktop.recording('--source', 'demo', '-o', `${disk}/${name}`);
  await until('some data', () => statSync(`${disk}/${name}`).size > 200e3);
  expect(() => writeFileSync(`${disk}/ballast`, Buffer.alloc(30e6))).toThrow('ENOSPC');
  const { path, durationSeconds } = await resultOf(squeezed, 1);
  decodeAll(path);
  expect(probe(path).seconds).toBeCloseTo(durationSeconds, 1);
});

test('--no-video records sound alone, with no display, also in the TUI', async () => {
  const desktop = await new Desktop().withSound();
  await desktop.scene('tone', 'room', 700, 'steady');
  const { path, durationSeconds } = await desktop.record('--no-video', '--duration', 1.25);
  expect([path.slice(-4), durationSeconds, probe(path).streams.length, sound(path).length]).toEqual([
    '.wav',
    1.25,
    1,
    60_000,
  ]);
  expect(amplitudeAt(sound(path), 700)).toBeGreaterThan(0.35);
  expect((await desktop.krut('record', '--no-video', '--audio', 'none').exited).code).toBe(2);

  const terminal = await Terminal.open(desktop, ['-o', 'a.wav']);
  terminal.press('r');
  await terminal.shows(/RECORDING {2}00:01[^]*no picture/);
  terminal.press('q');
  expect((await terminal.exited()).code).toBe(0);
  expect(amplitudeAt(sound(desktop.path('a.wav')), 700)).toBeGreaterThan(0.35);
});

test('--wav writes the same sound beside each part, and replaces nothing', async () => {
  const desktop = new Desktop();
  const args = ['--source', 'demo', '--wav', '--duration', 1, '--max-file-duration', 0.5];
  const { files } = await desktop.record(...args, '-o', 'out/a.avi');
  expect(files.map(({ path }) => basename(path))).toEqual(['a.avi', 'a.wav', 'a-002.avi', 'a-002.wav']);
  for (const i of [0, 2]) expect(sound(files[i + 1].path)).toEqual(sound(files[i].path));
  expect((await desktop.krut('record', ...args, '-o', 'out/a.mov').exited).stderr).toContain(
    'a.wav" already exists',
  );
  expect(readdirSync(desktop.path('out'))).toHaveLength(4);
});

test('--avi-version 1 rolls over before 1 GiB', async () => {
  const desktop = await new Desktop().withScreen('2560x1440x24');
  const { files } = await desktop.record(
    '--avi-version',
    1,
    '--codec',
    'raw',
    '--repeats',
    'full',
    '--duration',
    3.4,
    '--audio',
    'none',
  );
  expect(files.map(({ sizeBytes }) => sizeBytes < 2 ** 30)).toEqual([true, true]);
  expect(files[0].sizeBytes).toBeGreaterThan(2 ** 30 - 12e6);
  expect(desktop.run('mediainfo', '--Inform=General;%Format%/%Format_Profile%', files[0].path)).toBe(
    'AVI/\n',
  );
});

test('info tells real from repeated frames, and whether a repair is needed', async () => {
  const desktop = await (await new Desktop().withScreen()).withSound();
  const { path } = await desktop.record('--codec', 'tscc', '--duration', 2.5, '--keyframe-interval', 2);
  expect(await infoOf(desktop, path)).toEqual({
    ...{
      path,
      container: 'avi',
      index: 'idx1',
      sizeBytes: readFileSync(path).length,
      durationSeconds: 2.5,
      needsRepair: false,
    },
    tracks: [
      {
        type: 'video',
        name: null,
        durationSeconds: 2.5,
        codec: 'tscc',
        width: 640,
        height: 480,
        depth: 24,
        fps: 30,
        frames: { total: 75, real: 4, repeated: 71, keyframes: 2 },
      },
      {
        type: 'audio',
        name: null,
        durationSeconds: 2.5,
        codec: 'pcm',
        sampleRate: 48000,
        channels: 2,
        sampleBits: 16,
      },
    ],
  });
  expect(await desktop.krut('frame', path, '--at', '1:30').exited).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('up to 2.5s'),
  });
  truncateSync(path, 300_000);
  expect((await desktop.krut('info', path).exited).stdout).toMatch(
    /tscc, 640x480, 24 bits, 30 fps[^]*krut-tui repair/,
  );
  expect(await desktop.krut('info', BIN).exited).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('not an AVI, QuickTime or WAV file'),
  });
});

test.each([
  [['--codec', 'mjpeg', '--depth', '8'], 'mjpeg has no depth 8. Use 24.'],
  [['--codec', 'tscc', '-o', 'a.mov'], 'Use --codec mjpeg or png'],
  [['--format', 'mov', '-o', 'a.avi'], 'does not agree'],
  [['--no-video', '-o', 'a.avi'], 'End the name with .wav'],
])('%j is bad usage', async (args, message) => {
  expect(await new Desktop().krut('record', '--source', 'demo', ...args).exited).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(message),
  });
});
