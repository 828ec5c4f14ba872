// The worst seek in a still take, beside x264's default groups of 250 frames. See docs/performance.md.
import { statSync } from 'node:fs';
import { Desktop } from '../test/support/desktop.js';
import { median } from '../test/support/measure.js';
import { ffmpeg } from '../test/support/media.js';
import { cleanUp, run } from '../test/support/processes.js';
import { machine, printHead, printRow } from './usage.js';

const SECONDS = 31;

/** The time that ffmpeg takes to give the last frame of the file's longest group. */
function worstSeekMs(path, fps) {
  const flags = run('ffprobe', ['-v', 'error', '-show_entries', 'packet=flags', '-of', 'csv=p=0', path]);
  const starts = String(flags)
    .split('\n')
    .flatMap((line, i) => (line.startsWith('K') ? [i] : []));
  const [[, end]] = starts
    .slice(1)
    .map((next, i) => [next - starts[i], next])
    .sort((a, b) => b[0] - a[0]);
  const seek = () => {
    const startedMs = performance.now();
    ffmpeg(['-ss', (end - 4) / fps, '-i', path, '-frames:v', 1, '-f', 'null', '-']);
    return performance.now() - startedMs;
  };
  return median(Array.from({ length: 5 }, seek));
}

try {
  console.log(machine());
  printHead('take', 'our ms', 'x264 ms', 'ratio', 'our MB an hour');
  for (const [size, fps] of [
    ['1920x1080', 30],
    ['1920x1080', 60],
    ['3840x2160', 60],
  ]) {
    const desktop = await new Desktop().withScreen(`${size}x24`);
    await desktop.scene('desk', 'idle');
    const { path } = await desktop.record('--fps', fps, '--duration', SECONDS, '-o', 'ours.mp4');
    const [peer, group] = [desktop.path('x264.mp4'), desktop.path('group.mp4')];
    ffmpeg(['-i', path, '-frames:v', 260, '-c:v', 'libx264', '-preset', 'veryfast', peer]);
    ffmpeg(['-i', path, '-t', 30, '-c', 'copy', group]);
    const [ours, theirs] = [path, peer].map((each) => worstSeekMs(each, fps));
    const megabytes = (120 * statSync(group).size) / 1e6;
    printRow(
      `${size} at ${fps}`,
      ours.toFixed(0),
      theirs.toFixed(0),
      (ours / theirs).toFixed(2),
      megabytes.toFixed(0),
    );
    await cleanUp();
  }
} finally {
  await cleanUp();
}
