import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { resultOf } from '../support/desktop.js';
import { pollEvery } from '../support/processes.js';
import { SwayDesktop } from '../support/sway.js';
import { Terminal } from '../support/terminal.js';
import { WaylandDesktop } from '../support/wayland.js';

const binds = (desktop) => desktop.dialog.stdout.match(/^bind .*/gm) ?? [];

test('the TUI asks the portal for hotkeys, and a script has them only once the user has agreed', async () => {
  const desktop = await WaylandDesktop.open();
  expect(await desktop.output('doctor')).toMatch(/ok +hotkeys +through the GlobalShortcuts portal/);
  await desktop.record('--duration', 0.5);
  expect(binds(desktop)).toEqual([]);

  const terminal = await Terminal.open(desktop, ['--audio', 'none', '--hotkey-mark', 'ctrl+alt+m'], {
    size: [120, 50],
  });
  terminal.press('?');
  await terminal.shows('Key for record');
  expect(binds(desktop)).toEqual([expect.stringMatching(/^bind record=CTRL\+ALT\+r pause=CTRL\+ALT\+p /)]);
  desktop.tellDialog('shortcut record');
  await terminal.shows('RECORDING');
  terminal.press('q');
  await terminal.exited();
  await desktop.dialog.says(/unbound/);
  // A portal with a Registry knows us by the desktop entry.
  const [entry] = readdirSync(desktop.path('.local/share/applications'));
  const hasRegistry = readFileSync('/usr/libexec/xdg-desktop-portal').includes('host.portal.Registry');
  expect(desktop.dialog.stdout).toContain(`app ${hasRegistry ? entry.replace('.desktop', '') : ''}\n`);

  const recorder = await desktop.recording();
  await desktop.dialog.says(/^bind [^]*^bind /m);
  await pollEvery(
    300,
    'the key to stop it',
    () => (desktop.tellDialog('shortcut record'), !recorder.running),
  );
  expect((await resultOf(recorder)).files).toHaveLength(1);
});

test('a refusal is not asked again, and without the portal doctor gives the binding for the desktop', async () => {
  const desktop = await WaylandDesktop.open({ answer: 'refuse' });
  for (let tries = 0; tries < 2; tries++)
    expect(await desktop.krut('record', '--hotkey-record', 'ctrl+alt+r').exited).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('krut-tui toggle'),
    });
  expect(binds(desktop)).toHaveLength(1);

  const sway = await SwayDesktop.open(['mode 160x120']);
  Object.assign(sway.env, { SWAYSOCK: '', XDG_CURRENT_DESKTOP: 'Hyprland' });
  expect(await sway.output('doctor')).toMatch(/WARN +hotkeys .*bind = CTRL ALT, R, exec, krut-tui toggle/);
});
