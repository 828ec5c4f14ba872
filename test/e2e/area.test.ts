import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Desktop, resultOf } from '../support/desktop.js';
import { meanError } from '../support/measure.js';
import { frames, recordFor } from '../support/media.js';
import { PATTERNS, rgbOf } from '../support/patterns.js';
import { until } from '../support/processes.js';
import { withWindowManager } from '../support/windows.js';

const QUIET = ['--audio', 'none', '--cursor', 'none', '--codec', 'mjpeg'];

test.each(['bare', 'under a window manager'])(
  'a window is found by title or id, and followed as it moves (%s)',
  async (kind) => {
    const desktop = await new Desktop().withScreen();
    if (kind !== 'bare') await withWindowManager(desktop);
    const id = (await desktop.scene('still', 'gradient', '201x151+40+50', 'My Notes')).stdout.match(/\d+/)[0];
    await desktop.scene('still', 'grey', '50x50+560+20', 'Other notes');
    for (const name of ['My Notes', 'Other notes'])
      await until(name, async () =>
        (await desktop.start('xwininfo', ['-name', name]).exited).stdout.includes('IsViewable'),
      );
    const expected = rgbOf(PATTERNS.gradient, { width: 201, height: 151 });

    const recorder = await desktop.recording('-o', 'a.avi', '--window', 'my no', ...QUIET);
    await recordFor(desktop.path('a.avi'), 0.2);
    desktop.run('xdotool', 'windowmove', id, 333, 222);
    await recordFor(desktop.path('a.avi'), 0.8);
    recorder.kill('SIGINT');
    const all = frames((await resultOf(recorder)).path);
    for (const frame of [all[0], all.at(-1)]) expect(meanError(frame.rgb, expected)).toBeLessThan(1.5);
    expect(
      meanError(
        frames((await desktop.record('--window', id, '--duration', 0.1, ...QUIET)).path)[0].rgb,
        expected,
      ),
    ).toBeLessThan(1.5);

    const refusal = async (title) => (await desktop.krut('record', '--window', title).exited).stderr;
    expect(await refusal('notes')).toMatch(/Several windows match "notes".*0x\w+ "My Notes"/);
    expect(await refusal('mail')).toMatch(/No window matches "mail".*"Other notes"/);
  },
);

test('Esc cancels --select', async () => {
  const desktop = await new Desktop().withScreen();
  const recorder = desktop.krut('record', '--select');
  await recorder.says(/Drag a rectangle/);
  desktop.run('xdotool', 'key', 'Escape');
  expect(await recorder.exited).toMatchObject({ code: 1, stderr: expect.stringContaining('cancelled') });
  expect(existsSync(desktop.path('Videos'))).toBe(false);
});

test('--scale shrinks by a factor or into a size, and never enlarges', async () => {
  const desktop = await new Desktop().withScreen();
  await desktop.scene('still', 'gradient');
  const scaled = async (scale) =>
    frames((await desktop.record('--scale', scale, '--duration', 0.1, ...QUIET)).path)[0];
  expect(
    meanError(
      (await scaled('50%')).rgb,
      rgbOf((x, y) => PATTERNS.gradient(2 * x, 2 * y), { width: 320, height: 240 }),
    ),
  ).toBeLessThan(1.5);
  expect(await scaled('1000x300')).toMatchObject({ width: 400, height: 300 });
  expect(await scaled('1920x1080')).toMatchObject({ width: 640, height: 480 });
});
