// Usage: soak [MINUTES]. A long recording through the TUI, with a plain `record` beside it, and then one file past 4 GiB.
import { readdirSync, rmSync, statSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { Desktop, resultOf } from '../test/support/desktop.js';
import { largest, toneOffsets } from '../test/support/measure.js';
import { ffmpeg, probe, sound } from '../test/support/media.js';
import { cleanUp, until } from '../test/support/processes.js';
import { Terminal } from '../test/support/terminal.js';
import { machine, openFiles, printHead, printRow, residentMb } from './usage.js';

const minutes = Number(process.argv[2] ?? 10);
const ROLLING = ['--audio', 'system', '--max-file-duration', '20s'];
/** One round a minute: pause, fps down and up, quality down and up, mute, and once through the cursor styles. */
const KEYS = ['Space', 'Space', '-', '+', '[', ']', 'u', 'u', 'mmmmm'];

function verify(claim, holds) {
  console.log(`${holds ? 'ok  ' : 'FAIL'} ${claim}`);
  if (!holds) process.exitCode = 1;
}

/** Only the first and the last few parts are kept, since all would be tens of gigabytes. */
function partsIn(folder) {
  const parts = readdirSync(folder)
    .sort((a, b) => a.length - b.length || a.localeCompare(b))
    .map((name) => `${folder}/${name}`);
  for (const path of parts.slice(1, -3)) rmSync(path);
  return parts;
}

async function longRecording() {
  const desktop = await (await new Desktop().withScreen('1920x1080x24')).withSound();
  await desktop.scene('desk', 'typing');
  await Promise.all([desktop.scene('clock'), desktop.scene('tone', 'speakers')]);
  const terminal = await Terminal.open(desktop, ['--no-config', '-o', 'tui/a.avi', ...ROLLING]);
  const plain = await desktop.recording('-o', 'plain/a.avi', ...ROLLING);
  terminal.press('r');

  printHead('minute', 'TUI MB', 'TUI open files', 'record MB', 'record open files');
  const rows = [];
  for (let minute = 1; minute <= minutes; minute++) {
    // The parts at both ends are measured, so no key may fall in them.
    const leadMs = minute === 1 ? 22_000 : 0;
    await setTimeout(leadMs);
    for (const key of KEYS) {
      terminal.press(key);
      await setTimeout(1000);
    }
    await setTimeout(60_000 - leadMs - 1000 * KEYS.length);
    rows.push([terminal.pid, plain.pid].flatMap((pid) => [Math.round(residentMb(pid)), openFiles(pid)]));
    printRow(minute, ...rows.at(-1));
    for (const folder of ['tui', 'plain']) partsIn(desktop.path(folder));
  }
  terminal.press('q');
  plain.kill('SIGINT');
  const { frames } = await resultOf(plain);
  verify('the TUI exits 0', (await terminal.exited()).code === 0);
  verify(`record dropped ${frames.dropped} of ${frames.total} frames`, frames.dropped < frames.total / 100);
  // A part that is being closed holds one more for a moment.
  verify(
    'open files do not grow',
    [1, 3].every((column) => rows.at(-1)[column] <= rows[0][column] + 1),
  );
  verify("record's memory grows by under a tenth", rows.at(-1)[2] < 1.1 * rows[0][2]);

  for (const folder of ['tui', 'plain']) {
    const parts = partsIn(desktop.path(folder));
    for (const [end, path] of [
      ['start', parts[0]],
      ['end', parts.at(-2)],
    ]) {
      const offsets = toneOffsets(path).map(({ offsetMs }) => offsetMs);
      const mean = offsets.reduce((a, b) => a + b) / offsets.length;
      verify(
        `${folder}: A/V offset at the ${end} is ${mean.toFixed(1)} ms, at worst ${largest(offsets).toFixed(1)} ms`,
        largest(offsets) < 40,
      );
      verify(`${folder}: that part has exactly 20 s of sound`, sound(path).length === 960_000);
    }
  }
  await cleanUp();
}

async function hugeFile() {
  const desktop = await (await new Desktop().withScreen('1920x1080x24')).withSound();
  const churn = await desktop.scene('churn');
  const path = desktop.path('huge.avi');
  const recorder = await desktop.recording(
    '-o',
    path,
    '--codec',
    'mjpeg',
    '--audio',
    'mic',
    '--quality',
    100,
    '--max-file-size',
    '20GB',
  );
  await until('the file to pass 4 GiB', () => statSync(path).size > 1.03 * 2 ** 32, 900_000);
  await churn.stop();
  desktop.run('xsetroot', '-solid', '#0000ff');
  await setTimeout(3000);
  recorder.kill('SIGINT');
  const { durationSeconds, files } = await resultOf(recorder);
  const colourAt = (seconds) => [
    ...ffmpeg([
      '-ss',
      seconds,
      '-i',
      path,
      '-frames:v',
      1,
      '-s',
      '2x2',
      '-f',
      'rawvideo',
      '-pix_fmt',
      'rgb24',
      '-',
    ]).subarray(0, 3),
  ];
  const isBlue = ([red, , blue]) => red < 10 && blue > 245;
  verify(
    `a file of ${files[0].sizeBytes} bytes lasts ${durationSeconds} s for ffprobe too`,
    Math.abs(probe(path).seconds - durationSeconds) < 0.002,
  );
  verify(
    'ffmpeg seeks to the blue screen at its end, and to the noise before',
    isBlue(colourAt(durationSeconds - 0.5)) && !isBlue(colourAt(durationSeconds - 5)),
  );
}

try {
  console.log(`${minutes} minutes of 1920x1080 with sound, on ${machine()}\n`);
  await longRecording();
  await hugeFile();
} finally {
  await cleanUp();
}
