import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BIN, Desktop, resultOf } from '../support/desktop.js';
import { clockFrames, largest, onsetsMs, toneOffsets } from '../support/measure.js';
import { expectFinished, frames, image, packets, probe, recordFor, sound } from '../support/media.js';
import { passing, until } from '../support/processes.js';
import { Terminal } from '../support/terminal.js';

test('a masked secret reaches no frame, snapshot or preview, wherever the area goes', async () => {
  const desktop = await new Desktop().withScreen('800x400x24');
  desktop.run('xsetroot', '-solid', '#0000ff');
  // The only red and green on the screen are in the two secrets.
  await desktop.scene('still', 'noise', '101x51+333+111');
  await desktop.scene('still', 'grey', '40x40+20+20');
  desktop.pointAt(150, 150);
  const masks = ['--mask', '101x51+333+111', '--mask', '40x40+20+20', '--cursor', 'none'];
  const terminal = await Terminal.open(desktop, [
    ...masks,
    '--area',
    '300x300',
    '--follow-mouse',
    '--codec',
    'tscc',
    '--audio',
    'none',
    '-o',
    'out/a.avi',
  ]);
  terminal.press('r');
  await recordFor(desktop.path('out/a.avi'), 0.3);
  desktop.pointAt(450, 150);
  await terminal.shows('300x300+300+0');
  await recordFor(desktop.path('out/a.avi'), 0.6);
  const previewColours = [...terminal.styledText.matchAll(/[34]8;2;(\d+;\d+);(\d+)/g)];
  terminal.press('s', 'q');
  await terminal.exited();

  expect(new Set(previewColours.map(([, redAndGreen]) => redAndGreen))).toEqual(new Set(['0;0']));
  expect(previewColours.map(([, , blue]) => blue)).toEqual(expect.arrayContaining(['0', '255']));
  const snapshots = [
    desktop.path(
      'out',
      readdirSync(desktop.path('out')).find((name) => name.endsWith('.png')),
    ),
    (await desktop.krut('snapshot', ...masks).exited).stdout.trim(),
  ];
  const all = frames(desktop.path('out/a.avi'));
  expect(
    [...all, ...snapshots.map(image)].filter(({ rgb }) => rgb.some((value, i) => i % 3 < 2 && value > 0)),
  ).toHaveLength(0);
  expect([32, 33, 133, 134].map((x) => all.at(-1).at(x, 130)[2])).toEqual([255, 0, 0, 255]);
});

test('--skip-idle shortens still, silent stretches, keeps all that is seen or heard, and stays in sync', async () => {
  const desktop = await (await new Desktop().withScreen()).withSound();
  const recorder = await desktop.recording('-o', 'a.avi', '--skip-idle', 1, '--audio', 'system');
  await passing(2500);
  desktop.run('xsetroot', '-solid', '#808080');
  await passing(2500);
  desktop.run('ffmpeg', '-f', 'lavfi', '-i', 'sine=1000:d=1.5,volume=4', 'tone.wav');
  await desktop.start('paplay', ['tone.wav']).exited;
  await passing(2500);
  await Promise.all([desktop.scene('clock'), desktop.scene('tone', 'speakers')]);
  await recordFor(desktop.path('a.avi'), 3.2);
  recorder.kill('SIGINT');
  const { path } = await resultOf(recorder);

  const all = frames(path, { width: 16, height: 64 });
  const greyMs = all.find((frame) => frame.at(8, 56)[1] > 100).ms;
  const clockMs = all.find((frame) => frame.ms > greyMs && Math.abs(frame.at(8, 8)[1] - 128) > 50).ms;
  const samples = sound(path);
  const [toneMs] = onsetsMs(samples, 48000);
  const heardMs =
    samples.subarray(0, 48 * (toneMs + 2000)).findLastIndex((value) => Math.abs(value) > 0.1) / 48 - toneMs;
  for (const gapMs of [
    greyMs,
    toneMs - greyMs,
    Math.min(clockMs, onsetsMs(samples, 48000)[1]) - toneMs - heardMs,
  ])
    expect(Math.abs(gapMs - 1000)).toBeLessThan(200);
  expect(heardMs).toBeCloseTo(1500, -1.5);
  const offsets = toneOffsets(path).filter(({ flashMs }) => flashMs > clockMs + 1500);
  expect(offsets.length).toBeGreaterThanOrEqual(2);
  expect(largest(offsets.map(({ offsetMs }) => offsetMs))).toBeLessThan(20);
});

test('with --skip-idle, --duration still ends a still recording, and nothing ends a pause', async () => {
  const desktop = await new Desktop().withScreen();
  expect((await desktop.record('--skip-idle', 0.3, '--duration', 1.5)).durationSeconds).toBeCloseTo(0.3, 0.5);
  const terminal = await Terminal.open(desktop, ['--skip-idle', '0.3', '-o', 'a.avi', '--audio', 'none']);
  terminal.press('r');
  await terminal.shows('SKIPPING IDLE');
  terminal.press('Space');
  await terminal.shows('PAUSED');
  desktop.run('xsetroot', '-solid', '#808080');
  await passing(500);
  terminal.press('q');
  await terminal.exited();
  expect(largest(frames(desktop.path('a.avi')).map((frame) => frame.at(5, 5)[1]))).toBeLessThan(10);
});

test.each(['mjpeg', 'tscc', 'h264'])(
  '--replay with %s writes nothing until asked, and then the last stretch from a keyframe',
  async (codec) => {
    const desktop = await (await new Desktop().withScreen()).withSound();
    await Promise.all([desktop.scene('clock'), desktop.scene('tone', 'speakers')]);
    const recorder = desktop.krut(
      'record',
      '--json',
      '--replay',
      2,
      '--codec',
      codec,
      '--keyframe-interval',
      0.5,
      '--audio',
      'system',
      '-o',
      'out/a.avi',
    );
    await recorder.says(/Keeping a replay/);
    await passing(4000);
    expect(readdirSync(desktop.path('out'))).toEqual([]);
    const askedMs = Date.now();
    recorder.kill('SIGUSR2');
    await recorder.says(/Saved .*a\.avi/);
    recorder.kill('SIGINT');
    const { path, files } = await resultOf(recorder);

    expect(readdirSync(desktop.path('out')).sort()).toEqual(['a.avi', 'a_2.avi']);
    for (const file of files) expectFinished(file.path);
    expect([probe(path).seconds >= 2, probe(path).seconds <= 2.55, packets(path)[0].keyframe]).toEqual([
      true,
      true,
      true,
    ]);
    expect(askedMs - clockFrames(path).at(-1).shownMs).toBeLessThan(150);
    expect(toneOffsets(path).length).toBeGreaterThanOrEqual(1);
    expect(largest(toneOffsets(path).map(({ offsetMs }) => offsetMs))).toBeLessThan(20);
  },
);

test('b and its hotkey save the replay in the TUI, and a discard keeps what was saved', async () => {
  const desktop = await new Desktop().withScreen();
  const terminal = await Terminal.open(desktop, ['--replay', '1s', '-o', 'out/a.avi', '--audio', 'none']);
  terminal.press('r');
  await terminal.shows(/KEEPING LAST 1s {2}00:02/);
  terminal.press('b');
  await terminal.shows(/▸ a\.avi[^]*/);
  await terminal.shows(/00:0[4-9]\b.*\n/);
  desktop.run('xdotool', 'key', 'ctrl+alt+b');
  await terminal.shows('▸ a_2.avi');
  terminal.press('x', 'y');
  await terminal.shows('discarded');
  expect([existsSync(desktop.path('out/a_2.avi')), readdirSync(desktop.path('out')).length]).toEqual([
    true,
    2,
  ]);
  const { seconds, video } = probe(desktop.path('out/a.avi'));
  expect([seconds >= 1, packets(desktop.path('out/a.avi')).at(-1).slot]).toEqual([true, video.nb_frames - 1]);
});

test('a replay is saved by Enter in the foreground, and leaves the terminal alone in the background', async () => {
  const desktop = new Desktop();
  const terminal = new Terminal(desktop, [], {
    command: ['env', 'HISTFILE=/dev/null', 'bash', '--norc', '-i'],
  });
  const command = `'${process.execPath}' '${BIN}' record --source demo --replay 1`;
  terminal.press(`${command} -o front.avi`, 'Enter');
  await terminal.shows(/Keeping a replay[^]*00:0[1-9]/);
  terminal.press('Enter');
  await terminal.shows(/Saved .*front\.avi/);
  terminal.press('C-c');
  await terminal.shows(/front_2\.avi\n.*[#$] ?\n/);
  terminal.press(`clear; ${command} -o back.avi 2>log & sleep 3; echo typed-$((6*7))`, 'Enter');
  await until(
    'the recorder',
    () => existsSync(desktop.path('log')) && readFileSync(desktop.path('log'), 'utf8').includes('Keeping'),
  );
  terminal.press('Enter');
  await terminal.shows('typed-42');
  expect((await desktop.krut('ctl', 'stop').exited).stdout).toBe(`${desktop.path('back.avi')}\n`);
});
