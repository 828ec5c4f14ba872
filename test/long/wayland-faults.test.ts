import { expect, test } from 'vitest';
import { resultOf } from '../support/desktop.js';
import { expectFinished, frames, probe, recordFor } from '../support/media.js';
import { PATTERNS, rgbOf } from '../support/patterns.js';
import { until } from '../support/processes.js';
import { showing } from '../support/snapshots.js';
import { WaylandDesktop } from '../support/wayland.js';

const SCREEN = { width: 640, height: 480 };
const LOSSLESS = ['--codec', 'tscc', '--audio', 'none'];

test.each([
  ['the user ends the share', (desktop) => desktop.tellDialog('end')],
  ['PipeWire dies', (desktop) => desktop.pipeWire.kill('SIGKILL')],
  ['the compositor dies', (desktop) => desktop.compositor.kill('SIGKILL')],
  ['the portal dies', (desktop) => desktop.portal.kill('SIGKILL')],
])('when %s, the file is finished and the cause told', async (_, cause) => {
  const desktop = await WaylandDesktop.open();
  const path = desktop.path('a.avi');
  const recorder = await desktop.recording('-o', path, '--audio', 'none');
  await recordFor(path, 1);
  cause(desktop);
  const { warnings } = await resultOf(recorder);
  expect(warnings).toEqual(['The desktop ended the screen sharing, so the recording ended.']);
  expectFinished(path);
  expect(probe(path).seconds).toBeGreaterThanOrEqual(1);
});

test('a change that is missed while the recorder is stopped is caught up with, though no other follows', async () => {
  const desktop = await WaylandDesktop.open();
  await showing(desktop, 'grey');
  const path = desktop.path('a.avi');
  const recorder = await desktop.recording('-o', path, '--cursor', 'none', ...LOSSLESS);
  await recordFor(path, 0.5);
  recorder.kill('SIGSTOP');
  const clock = await desktop.scene('clock');
  await until('many frames', () => clock.stdout.split('\n').length > 300);
  await clock.stop();
  await showing(desktop, 'gradient');
  recorder.kill('SIGCONT');
  await recordFor(path, 2);
  recorder.kill('SIGINT');
  await resultOf(recorder);
  expect(frames(path).at(-1).rgb.equals(rgbOf(PATTERNS.gradient, SCREEN))).toBe(true);
});

test('a missing portal is named, and XWayland is never filmed in its place', async () => {
  const desktop = await new WaylandDesktop().withCompositor();
  const failure = async (...args) => {
    const { code, stderr } = await desktop.krut(...args).exited;
    expect(code).toBe(1);
    return stderr;
  };
  expect(await failure('record')).toMatch(/none answers .*Install PipeWire, xdg-desktop-portal/);
  for (const source of ['x11', 'ffmpeg', 'screenshot'])
    expect(await failure('record', '--source', source)).toContain(
      'would film a black screen. Use --source wayland.',
    );
  desktop.env.DBUS_SESSION_BUS_ADDRESS = `unix:path=${desktop.path('none')}`;
  expect(await failure('snapshot')).toContain('there is no D-Bus session');
});

test('a portal whose pictures cannot be read is named, with the other source', async () => {
  const desktop = await new WaylandDesktop().withPipeWire();
  const sink = 'pipewiresink mode=provide stream-properties=p,media.class=Video/Source,node.name=other';
  desktop.start('gst-launch-1.0', `videotestsrc is-live=true ! video/x-raw,format=I420 ! ${sink}`.split(' '));
  const { id } = await until('the node', () =>
    JSON.parse(desktop.run('pw-dump')).find(({ info }) => info?.props?.['node.name'] === 'other'),
  );
  await until('its port', () =>
    JSON.parse(desktop.run('pw-dump')).some(({ info }) => info?.direction && info.props['node.id'] === id),
  );
  await desktop.withPortal({ node: id });
  expect(await desktop.krut('record').exited).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('Use --source wlroots'),
  });
});
