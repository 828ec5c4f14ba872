// The JSON fields of release 0.1.0, and their types. More may be added. recordings.test.ts has those of the commands that read files.
import { expect, test } from 'vitest';
import { Desktop, resultOf } from '../support/desktop.js';
import { Terminal } from '../support/terminal.js';

const [NUMBER, STRING, BOOLEAN] = [Number, String, Boolean].map((type) => expect.any(type));
const DEMO = ['--source', 'demo', '--area', '64x48'];
const including = (...items) => expect.arrayContaining(items.map((item) => expect.objectContaining(item)));

test('record', async () => {
  const desktop = new Desktop();
  expect(
    await desktop.json('record', ...DEMO, '--audio', 'demo', '--duration', 0.2, '-o', 'a.avi'),
  ).toMatchObject({
    files: [{ path: desktop.path('a.avi'), sizeBytes: NUMBER, durationSeconds: 0.2, frames: 6 }],
    startedAt: expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/),
    durationSeconds: 0.2,
    source: 'demo',
    width: 64,
    height: 48,
    fps: 30,
    frames: { total: 6, captured: NUMBER, repeated: NUMBER, dropped: NUMBER },
    audio: [STRING],
    warnings: [],
    error: null,
  });
  expect(await resultOf(desktop.krut('record', '--json'), 1)).toMatchObject({ files: [], error: STRING });
});

test('snapshot', async () => {
  const desktop = new Desktop();
  expect(await desktop.json('snapshot', ...DEMO, '--thumbnail', '32x32', '-o', 'a.png')).toMatchObject({
    path: desktop.path('a.png'),
    sizeBytes: NUMBER,
    width: 32,
    height: 24,
  });
});

test('devices and doctor', async () => {
  const desktop = await (await new Desktop().withScreen('320x200x24')).withSound();
  expect(await desktop.json('devices')).toMatchObject({
    monitors: [{ number: 1, name: STRING, primary: BOOLEAN, x: 0, y: 0, width: 320, height: 200 }],
    audioSources: including(
      { name: 'microphone', description: 'Microphone', kind: 'mic', default: true },
      { name: 'speakers.monitor', description: STRING, kind: 'system', default: true },
    ),
    warnings: [],
  });
  const checks = [
    'settings',
    'display',
    'DAMAGE',
    'libturbojpeg',
    'sharp',
    'sound server',
    'audio mic',
    'output folder',
    'disk space',
    'ffmpeg',
  ];
  expect(await desktop.json('doctor')).toMatchObject({
    checks: including(
      ...checks.map((check) => ({ check, status: expect.stringMatching(/^(ok|warn)$/), detail: STRING })),
    ),
  });
});

test('speedtest', async () => {
  const { codecs, ...rest } = await new Desktop().json('speedtest', ...DEMO);
  expect(rest).toMatchObject({ width: 64, height: 48, fps: 30, grabMs: NUMBER });
  for (const name of ['mjpeg', 'tscc', 'png', 'raw', 'rle', 'h264'])
    expect(codecs.find(({ codec }) => codec === name)).toMatchObject({
      encodeMs: NUMBER,
      maxFps: NUMBER,
      megabytesPerMinute: { still: NUMBER, typing: NUMBER, busy: NUMBER },
    });
});

test('ctl', async () => {
  const desktop = new Desktop();
  const path = desktop.path('a.avi');
  const terminal = await Terminal.open(desktop, [...DEMO, '-o', path]);
  const status = {
    pid: terminal.pid,
    elapsedSeconds: NUMBER,
    fps: 30,
    quality: 80,
    followMouse: false,
    muted: false,
    droppedFrames: NUMBER,
    sizeBytes: NUMBER,
    levels: { left: NUMBER, right: NUMBER },
    warnings: expect.any(Array),
  };
  await desktop.output('ctl', 'start');
  expect(await desktop.json('ctl', 'status', '--pid', terminal.pid)).toMatchObject({
    ...status,
    state: 'recording',
    file: path,
    files: [],
  });
  expect(await desktop.json('ctl', 'stop')).toMatchObject({ state: 'idle', file: null, files: [path] });

  const help = await desktop.output('ctl', '--help');
  for (const verb of 'start stop toggle pause resume snapshot follow fps quality save status'.split(' '))
    expect(help).toMatch(new RegExp(`^ +${verb} `, 'm'));
});
