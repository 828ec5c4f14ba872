import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import { frames, recordFor } from '../support/media.js';
import { passing, until } from '../support/processes.js';
import { SwayDesktop } from '../support/sway.js';
import { WaylandDesktop } from '../support/wayland.js';
import { coloursOf } from '../support/windows.js';

const SERVICES = fileURLToPath(new URL('../support/idle-services.js', import.meta.url));

test.each([
  [[], ['blue']],
  [['--no-keep-awake'], ['blue', 'saver']],
])("with %j, a take under X11's screen saver shows %j", async (flags, expected) => {
  const desktop = await new Desktop().withScreen('160x120x24');
  await desktop.scene('app', '160x120+0+0', 'Notes');
  const recorder = await desktop.recording('-o', 'a.avi', '--codec', 'tscc', '--cursor', 'none', ...flags);
  await recordFor(desktop.path('a.avi'), 0.5);
  desktop.run('xset', 's', 'noblank', 's', 1, 's', 'reset');
  await recordFor(desktop.path('a.avi'), 3);
  await recorder.stop();
  const seen = frames(desktop.path('a.avi')).map((frame) => (coloursOf(frame) === 'blue' ? 'blue' : 'saver'));
  expect([...new Set(seen)]).toEqual(expected);
});

test('the screen saver is gone before the first picture of a timed start', async () => {
  const desktop = await new Desktop().withScreen('160x120x24');
  await desktop.scene('app', '160x120+0+0', 'Notes');
  desktop.run('xset', 's', 'noblank', 's', 1, 's', 'activate');
  const { path } = await desktop.record(
    '--delay',
    3,
    '--duration',
    0.3,
    '--codec',
    'tscc',
    '--cursor',
    'none',
  );
  expect(new Set(frames(path).map(coloursOf))).toEqual(new Set(['blue']));
});

test("the desktop's services are asked while a take runs, and let go on pause, stop and kill", async () => {
  const desktop = await (await new WaylandDesktop().withBus()).withScreen('160x120x24');
  desktop.env.XDG_SESSION_TYPE = 'x11';
  const services = desktop.start(process.execPath, [SERVICES]);
  await services.says(/ready/);
  const heard = async (pattern) => {
    await services.says(pattern);
    return services.stdout
      .split('\n')
      .filter((line) => line.startsWith('held') && !(services.stdout = ''))
      .sort();
  };
  const ALL_FOUR = /(held.*\n){4}/;

  for (const flags of [
    ['--skip-idle', 1],
    ['--replay', 5],
  ]) {
    const unattended = desktop.krut('record', ...flags);
    await until('the recorder', async () => (await desktop.krut('ctl', 'status').exited).code === 0);
    await desktop.recorded(1);
    await unattended.stop();
  }
  expect(services.stdout).toBe('ready\n');

  const recorder = await desktop.recording();
  expect(await heard(ALL_FOUR)).toEqual([
    'held org.freedesktop.PowerManagement krut-tui,Recording',
    'held org.freedesktop.ScreenSaver krut-tui,Recording',
    'held org.freedesktop.login1 idle,krut-tui,Recording,block',
    'held org.gnome.SessionManager krut-tui,0,Recording,12',
  ]);
  await desktop.output('ctl', 'pause');
  await heard(/free/);
  services.stdout = '';
  await desktop.output('ctl', 'resume');
  await heard(ALL_FOUR);
  recorder.kill('SIGKILL');
  await heard(/free/);
});

test('sway does not go idle while a take runs, and does once it is paused', async () => {
  const desktop = await SwayDesktop.open(['mode 160x120']);
  await desktop.recording('-o', 'a.avi');
  await recordFor(desktop.path('a.avi'), 0.5);
  const swayidle = desktop.start('swayidle', ['timeout', '1', 'echo is-idle']);
  await passing(3000);
  expect([swayidle.running, swayidle.stdout]).toEqual([true, '']);
  await desktop.output('ctl', 'pause');
  await swayidle.says(/^is-idle/m);
});
