// Ways to set up and watch the recordings screen.
import { mkdirSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { greyOf } from './mp4.js';
import { pollEvery } from './processes.js';

/** Writes a file that was last changed this many minutes ago. */
export function writeAged(path, bytes, minutes) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, bytes);
  const time = new Date(Date.now() - 60_000 * minutes);
  utimesSync(path, time, time);
}

/** Waits until the picture in the terminal has this grey in its lowest row. */
export function showsGrey(terminal, grey) {
  const lastGrey = () => Number([...terminal.styledText.matchAll(/48;2;(\d+);\d+;\d+m/g)].at(-1)?.[1]);
  return pollEvery(
    100,
    () => `a picture of grey ${grey}, not ${lastGrey()}. The screen shows:\n${terminal.text}`,
    () => Math.abs(lastGrey() - grey) <= 4,
  );
}

/** Waits for frame `n` of `h264Frame`. */
export const showsFrame = (terminal, n) => showsGrey(terminal, greyOf(n));
