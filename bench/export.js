// Exports beside ffmpeg with x264 veryfast, on 1080p takes of real scenes. See docs/performance.md.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { BIN } from '../test/support/desktop.js';
import { ffmpeg } from '../test/support/media.js';
import { FOLDER } from './clips.js';
import { hour, take } from './takes.js';
import { machine, printHead, printRow } from './usage.js';

const X264 = ['-c:v', 'libx264', '-preset', 'veryfast'];
const TO_720P = [
  ['--scale', '720p'],
  ['-vf', 'scale=1280:720', ...X264],
];
const GIF =
  'fps=12.5,scale=1280:720:flags=lanczos,split[a][b];[a]palettegen=128[p];[b][p]paletteuse=dither=bayer:bayer_scale=5:diff_mode=rectangle';

/** Each has the source, the extension, our flags, and ffmpeg's. */
const CASES = {
  'typing to 720p': [() => take('typing', 30), 'mp4', ...TO_720P],
  'scrolling to 720p': [() => take('scroll', 15), 'mp4', ...TO_720P],
  'web page to 720p': [() => take('web', 15), 'mp4', ...TO_720P],
  // ffmpeg cannot find the work, so it gets one fixed zoom.
  'automatic zoom': [
    () => take('typing', 30),
    'mp4',
    ['--zoom', 'auto'],
    ['-vf', 'crop=960:540:0:0,scale=1920:1080', ...X264],
  ],
  'redaction while scrolling': [
    () => take('scroll', 15),
    'mp4',
    ['--redact', '300x24+420+500@5'],
    ['-vf', 'drawbox=420:500:300:24:black:fill', ...X264],
  ],
  'web page to GIF': [() => take('web', 15), 'gif', ['--scale', '720p'], ['-lavfi', GIF]],
  'editor to GIF': [() => take('editor', 30, '--audio', 'mic'), 'gif', ['--scale', '720p'], ['-lavfi', GIF]],
  'a cut out of an hour': [hour, 'mp4', ['--cut', '20:10-25:15']],
};

/** Also gives the largest error of the time left, as a share of the true one, between 20 and 70 % of the work. */
async function run(program, args) {
  const report = join(FOLDER, 'time.txt');
  const child = spawn('time', ['-o', report, '-f', '%e %U %S %M', program, ...args], {
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const marks = [];
  child.stderr.on('data', (text) => {
    for (const [, percent, minutes, seconds] of String(text).matchAll(/(\d+) %, (\d+):(\d+) left/g))
      if (percent >= 20 && percent <= 70)
        marks.push({ left: 60 * minutes + Number(seconds), ms: performance.now() });
  });
  const [code] = await once(child, 'close');
  if (code !== 0) throw new Error(`${program} ${args.join(' ')} failed.`);
  const [seconds, user, system, kilobytes] = readFileSync(report, 'utf8').split(' ').map(Number);
  // It is shown rounded up to a second.
  const errors = marks.map(({ left, ms }) => {
    const truth = (performance.now() - ms) / 1000;
    return Math.max(0, truth - left, left - 1 - truth) / truth;
  });
  return { seconds, cpu: user + system, megabytes: kilobytes / 1000, error: Math.max(0, ...errors) };
}

const { values } = parseArgs({ options: { only: { type: 'string', default: '' } } });
console.log(machine());
printHead('export', 'our s', 'ratio', 'our CPU s', 'ratio', 'our kB', 'ratio', 'peak MB', 'time left off by');
for (const [name, [source, extension, flags, peerArgs]] of Object.entries(CASES)) {
  if (!new RegExp(values.only).test(name)) continue;
  const [input, ourPath, peerPath] = [
    await source(),
    ...['ours', 'peer'].map((each) => join(FOLDER, `${each}.${extension}`)),
  ];
  const ours = await run(process.execPath, [BIN, 'export', input, '-o', ourPath, '--overwrite', ...flags]);
  const peer =
    peerArgs &&
    (await run('ffmpeg', ['-nostdin', '-v', 'error', '-y', '-i', input, '-an', ...peerArgs, peerPath]));
  ffmpeg(['-v', 'error', '-t', 1, '-i', ourPath, '-f', 'null', '-']);
  const withRatio = (own, theirs, digits) => [own.toFixed(digits), peer ? (own / theirs).toFixed(2) : ''];
  printRow(
    name,
    ...withRatio(ours.seconds, peer?.seconds, 1),
    ...withRatio(ours.cpu, peer?.cpu, 1),
    ...withRatio(statSync(ourPath).size / 1000, peer && statSync(peerPath).size / 1000, 0),
    ours.megabytes.toFixed(0),
    `${Math.round(100 * ours.error)} %`,
  );
}
