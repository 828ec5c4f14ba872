// Recordings of real scenes at 1080p, for the benchmarks of editing.
import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { BIN, Desktop } from '../test/support/desktop.js';
import { cleanUp } from '../test/support/processes.js';
import { FOLDER, SIZE } from './clips.js';
import { PROGRAM_NAMES, runProgram } from './programs.js';

/** Recorded once, and kept beside the clips. */
export async function take(scene, seconds, ...flags) {
  const path = join(FOLDER, `${scene}-take.mp4`);
  if (existsSync(path)) return path;
  const desktop = await (await new Desktop().withScreen(`${SIZE.width}x${SIZE.height}x24`)).withSound();
  await (PROGRAM_NAMES.includes(scene) ? runProgram(desktop, scene, SIZE) : desktop.scene('desk', scene));
  await desktop.scene('tone', 'room');
  mkdirSync(FOLDER, { recursive: true });
  copyFileSync((await desktop.record('--format', 'mp4', '--duration', seconds, ...flags)).path, path);
  await cleanUp();
  return path;
}

/** Half a minute of an editor with sound, 120 times. */
export async function hour() {
  const [short, path] = [await take('editor', 30, '--audio', 'mic'), join(FOLDER, 'hour.mp4')];
  if (!existsSync(path))
    execFileSync(process.execPath, [BIN, 'export', ...Array(120).fill(short), '-o', path], {
      stdio: 'ignore',
    });
  return path;
}
