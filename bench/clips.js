// Lossless clips of real programs, at 1080p and 30 fps. They are filmed once, and kept in node_modules/.cache.
import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Desktop } from '../test/support/desktop.js';
import { ffmpeg } from '../test/support/media.js';
import { cleanUp } from '../test/support/processes.js';
import { FOOTAGE, runProgram } from './programs.js';

export const SIZE = { width: 1920, height: 1080 };
export const FPS = 30;
export const FOLDER = fileURLToPath(new URL('../node_modules/.cache/krut-clips', import.meta.url));
const LOSSLESS = ['-c:v', 'libx264rgb', '-qp', 0, '-preset', 'ultrafast', '-f', 'matroska', '-y'];

async function film(program, seconds, path) {
  const desktop = await new Desktop().withScreen(`${SIZE.width}x${SIZE.height}x24`);
  await runProgram(desktop, program, SIZE);
  const grab = ['-f', 'x11grab', '-framerate', FPS, '-i', desktop.env.DISPLAY, '-t', seconds];
  await desktop.start('ffmpeg', ['-nostdin', '-v', 'error', ...grab, ...LOSSLESS, path].map(String)).exited;
  await cleanUp();
}

/** Two cores cannot play the footage in a browser and film it losslessly too, so it is laid over the filmed page. */
async function camera(path) {
  const layers = `[0]trim=end_frame=1,loop=-1:1,setpts=N/${FPS}/TB[page];[1]setpts=N/${FPS}/TB,format=rgb24[video];[page][video]overlay=422:150:format=rgb`;
  ffmpeg([
    '-i',
    await clip('scroll'),
    '-i',
    FOOTAGE,
    '-lavfi',
    layers,
    '-r',
    FPS,
    '-t',
    8,
    ...LOSSLESS,
    path,
  ]);
}

const CLIPS = {
  switch: (path) => film('switching', 20, path),
  drag: (path) => film('wallpaper', 10, path),
  read: (path) => film('reading', 25, path),
  scroll: (path) => film('web', 10, path),
  camera,
  full: (path) => ffmpeg(['-r', FPS, '-i', FOOTAGE, '-t', 5, '-s', '1920x1080', '-an', ...LOSSLESS, path]),
};
export const CLIP_NAMES = Object.keys(CLIPS);

/** Resolves with the clip's path. */
export async function clip(name) {
  const path = join(FOLDER, `${name}.mkv`);
  if (!existsSync(path)) {
    mkdirSync(FOLDER, { recursive: true });
    await CLIPS[name](`${path}.part`);
    renameSync(`${path}.part`, path);
  }
  return path;
}
