import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { atLeast } from '../support/measure.js';
import { expectFinished } from '../support/media.js';
import { until } from '../support/processes.js';
import { snapshot } from '../support/snapshots.js';
import { holdWallClock } from '../support/wall-clock.js';
import { WaylandDesktop } from '../support/wayland.js';

const TOKEN = '.local/state/krut-tui/wayland-token';

test('consent is asked once, and anew for --share or a spoilt token', async () => {
  const desktop = await WaylandDesktop.open();
  await snapshot(desktop);
  await snapshot(desktop);
  await desktop.record('--duration', 0.1);
  expect([desktop.count('dialog'), desktop.count('restored')]).toEqual([1, 2]);
  expect(statSync(desktop.path(TOKEN)).mode & 0o777).toBe(0o600);
  await snapshot(desktop, '--share', 'monitor');
  expect(desktop.count('dialog')).toBe(2);
  for (const [i, spoilt] of ['not-a-token', '\0\xff'].entries()) {
    writeFileSync(desktop.path(TOKEN), spoilt);
    await snapshot(desktop);
    expect(desktop.count('dialog')).toBe(3 + i);
    expect(readFileSync(desktop.path(TOKEN), 'utf8')).toMatch(/^[-\da-f]{36}$/);
  }
});

test('a refusal, and Ctrl+C while the dialog is open, leave no file and no dialog', async () => {
  const desktop = await WaylandDesktop.open({ answer: 'wait' });
  const cancelled = desktop.krut('record', '-o', 'a.avi');
  await cancelled.says(/Waiting for you to allow sharing/);
  await desktop.dialog.says(/dialog/);
  cancelled.kill('SIGINT');
  expect(await cancelled.exited).toMatchObject({ code: 1, stderr: expect.stringContaining('was cancelled') });
  await desktop.dialog.says(/withdrawn/);

  desktop.tellDialog('refuse');
  expect(await desktop.krut('record', '-o', 'a.avi').exited).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/krut-tui: Sharing the screen was refused\. Try again[^\n]*\n$/),
  });
  expect(existsSync(desktop.path('a.avi'))).toBe(false);
});

test('a share that is ended during a countdown is not restored at its end', async () => {
  const desktop = await WaylandDesktop.open();
  const release = holdWallClock(desktop);
  const recorder = desktop.krut('record', '--delay', 2, '--duration', 1, '-o', 'a.avi');
  await recorder.says(/Starting in/);
  desktop.tellDialog('end');
  await desktop.dialog.says(/closed/);
  release();
  expect(await recorder.exited).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('ended the screen sharing'),
  });
  expect([desktop.count('restored'), existsSync(desktop.path('a.avi'))]).toEqual([0, false]);
});

test('what Wayland forbids is said with the way round it, and looking around opens no dialog', async () => {
  const desktop = await WaylandDesktop.open();
  const said = async (...args) => Object.values(await desktop.krut(...args).exited).join('\n');
  expect(await said('devices')).toContain('--share monitor');
  expect(await said('doctor')).toMatch(/ok +display +Wayland: the portal shares monitors and windows/);
  expect(desktop.count('dialog')).toBe(0);
  expect(await said('speedtest')).toContain('Grabbing 640x480 by Wayland');
});

test('the library lets go of the share when it stops, and its process can exit', async () => {
  const desktop = await WaylandDesktop.open();
  const entry = new URL('../../dist/index.js', import.meta.url).href;
  writeFileSync(
    desktop.path('a.mjs'),
    `import { Recorder } from '${entry}';
    const recorder = new Recorder({ audio: 'none' });
    for (let i = 0; i < 2; i++) {
      await recorder.start();
      console.log((await recorder.stop())[0].path);
    }
    process.stdin.resume();`,
  );
  const program = desktop.start(process.execPath, ['a.mjs']);
  await until('both shares to close', () => desktop.count('closed') === 2);
  await program.says(/\.avi\n.*\.avi\n/);
  program.child.stdin.end();
  const { code, stdout, stderr } = await program.exited;
  expect([code, stderr]).toEqual([0, '']);
  atLeast(2, stdout.trim().split('\n')).forEach(expectFinished);
});
