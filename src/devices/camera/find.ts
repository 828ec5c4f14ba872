/* From the text of `--camera` to a device or a file. */
import { accessSync, constants, statSync, type Stats } from 'node:fs';
import { resolve } from 'node:path';
import { errorCode, KrutError } from '../../messages/errors.js';
import { quoted } from '../../messages/text.js';
import { requireFfmpegDevice } from '../system/ffmpeg/ffmpeg.js';
import { expandHome } from '../system/files/folders.js';
import { fileInput } from './arguments.js';
import type { CameraFile, CameraSource } from './camera.js';
import { ffmpegLog } from './ffmpeg-log.js';
import { cameraSystem } from './systems.js';

const REMEDY = 'Give --camera a video file, or a camera from "krut-tui devices".';

/** The TUI makes a new plan at each change of a setting, and should not wait for ffmpeg every time. */
let lastProbed: { version: string; file: CameraFile } | undefined;

/** Reads ffmpeg's description of an input. Undefined if it has no video. A song's cover does not count. */
export function parseProbe(log: string): Pick<CameraFile, 'durationMs' | 'isStill'> | undefined {
  if (!/^ +Stream #0:\d+\S*: Video: (?!.*\(attached pic\))/m.test(log)) return undefined;
  const clock = /^ {2}Duration: (\d+):(\d+):([\d.]+)/m.exec(log)?.slice(1) ?? [];
  const seconds = clock.reduce((total, part) => total * 60 + Number(part), 0);
  return {
    durationMs: Math.round(seconds * 1000) || undefined,
    isStill: /^Input #0, (image2|\w+_pipe),/m.test(log),
  };
}

async function probeFile(path: string, { size, mtimeMs }: Stats): Promise<CameraFile> {
  const version = `${size} ${mtimeMs} ${path}`;
  if (lastProbed?.version === version) return lastProbed.file;
  const found = parseProbe(await ffmpegLog(fileInput(path)));
  if (!found) throw new KrutError(`ffmpeg finds no video in ${quoted(path)}. ${REMEDY}`);
  lastProbed = { version, file: { kind: 'file', path, ...found } };
  return lastProbed.file;
}

/** Undefined if nothing has this name. */
function inspect(path: string): Stats | undefined {
  try {
    const stats = statSync(path);
    if (stats.isFile()) accessSync(path, constants.R_OK);
    return stats;
  } catch (error) {
    if (errorCode(error) !== 'EACCES') return undefined;
    throw new KrutError(`You have no permission to read ${quoted(path)}. ${REMEDY}`);
  }
}

/** Throws if the name cannot work. A camera that is busy or unplugged still may, so it is not opened here. */
export async function findCamera(name: string): Promise<CameraSource> {
  const path = resolve(expandHome(name));
  const stats = inspect(path);
  if (stats?.isFile()) return probeFile(path, stats);
  const system = cameraSystem();
  const isNode = stats?.isCharacterDevice() ?? false;
  if (!isNode && (stats || !system.isDeviceName(name))) {
    // Some cameras have names that look like those of files.
    const isListed = (await system.list()).some((camera) => camera.name === name);
    if (!isListed) throw new KrutError(`There is no camera or video file ${quoted(name)}. ${REMEDY}`);
  }
  requireFfmpegDevice('The camera', system.ffmpegDevice);
  return { kind: 'device', name: isNode ? path : name };
}
