import { expect, test } from 'vitest';
import { resultOf } from '../support/desktop.js';
import { expectFinished, frames, image, recordFor } from '../support/media.js';
import { PATTERNS } from '../support/patterns.js';
import { snapshot } from '../support/snapshots.js';
import { SwayDesktop } from '../support/sway.js';

const LOSSLESS = ['--codec', 'tscc', '--audio', 'none'];
const SPOT = { x: 20, y: 30, width: 40, height: 20 };
const [RED, GREY] = [
  [255, 0, 0],
  [128, 128, 128],
];

test("auto finds sway's monitors, and slurp's rectangles select and mask what was dragged", async () => {
  const desktop = await SwayDesktop.open([
    'mode 160x120 position -160 0',
    'mode 320x240 position 0 20 scale 2 transform 90',
  ]);
  await desktop.show(PATTERNS.gradient, { x: 0, y: 0, width: 160, height: 120 }, 1);
  await desktop.show(PATTERNS.noise, { x: 0, y: 0, width: 120, height: 160 }, 2);

  expect((await desktop.json('devices')).monitors).toEqual([
    { number: 1, name: 'HEADLESS-1', primary: false, x: -160, y: 0, width: 160, height: 120 },
    { number: 2, name: 'HEADLESS-2', primary: false, x: 0, y: 20, width: 240, height: 320 },
  ]);
  expect((await desktop.krut('doctor').exited).stdout).toMatch(/Wayland: \S+copy\S*, 400x340, 2 monitors/);
  expect((await snapshot(desktop, '--monitor', '1')).rgb.equals(desktop.grim('-o', 'HEADLESS-1').rgb)).toBe(
    true,
  );

  const truth = desktop.grim('-g', '10,50 80x60');
  for (let y = 20; y < 30; y++) truth.rgb.fill(0, 3 * (y * 160 + 40), 3 * (y * 160 + 60));
  const dragged = await snapshot(desktop, '--area', '10,50 80x60', '--mask', '30,60 10x5');
  expect(dragged.rgb.equals(truth.rgb)).toBe(true);

  const refused = await desktop.krut('record', '--mask', '500,0 10x10', ...LOSSLESS).exited;
  expect([refused.code, refused.stderr]).toEqual([
    2,
    expect.stringMatching(/mask "500,0 10x10" is on no monitor/),
  ]);

  // A private X server inside the session is what its user means to record.
  await desktop.withScreen('200x100x24');
  expect((await desktop.json('devices')).monitors).toMatchObject([{ width: 200, height: 100 }]);
});

test('a recording leaves out its pause, takes a snapshot, and ends on the last picture', async () => {
  const desktop = await SwayDesktop.open(['mode 160x120']);
  const paint = await desktop.show(PATTERNS.red, SPOT);
  const path = desktop.path('a.avi');
  for (const name of ['show-clicks', 'follow-mouse']) await desktop.output('config', 'set', name, 'on');
  const recorder = await desktop.recording('-o', path, ...LOSSLESS);
  await recordFor(path, 0.3);
  await desktop.output('ctl', 'pause');
  paint(PATTERNS.strokes);
  desktop.grim();
  paint(PATTERNS.noise);
  const { files } = await desktop.json('ctl', 'snapshot');
  expect(image(files[0]).rgb.equals(desktop.grim().rgb)).toBe(true);
  paint(PATTERNS.grey);
  await desktop.output('ctl', 'resume');
  await recordFor(path, 0.3);
  await desktop.output('ctl', 'fps', '0.1');
  paint(PATTERNS.red);
  desktop.grim();
  paint(PATTERNS.gradient);
  recorder.kill('SIGINT');
  const { stderr } = await resultOf(recorder);

  expect(stderr).toMatch(/wlroots source does not tell where the pointer is.*does not tell of clicks/s);
  expectFinished(path);
  const pictures = frames(path);
  const shown = new Set(pictures.map((picture) => picture.at(SPOT.x, SPOT.y).join()));
  expect([...shown]).toEqual([RED, GREY, PATTERNS.gradient(0, 0)].map(String));
  expect(pictures.at(-1).rgb.equals(desktop.grim().rgb)).toBe(true);
});

test('the end of the compositor finishes the file', async () => {
  const desktop = await SwayDesktop.open(['mode 160x120']);
  await desktop.show(PATTERNS.red, SPOT);
  const path = desktop.path('a.avi');
  const recorder = await desktop.recording('-o', path, '--source', 'wlroots', ...LOSSLESS);
  await recordFor(path, 0.3);
  await desktop.compositor.stop();
  const { stderr } = await resultOf(recorder);

  expect(stderr).toMatch(/The compositor closed the connection, so the recording ended/);
  expectFinished(path);
  expect(frames(path).at(-1).at(SPOT.x, SPOT.y)).toEqual(RED);
});
