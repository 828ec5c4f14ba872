import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { exportRecording } from '../../dist/index.js';
import { Footage } from '../../dist/pipeline/edit/footage.js';
import { readPointerPath } from '../../dist/pipeline/edit/pointer-path.js';
import { BIN, Desktop } from '../support/desktop.js';
import { Canvas, film, isBlack, levelsIn } from '../support/edits.js';
import { largest } from '../support/measure.js';
import { frames, probe, recordFor, sound } from '../support/media.js';

const DEMO = ['--source', 'demo', '--audio', 'demo', '--area', '320x180', '--duration', 2];

async function pointerTrackOf(path) {
  const footage = await Footage.open([path]);
  return readPointerPath(footage, new AbortController().signal).finally(() => footage.close());
}

test.each(['avi', 'mov', 'mp4'])(
  'with no ffmpeg, rolled-over %s parts are edited alike by flags, a file and the library',
  async (format) => {
    const desktop = new Desktop();
    const { path } = await desktop.record(...DEMO, '--format', format, '--max-file-duration', 0.7);
    const edit = {
      cut: ['0.2-0.5', '400ms-0:00.6'],
      speed: '2@1-',
      crop: '300x170+10+4',
      scale: '50%',
      mask: '40x40+10+4',
      mute: '-0.2',
    };
    writeFileSync(
      desktop.path('edit.json'),
      Buffer.from(`\ufeff// mine\r\n${JSON.stringify({ version: 1, ...edit })}`, 'utf16le'),
    );
    const flags = Object.entries(edit).flatMap(([key, values]) =>
      [values].flat().map((value) => `--${key}=${value}`),
    );
    const results = await Promise.all(
      [
        ['-o', 'a.mp4', ...flags],
        ['-o', 'b.mp4', '--edit', 'edit.json'],
        ['-o', 'a.gif', ...flags, '--max-size', '1MB'],
      ].map(
        (args) =>
          desktop.start(process.execPath, [BIN, 'export', path, ...args], { env: { PATH: '/nowhere' } })
            .exited,
      ),
    );
    expect(results).toMatchObject([{ code: 0 }, { code: 0 }, { code: 0 }]);
    await exportRecording(path, {
      ...edit,
      recording: '0123456789abcdef',
      cut: [{ from: 200, to: 600 }],
      output: desktop.path('c.mp4'),
    });
    const [a, b, c] = ['a.mp4', 'b.mp4', 'c.mp4'].map((name) => readFileSync(desktop.path(name)));
    expect([a.equals(b), a.equals(c)]).toEqual([true, true]);
    for (const name of ['a.mp4', 'a.gif']) {
      expect(probe(desktop.path(name))).toMatchObject({
        seconds: expect.closeTo(1.1, 1),
        video: { width: 150 },
      });
      expect(
        frames(desktop.path(name)).every((image) => isBlack(image, { x: 0, y: 0, width: 18, height: 18 })),
      ).toBe(true);
    }
    const samples = sound(desktop.path('a.mp4'));
    expect([largest(samples.subarray(0, 8000)) < 0.002, largest(samples) > 0.05]).toEqual([true, true]);
  },
);

test('an edit that does not fit is refused before any work, by the name of its flag', async () => {
  const desktop = new Desktop();
  const path = await film(60, () => new Canvas(64, 48));
  const refusals = [
    [['--cut', '1.5-1'], '--cut cannot be "1.5-1". It must end after it starts.'],
    [['--mute', '1-3'], '--mute 1s-3s is past the end of the recording, at 2s.'],
    [['--redact', '9x9+0+0@5'], '--redact 9x9+0+0@5s is past the end'],
    [['--mask', '10x10+60+0'], '--mask 10x10+60+0 reaches outside the picture, which is 64x48.'],
    [['--cut', '0-1', '--cut', '0.9-'], '--cut leaves nothing'],
    [['--speed', '2@0-1', '--speed', '3@0.5-2'], 'overlap'],
    [['--speed', '2', '--speed', '3'], 'overlap'],
    [['--crop', '9x9', '--crop', '8x8'], 'contradict each other'],
    [['--pointer-size', '2'], '--cursor later'],
    [['--edit', 'none.json'], 'none.json'],
  ];
  const results = await Promise.all(
    refusals.map(([args]) => desktop.krut('export', path, '-o', 'a.mp4', ...args).exited),
  );
  expect(results.map(({ stderr }) => stderr)).toEqual(
    refusals.map(([, text]) => expect.stringContaining(text)),
  );
  expect([results.map(({ code }) => code).join(''), readdirSync(desktop.home)]).toEqual(['2222222221', []]);
  const output = desktop.path('a.mp4');
  await expect(exportRecording(path, { output, masks: ['9x9'] })).rejects.toThrow('The nearest is "mask"');
  await expect(exportRecording(path, { output, cut: [{ start: 5, to: 900 }] })).rejects.toThrow(
    'cut cannot be',
  );
  await expect(exportRecording(path, { output, mask: [undefined] })).rejects.toThrow('mask cannot be');
  for (const args of [[path], [null, { output }]])
    await expect(exportRecording(...args)).rejects.toThrow('Name a recording');
});

test("with no ffmpeg, a WAV take is cut to the sample, and --speed replaces an edit file's", async () => {
  const desktop = new Desktop();
  const { path } = await desktop.record('--audio', 'demo', '--no-video', '--duration', 1);
  writeFileSync(desktop.path('edit.json'), '{ "speed": 2, "to": "0.5s" }');
  const args = [BIN, 'export', path, '-o', 'b.wav', '--edit', 'edit.json', '--speed', '1'];
  expect((await desktop.start(process.execPath, args, { env: { PATH: '/nowhere' } }).exited).code).toBe(0);
  const [whole, half] = [path, desktop.path('b.wav')].map((each) => sound(each));
  expect(half).toHaveLength(24_000);
  expect(largest(whole)).toBeGreaterThan(0.05);
  expect(largest(half.slice(480, -480).map((value, i) => value - whole[i + 480]))).toBeLessThan(0.001);
});

test('the pointer track has places and clicks, but nothing from under a mask, from a pause, or with no cursor', async () => {
  const desktop = await new Desktop().withScreen('320x240x24');
  const path = desktop.path('a.avi');
  desktop.pointAt(30, 40);
  const recorder = await desktop.recording('-o', path, '--area', '300x200+10+20', '--mask', '50x50+200+100');
  const click = async (x, y) => {
    desktop.run('xdotool', 'mousemove', x, y, 'click', 1);
    await recordFor(path, 0.4);
  };
  await click(60, 70);
  await click(220, 120);
  await desktop.output('ctl', 'pause');
  desktop.run('xdotool', 'mousemove', 100, 100, 'click', 1, 'mousemove', 150, 160);
  await desktop.output('ctl', 'resume');
  await recordFor(path, 0.4);
  await desktop.output('ctl', 'cursor', 'none');
  await recordFor(path, 0.4);
  await click(90, 90);
  await recorder.stop();
  const track = await pointerTrackOf(path);
  expect(track.flatMap(({ clicks }) => clicks)).toEqual([{ x: 50, y: 50 }]);
  const places = track.map(({ position }) => (position ? `${position.x},${position.y}` : 'none'));
  expect(places.filter((place, i) => place !== places[i - 1])).toEqual([
    '20,20',
    '50,50',
    'none',
    '140,140',
    'none',
  ]);
  expect(await pointerTrackOf((await desktop.json('export', path, '-o', 'b.mp4')).path)).toEqual([]);
});

test('with --cursor later the picture has no pointer, and an export draws one at the size asked for', async () => {
  const desktop = await new Desktop().withScreen('320x240x24');
  desktop.run('xsetroot', '-solid', 'gray50');
  desktop.pointAt(100, 80);
  const { path } = await desktop.record('--cursor', 'later', '--duration', 0.5);
  const isDrawnAt = (file, x, y) => levelsIn(frames(file).at(-1), { x, y, width: 9, height: 9 }).max > 200;
  const [usual, large] = await Promise.all(
    [1, 4].map(
      async (size) => (await desktop.json('export', path, '-o', `${size}.mp4`, '--pointer-size', size)).path,
    ),
  );
  const drawn = [path, usual, large].map((file) => [isDrawnAt(file, 101, 87), isDrawnAt(file, 110, 120)]);
  expect(drawn).toEqual([
    [false, false],
    [true, false],
    [true, true],
  ]);
  expect(await desktop.krut('record', '--cursor', 'later', '--codec', 'tscc').exited).toMatchObject({
    code: 2,
  });
});
