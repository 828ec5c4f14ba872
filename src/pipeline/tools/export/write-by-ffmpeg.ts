/* Matroska and WebM. The edit is made by our own engine, and ffmpeg then copies that or codes it as VP9 and Opus. */
import { rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { videoShape } from '../../../formats/mp4/own-video.js';
import { formatSize } from '../../../screen-data/geometry.js';
import { lengthOf } from '../../edit/time-map.js';
import { checkLength, decodingArgs, passesOver } from './ffmpeg-pass.js';
import { within, type Job } from './job.js';
import { chapterArgs, soundTrackArgs } from './metadata.js';
import type { Recipe } from './recipe.js';
import { writeMp4 } from './write-mp4.js';
import { writeWav } from './write-wav.js';

type Args = (string | number)[];

/** Where the progress stands after our own work, and after ffmpeg's. The rest is the check, which decodes. */
const SHARES = { matroska: [0.25, 0.3], webm: [0.1, 0.9] } as const;

/** As our own encoder's: see docs/formats.md. From ffmpeg 7.1 an encoder takes these from the frames, and not from flags. */
const COLOUR_ARGS = [
  ...['-vf', 'setparams=colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1:range=tv'],
  ...[
    '-colorspace',
    'bt709',
    '-color_primaries',
    'bt709',
    '-color_trc',
    'iec61966-2-1',
    '-color_range',
    'tv',
  ],
];

/** Runs ffmpeg, and then decodes its file to see that it is whole. */
async function writeChecked(
  job: Job,
  recipe: Recipe,
  inputs: string[],
  args: Args,
  format: keyof typeof SHARES,
  path: string,
) {
  const seconds = lengthOf(job.edit.segments) / 1000;
  const [pass, [start, written]] = [passesOver(seconds, job), SHARES[format]];
  const names = job.footage.clips[0]!.sounds.map(({ name }) => name);
  await pass(
    [
      ...inputs.flatMap((input) => ['-i', `file:${input}`]),
      ...chapterArgs(job.chapters, 1000 * seconds, dirname(path), inputs.length),
      ...[...args, ...soundTrackArgs(names), '-f', format, `file:${path}`],
    ],
    start,
    written,
  );
  checkLength(await pass(decodingArgs(path), written, 1), seconds, recipe.video!.fps);
}

const COPY = ['-map', '0:v:0', '-map', '0:a?', '-c', 'copy'];

/** Other programs' H.264 goes whole or not at all. In AVI it has no presentation times, which Matroska needs. */
function isCopiedWhole({ footage: { clips } }: Job, { video }: Recipe, isUnedited: boolean): boolean {
  const [{ movie, facts, video: track, sounds }] = clips as [(typeof clips)[number]];
  const isPlain = track && sounds.every(({ aac }) => aac) && !videoShape(track);
  const isWhole = clips.length === 1 && movie?.needsRepair === false && movie.container !== 'avi';
  return (
    isUnedited &&
    video!.mayCopy &&
    isWhole &&
    isPlain === true &&
    facts.picture!.codec === 'h264' &&
    formatSize(video!.size) === formatSize(facts.picture!)
  );
}

export async function writeMatroska(
  job: Job,
  recipe: Recipe,
  path: string,
  isUnedited: boolean,
): Promise<void> {
  if (isCopiedWhole(job, recipe, isUnedited))
    return writeChecked(job, recipe, [job.footage.clips[0]!.path], COPY, 'matroska', path);
  await writeMp4(within(job, 0, SHARES.matroska[0]), recipe, `${path}.mp4`);
  await writeChecked(job, recipe, [`${path}.mp4`], COPY, 'matroska', path);
  rmSync(`${path}.mp4`);
}

export async function writeWebm(job: Job, recipe: Recipe, path: string): Promise<void> {
  const { video, soundTracks, soundKbps } = recipe;
  const inputs = [
    `${path}.mp4`,
    ...Array.from({ length: soundTracks }, (_, track) => `${path}-${track}.wav`),
  ];
  const own = within({ ...job, chapters: [], maxBytes: Infinity }, 0, SHARES.webm[0]);
  await writeMp4(own, { ...recipe, video: { ...video!, quality: 100 }, soundTracks: 0 }, inputs[0]!);
  for (let track = 0; track < soundTracks; track++)
    await writeWav(within(own, 1, 1), track, inputs[track + 1]!);
  const args = [
    ...inputs.flatMap((_, i) => ['-map', i]),
    ...[
      ...COLOUR_ARGS,
      ...(video!.keepsTimes ? ['-fps_mode', 'passthrough', '-enc_time_base:v', '1:90000'] : []),
    ],
    ...['-c:v', 'libvpx-vp9', '-crf', Math.round(63 - 0.4 * video!.quality), '-b:v', 0],
    ...['-deadline', 'realtime', '-cpu-used', 6, '-row-mt', 1],
    ...(soundTracks > 0 ? ['-c:a', 'libopus', '-b:a', `${soundKbps}k`] : []),
  ];
  await writeChecked(job, recipe, inputs, args, 'webm', path);
  for (const input of inputs) rmSync(input);
}
