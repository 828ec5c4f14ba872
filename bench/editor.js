// How soon the editor answers a key on an hour's 1080p take, beside ffmpeg fetching a frame. See docs/performance.md.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, symlinkSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { BIN, Desktop } from '../test/support/desktop.js';
import { largest, median } from '../test/support/measure.js';
import { ffmpeg } from '../test/support/media.js';
import { cleanUp, until } from '../test/support/processes.js';
import { hour } from './takes.js';
import { machine, printHead, printRow } from './usage.js';

const ROUNDS = 9;
/** With no output for this long, a key has had all its effect. */
const QUIET_MS = 400;
const [LEFT, RIGHT] = ['\x1b[D', '\x1b[C'];
/** The keys of a round. Those with a name are timed. The jumps land all over the 30 s between keyframes. */
const round = (n) => [
  [String(1 + n) + RIGHT.repeat(1 + 3 * n), 'jump'],
  ['.', 'frame on'],
  [',', 'frame back'],
  [RIGHT, 'second on'],
  [LEFT, 'second back'],
  ['i', 'mark'],
  [`${RIGHT}o`],
  ['x', 'remove'],
  ['u', 'undo'],
  ['+', 'zoom the timeline'],
  ['-b'],
  [RIGHT, 'move a box'],
  ['\r', 'set a mask'],
  ['u'],
];

try {
  const [path, desktop] = [await hour(), new Desktop()];
  mkdirSync(desktop.path('out'));
  symlinkSync(path, desktop.path('out/hour.mp4'));
  const command =
    'stty cols 120 rows 40; exec "$NODE" "$BIN" --source demo --audio none --no-preview --output-dir out';
  const env = { ...desktop.env, NODE: process.execPath, BIN, TERM: 'xterm-256color', COLORTERM: 'truecolor' };
  const tui = spawn('script', ['-qfc', command, '/dev/null'], { env, cwd: desktop.path('') });
  let writes = [];
  tui.stdout.on('data', (data) => writes.push({ ms: performance.now(), text: String(data) }));
  const shows = (text) => until(text, () => writes.some((write) => write.text.includes(text)));
  /** The time to the first change of the screen, and to the last change of the picture. */
  const press = async (keys) => {
    writes = [];
    const startMs = performance.now();
    tui.stdin.write(keys);
    do await setTimeout(QUIET_MS / 4);
    while (performance.now() - (writes.at(-1)?.ms ?? startMs) < QUIET_MS * (/^\d|\[D|,/.test(keys) ? 3 : 1));
    const picture = writes.findLast(({ text }) => text.includes('[48;2;') || text.includes(';48;2;'));
    return { textMs: writes[0] && writes[0].ms - startMs, pictureMs: picture && picture.ms - startMs };
  };
  await shows('READY');
  tui.stdin.write('l\t');
  await shows('result');
  const times = new Map();
  for (let n = 0; n < ROUNDS; n++)
    for (const [keys, name] of round(n)) {
      const time = await press(keys);
      if (name) times.set(name, [...(times.get(name) ?? []), time]);
    }
  tui.stdin.write('q');
  await once(tui, 'close');

  const peerMs = median(
    Array.from({ length: ROUNDS }, (_, n) => {
      const startMs = performance.now();
      ffmpeg(['-ss', 360 * (n + 1) + 1 + 3 * n, '-i', path, '-frames:v', 1, '-f', 'null', '-']);
      return performance.now() - startMs;
    }),
  );
  console.log(`${machine()}\nffmpeg takes ${peerMs.toFixed(0)} ms to decode one of these frames.\n`);
  printHead('key', 'screen ms', 'slowest', 'picture ms', 'slowest', 'ratio to ffmpeg');
  for (const [name, all] of times) {
    const [text, picture] = ['textMs', 'pictureMs'].map((key) => all.flatMap((time) => time[key] ?? []));
    const both = (values) =>
      values.length > 0 ? [median(values), largest(values)].map(Math.round) : ['', ''];
    printRow(
      name,
      ...both(text),
      ...both(picture),
      (median(picture.length > 0 ? picture : text) / peerMs).toFixed(2),
    );
  }
} finally {
  await cleanUp();
}
