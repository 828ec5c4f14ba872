// How soon the first frame is taken: after launching `record` or ffmpeg, and after the key in the TUI.
import { rmSync, statSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { Desktop } from '../test/support/desktop.js';
import { median } from '../test/support/measure.js';
import { cleanUp } from '../test/support/processes.js';
import { Terminal } from '../test/support/terminal.js';
import { machine, printHead, printRow } from './usage.js';

const ROUNDS = 9;
/** More than any header, and less than the first frame of the page of text. */
const FIRST_FRAME_BYTES = 100_000;

async function msUntilSize(path, bytes, sinceMs) {
  while ((statSync(path, { throwIfNoEntry: false })?.size ?? -1) < bytes) await setTimeout(2);
  return Date.now() - sinceMs;
}

async function launchKrut(desktop, ...args) {
  const launchedMs = Date.now();
  const { startedAt, path } = await desktop.record('--duration', 0.1, ...args);
  rmSync(path);
  return Date.parse(startedAt) - launchedMs;
}

/** ffmpeg creates its file once it has a first frame from each input. */
async function launchFfmpeg(desktop, ...sound) {
  const [launchedMs, path] = [Date.now(), desktop.path('peer.mkv')];
  const screen = ['-f', 'x11grab', '-framerate', '30', '-i', desktop.env.DISPLAY];
  const ffmpeg = desktop.start('ffmpeg', [
    '-nostdin',
    ...screen,
    ...sound,
    '-preset',
    'ultrafast',
    '-t',
    '0.1',
    path,
  ]);
  const tookMs = await msUntilSize(path, 0, launchedMs);
  await ffmpeg.exited;
  rmSync(path);
  return tookMs;
}

/** Until the frame is in the file, so its encoding is counted too. */
async function pressRecord(desktop) {
  const path = desktop.path('key.avi');
  const terminal = await Terminal.open(desktop, ['-o', path]);
  await setTimeout(1500);
  const pressedMs = Date.now();
  terminal.press('r');
  const tookMs = await msUntilSize(path, FIRST_FRAME_BYTES, pressedMs);
  await terminal.close();
  rmSync(path);
  return tookMs;
}

try {
  const desktop = await (await new Desktop().withScreen('1920x1080x24')).withSound();
  await desktop.scene('desk', 'idle');
  const groups = [
    {
      'ffmpeg, with the microphone': () => launchFfmpeg(desktop, '-f', 'pulse', '-i', 'microphone'),
      'record --audio mic': () => launchKrut(desktop, '--audio', 'mic'),
      'record --audio mic --format mp4': () => launchKrut(desktop, '--audio', 'mic', '--format', 'mp4'),
    },
    {
      'ffmpeg, no sound': () => launchFfmpeg(desktop),
      record: () => launchKrut(desktop),
    },
    { 'r in the TUI': () => pressRecord(desktop) },
  ];
  console.log(`1920x1080, the median of ${ROUNDS} starts taken in turns, on ${machine()}\n`);
  printHead('start', 'ms', 'ratio');
  for (const group of groups) {
    const times = Object.keys(group).map(() => []);
    for (let round = 0; round < ROUNDS; round++)
      for (const [i, start] of Object.values(group).entries()) times[i].push(await start());
    const medians = times.map(median);
    Object.keys(group).forEach((name, i) => printRow(name, medians[i], (medians[i] / medians[0]).toFixed(2)));
  }
} finally {
  await cleanUp();
}
