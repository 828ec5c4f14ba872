/* The ffmpeg arguments for each kind of export. No file name is ever part of a filter. */
import type { Chapter } from '../../../formats/chapters.js';
import type { Size } from '../../../screen-data/geometry.js';

export const EXPORT_ENCODERS = {
  '.mp4': ['libx264', 'aac'],
  '.mkv': ['libx264', 'aac'],
  '.webm': ['libvpx-vp9', 'libopus'],
  '.gif': ['gif'],
  '.wav': [],
};
export type ExportKind = keyof typeof EXPORT_ENCODERS;

type Args = (string | number)[];

/** Of the frames between a recipe's ends, where they differ in length. */
export interface VariableRate {
  frames: number;
  averageFps: number;
  /** In the joined source, in seconds. */
  lastFrameAt: number;
}

export interface Recipe {
  kind: ExportKind;
  /** In the joined source, in seconds. */
  from: number;
  to: number;
  video?: {
    fps: number;
    sourceFps: number;
    variable?: VariableRate;
    size: Size;
    quality: number;
    isCopied: boolean;
  };
  hasSound: boolean;
  /** With several sound tracks to keep: the name of each, if it has one. */
  soundNames?: readonly (string | null)[];
  /** The bit rate of each track of compressed sound. */
  soundKbps?: number;
  /** Undefined if the sources have none. Their times count from the start of the export. */
  chapters?: readonly Chapter[];
}

export const DEFAULT_QUALITY = 80;
export const DEFAULT_SOUND_KBPS: Partial<Record<ExportKind, number>> = {
  '.mp4': 160,
  '.mkv': 160,
  '.webm': 128,
};

/** 80 gives x264's own default of 23. */
const rateFactor = (quality: number): number => Math.round(51 - 0.35 * quality);

/** GIF counts in hundredths of a second, and browsers slow down anything above 50 fps. */
export const gifFps = (fps: number): number => 100 / Math.max(2, Math.round(100 / fps));

/** From 8 to 256, and 128 by default. One of them is kept for the pixels that do not change. */
export const gifColours = (quality: number): number => Math.round(2 ** (3 + quality / 20));

/** A moving screen's GIF grows in step with its rate, so quality limits that too: from 5 to 50, and 12.5 by default. */
export const maxGifFps = (quality: number): number =>
  12.5 * 2 ** ((quality - DEFAULT_QUALITY) / (quality > DEFAULT_QUALITY ? 10 : 60));

/** As our own encoder's: see docs/formats.md. From ffmpeg 7.1 an encoder takes these from the frames, and not from flags. */
const COLOUR_TAGS = 'setparams=colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1:range=tv';
const COLOUR_FLAGS = [
  '-colorspace',
  'bt709',
  '-color_primaries',
  'bt709',
  '-color_trc',
  'iec61966-2-1',
  '-color_range',
  'tv',
];
/** A source's times are exact to about this, in seconds. */
const TIME_SLACK = 0.0005;
/** A container gives the last frame a usual length, so one that lasts longer than this is repeated at the end. */
const LAST_FRAME_SECONDS = 0.1;
/** Sound whose times stray further than this from its count of samples is padded or cut. Browsers' own jitter is less. */
const MAX_SOUND_DRIFT_SECONDS = 0.02;
const EXACT = 'flags=lanczos+accurate_rnd+full_chroma_int';

/** Makes a frame for each slot of this rate, also in a still stretch, and keeps those from `from` up to `to`. */
function slotsBetween(from: number, to: number, fps: number): string {
  const first = Math.round(from * fps);
  const end = Math.max(first + 1, Math.round(to * fps));
  return `fps=${fps}:round=down:eof_action=pass,tpad=stop=-1:stop_mode=clone,trim=start_pts=${first}:end_pts=${end},setpts=PTS-STARTPTS`;
}

/** Keeps the frames from `from` up to `to`, each at its own time. The first also covers any wait before it. */
function framesBetween(from: number, to: number, { frames, lastFrameAt }: VariableRate): string {
  const closing = to - lastFrameAt > LAST_FRAME_SECONDS ? ',tpad=stop=1:stop_mode=clone' : '';
  const time = `if(eq(N,0),0,if(lt(N,${frames}),T-${from},${to - from - LAST_FRAME_SECONDS / 3}))`;
  return `settb=1/90000,trim=start=${from - TIME_SLACK}:end=${to - TIME_SLACK}${closing},setpts='round(${time}/TB)'`;
}

/** Unless another rate is asked for, or a size limit lowers it. */
const keepsFrameTimes = ({ kind, video }: Recipe): boolean =>
  kind !== '.gif' && video!.fps === video!.variable?.averageFps;

/** The cut comes before a change of rate, which could otherwise bring in a picture from beyond its ends. */
function pictureFilters(recipe: Recipe): string {
  const { from, to, video } = recipe;
  const { fps, sourceFps, variable, size } = video!;
  const kept = variable ? framesBetween(from, to, variable) : slotsBetween(from, to, sourceFps);
  const cut = keepsFrameTimes(recipe) ? kept : `${kept},${slotsBetween(0, to - from, fps)}`;
  return `[0:v:0]scale=${size.width}:${size.height}:${EXACT},format=gbrp,${cut},setsar=1`;
}

/** The first of a GIF's two passes. */
export const paletteArgs = (recipe: Recipe): Args => [
  '-filter_complex',
  `${pictureFilters(recipe)},palettegen=max_colors=${gifColours(recipe.video!.quality)}:reserve_transparent=1`,
  '-update',
  1,
  '-f',
  'image2',
  '-c:v',
  'png',
];

export function outputArgs(recipe: Recipe): Args {
  const { kind, from, to, video, hasSound, soundNames, soundKbps } = recipe;
  const onTime = `aresample=async=1:min_hard_comp=${MAX_SOUND_DRIFT_SECONDS}:first_pts=0`;
  const sound = hasSound
    ? [
        '-map',
        soundNames ? '0:a' : '0:a:0',
        '-af',
        `atrim=start=${from}:end=${to},asetpts=PTS-${from}/TB,${onTime}`,
      ]
    : [];
  const soundAs = (encoder: string): Args =>
    hasSound ? [...sound, '-c:a', encoder, '-b:a', `${soundKbps}k`] : [];
  if (kind === '.wav' || !video) return [...sound, '-c:a', 'pcm_s16le', '-rf64', 'auto', '-f', 'wav'];
  if (kind === '.gif') {
    // A small palette seldom has a background's exact colour, and dithering would cover it with a pattern.
    const dither = video.quality < DEFAULT_QUALITY ? 'none' : 'bayer:bayer_scale=5';
    return [
      '-filter_complex',
      `${pictureFilters(recipe)}[v];[v][1:v]paletteuse=dither=${dither}:diff_mode=rectangle`,
      '-f',
      'gif',
    ];
  }
  // 4:2:0 needs even sides. A line of black keeps every pixel where it is.
  const yuv = `pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709:out_range=tv:flags=area+accurate_rnd,format=yuv420p`;
  const timing = keepsFrameTimes(recipe) ? ['-fps_mode', 'passthrough', '-enc_time_base:v', '1:90000'] : [];
  const filtered = [
    '-filter_complex',
    `${pictureFilters(recipe)},${yuv},${COLOUR_TAGS}`,
    ...COLOUR_FLAGS,
    ...timing,
  ];
  if (kind === '.webm') {
    const vp9 = [
      '-c:v',
      'libvpx-vp9',
      '-crf',
      Math.round(63 - 0.4 * video.quality),
      '-b:v',
      0,
      '-deadline',
      'realtime',
      '-cpu-used',
      6,
      '-row-mt',
      1,
    ];
    return [...filtered, ...vp9, ...soundAs('libopus'), '-f', 'webm'];
  }
  // AVI has no presentation times. Ours has no reordered frames, so they are the decoding times.
  const picture = video.isCopied
    ? ['-map', '0:v:0', '-c:v', 'copy', '-bsf:v', 'setts=pts=DTS']
    : [...filtered, '-c:v', 'libx264', '-preset', 'veryfast', '-crf', rateFactor(video.quality)];
  const container = kind === '.mkv' ? ['-f', 'matroska'] : ['-movflags', '+faststart', '-f', 'mp4'];
  return [...picture, ...soundAs('aac'), ...container];
}
