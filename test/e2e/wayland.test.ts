import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { resultOf } from '../support/desktop.js';
import { amplitudeAt, clockFrames, colourError, largest, median, toneOffsets } from '../support/measure.js';
import { expectFinished, frames, image, probe, recordFor, sound } from '../support/media.js';
import { PATTERNS, rgbOf } from '../support/patterns.js';
import { until } from '../support/processes.js';
import { WaylandDesktop } from '../support/wayland.js';

const SCREEN = { width: 640, height: 480 };
const LOSSLESS = ['--codec', 'tscc', '--audio', 'none'];
const TOKEN = '.local/state/krut-tui/wayland-token';

const snapshot = async (desktop, ...args) => {
  const { code, stdout, stderr } = await desktop.krut('snapshot', ...args).exited;
  expect([code, stderr]).toEqual([0, expect.any(String)]);
  return image(stdout.trim());
};

/** The box around the pixels that are not this colour. */
function boxBesides(picture, colour) {
  const found = { left: Infinity, top: Infinity, right: -1 };
  for (let y = 0; y < picture.height; y++) {
    for (let x = 0; x < picture.width; x++) {
      if (colourError(picture.at(x, y), colour) === 0) continue;
      Object.assign(found, {
        left: Math.min(found.left, x),
        top: Math.min(found.top, y),
        right: Math.max(found.right, x),
      });
    }
  }
  return found.right < 0 ? undefined : found;
}

/** A scene is ready before the compositor has drawn it. */
async function showing(desktop, pattern) {
  const scene = await desktop.scene('still', pattern);
  const wanted = rgbOf(PATTERNS[pattern], SCREEN);
  await until('the scene to show', async () =>
    (await snapshot(desktop, '--cursor', 'none')).rgb.equals(wanted),
  );
  return scene;
}

test('auto takes the portal though XWayland sets DISPLAY, with true time and sound from pipewire-pulse', async () => {
  const desktop = await (await WaylandDesktop.open()).withSound();
  await Promise.all([desktop.scene('clock'), desktop.scene('tone', 'speakers')]);
  const result = await desktop.record('--duration', 6, '--audio', 'system');

  expect(result).toMatchObject({ source: 'wayland', ...SCREEN, durationSeconds: 6 });
  expect(result.stderr).toContain('of Wayland (a shared monitor');
  expect(sound(result.path)).toHaveLength(6 * 48_000);
  const shown = clockFrames(result.path).slice(10);
  expect(shown.length).toBeGreaterThan(60);
  // The compositor draws in software here, which takes a frame or two.
  const ages = shown.map(({ ms, shownMs }) => Date.parse(result.startedAt) + ms - shownMs);
  expect(Math.abs(median(ages))).toBeLessThan(100);
  expect(colourError(shown.at(-1).colours.flat(), [255, 0, 0, 0, 255, 0, 0, 0, 255])).toBeLessThanOrEqual(6);
  const offsets = toneOffsets(result.path).map(({ offsetMs }) => offsetMs);
  expect(offsets.length).toBeGreaterThanOrEqual(3);
  expect(Math.abs(median(offsets))).toBeLessThan(100);
  expect(amplitudeAt(sound(result.path), 1000)).toBeGreaterThan(0.05);
});

test('a moving window is followed to where it stops, and a still screen neither stops time nor the stop', async () => {
  const desktop = await WaylandDesktop.open();
  await showing(desktop, 'grey');
  const [, window] = await (await desktop.scene('still', 'noise', '100x80+10+20')).says(/ready (\d+)/);
  const path = desktop.path('a.avi');
  const recorder = await desktop.recording('-o', path, '--cursor', 'none', ...LOSSLESS);
  for (const x of [100, 200, 300]) {
    await recordFor(path, 0.3);
    desktop.run('xdotool', 'windowmove', window, x, 200);
  }
  await recordFor(path, 3);
  recorder.kill('SIGINT');
  const { durationSeconds, frames: counts } = await resultOf(recorder);

  expect(durationSeconds).toBeGreaterThan(3.9);
  expect(counts.captured).toBeLessThan(30);
  expectFinished(path);
  const isAt = (picture, x, y) =>
    [0, 33, 99].every((step) => colourError(picture.at(x + step, y + 40), PATTERNS.noise(step, 40)) === 0);
  const pictures = frames(path);
  for (const x of [100, 200]) expect(pictures.some((picture) => isAt(picture, x, 200))).toBe(true);
  expect(isAt(pictures.at(-1), 300, 200)).toBe(true);
  expect(pictures.at(-1).at(50, 60)).toEqual([128, 128, 128]);
});

test('areas, masks, every codec and rollover work', async () => {
  const desktop = await WaylandDesktop.open();
  await showing(desktop, 'gradient');
  const area = { x: 101, y: 53, width: 201, height: 99 };
  const common = ['--area', '201x99+101+53', '--mask', '20x20+101+53', '--cursor', 'none', '--audio', 'none'];
  const wanted = rgbOf((x, y) => (x < 121 && y < 73 ? [0, 0, 0] : PATTERNS.gradient(x, y)), area);
  expect((await snapshot(desktop, ...common.slice(0, -2))).rgb.equals(wanted)).toBe(true);
  for (const codec of ['mjpeg', 'tscc', 'png', 'raw', 'rle', 'h264']) {
    const { files } = await desktop.record(
      ...common,
      '--codec',
      codec,
      '--duration',
      1,
      '--max-file-duration',
      0.5,
    );
    expect(files.map(({ frames }) => frames)).toEqual([15, 15]);
    const picture = frames(files[1].path, area).at(-1);
    expect(largest(picture.at(8, 8))).toBeLessThan(12);
    expect(colourError(picture.at(150, 60), PATTERNS.gradient(251, 113))).toBeLessThan(30);
    if (['tscc', 'png', 'raw'].includes(codec)) expect(picture.rgb.equals(wanted)).toBe(true);
  }
});

test('the pointer is drawn from metadata in its own shape, and followed', async () => {
  const desktop = await WaylandDesktop.open();
  await showing(desktop, 'grey');
  await desktop.pointAt(200, 100);
  const native = boxBesides(await snapshot(desktop), [128, 128, 128]);
  expect(largest([native.left - 200, native.top - 100])).toBeLessThan(12);
  const white = await snapshot(desktop, '--cursor', 'white');
  expect(boxBesides(white, [128, 128, 128])).toEqual({ left: 200, top: 100, right: 211 });
  expect(native).not.toEqual(boxBesides(white, [128, 128, 128]));

  await desktop.scene('still', 'gradient');
  const path = desktop.path('a.avi');
  const recorder = await desktop.recording(
    '-o',
    path,
    '--area',
    '200x160+0+0',
    '--follow-mouse',
    ...LOSSLESS,
  );
  await desktop.pointAt(630, 470);
  await recordFor(path, 3);
  recorder.kill('SIGINT');
  await resultOf(recorder);
  expect(frames(path).at(-1).at(0, 0)).toEqual(PATTERNS.gradient(440, 320));
});

test('without cursor metadata the compositor draws the pointer, and following is refused', async () => {
  const desktop = await WaylandDesktop.open({ cursorModes: 3 });
  await showing(desktop, 'grey');
  await desktop.pointAt(200, 100);
  const result = await desktop.record(
    '--area',
    '320x240+0+0',
    '--follow-mouse',
    '--duration',
    1,
    ...LOSSLESS,
  );
  const { left, top } = boxBesides(frames(result.path).at(-1), [128, 128, 128]);
  expect(largest([left - 200, top - 100])).toBeLessThan(12);
  expect(result.warnings).toEqual([expect.stringContaining('the area cannot follow it')]);
});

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

test('a native Wayland window is shared and recorded at its own size, until it closes', async () => {
  const desktop = await WaylandDesktop.open();
  const args = ['--no-config', '--vo=wlshm', '--no-audio', '--no-osc', '--no-border'];
  const player = desktop.start('mpv', [...args, 'av://lavfi:color=0x00ff00:300x200']);
  await until('the window', async () => {
    const { rgb } = await snapshot(desktop);
    return rgb.some((value, i) => i % 3 === 1 && value > 250 && rgb[i - 1] < 5);
  });
  const path = desktop.path('a.avi');
  const recorder = await desktop.recording('-o', path, '--share', 'window', '--cursor', 'none', ...LOSSLESS);
  await recordFor(path, 1);
  await player.stop();
  const result = await resultOf(recorder);
  expect(result).toMatchObject({
    width: 300,
    height: 200,
    warnings: [expect.stringContaining('ended the screen sharing')],
  });
  expectFinished(path);
  expect(colourError(frames(path)[0].at(299, 199), [0, 255, 0])).toBeLessThan(10);
});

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

test('a refusal, and Ctrl+C while the dialog is open, leave no file and no dialog', async () => {
  const desktop = await WaylandDesktop.open({ answer: 'wait' });
  const cancelled = desktop.krut('record', '-o', 'a.avi');
  await cancelled.says(/Waiting for you to allow sharing/);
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
  const recorder = desktop.krut('record', '--delay', 4, '--duration', 1, '-o', 'a.avi');
  await recorder.says(/Starting in/);
  desktop.tellDialog('end');
  expect(await recorder.exited).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('ended the screen sharing'),
  });
  expect([desktop.count('restored'), existsSync(desktop.path('a.avi'))]).toEqual([0, false]);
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

test('what Wayland forbids is said with the way round it, and looking around opens no dialog', async () => {
  const desktop = await WaylandDesktop.open();
  const said = async (...args) => Object.values(await desktop.krut(...args).exited).join('\n');
  expect(await said('record', '--select')).toContain('--share window');
  expect(await said('devices')).toContain('--share monitor');
  expect(await said('doctor')).toMatch(/ok +display +Wayland: the portal shares monitors and windows/);
  expect(desktop.count('dialog')).toBe(0);
  expect(await said('record', '--window', 'term')).toContain('Use --share window');
  expect(await said('speedtest')).toContain('Grabbing 640x480 by Wayland');
});

test.each(['RGBx', 'xBGR', 'RGB'])(
  'a stream in %s, with padded rows where it has them, keeps its colours',
  async (format) => {
    const desktop = await new WaylandDesktop().withPipeWire();
    const source = 'videotestsrc pattern=smpte100 is-live=true';
    const caps = (format) => `video/x-raw,format=${format},width=101,height=40,framerate=10/1`;
    const sink = 'pipewiresink mode=provide stream-properties=p,media.class=Video/Source,node.name=other';
    desktop.start('gst-launch-1.0', `${source} ! ${caps(format)} ! ${sink}`.split(' '));
    const { id } = await until('the node', () =>
      JSON.parse(desktop.run('pw-dump')).find(({ info }) => info?.props?.['node.name'] === 'other'),
    );
    await desktop.withPortal({ node: id });
    const { path } = await desktop.record('--duration', 0.5, ...LOSSLESS);
    desktop.run(
      'gst-launch-1.0',
      ...`${source} num-buffers=1 ! ${caps('RGB')} ! pngenc ! filesink location=a.png`.split(' '),
    );
    expect(frames(path).at(-1).rgb).toEqual(image(desktop.path('a.png')).rgb);
  },
);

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
  stdout.trim().split('\n').forEach(expectFinished);
});
