/* What an export is to be, apart from its edit: the format, the rate, the size and the quality. This is pure. */
import { extname } from 'node:path';
import { aacFormatFor, usualKbps } from '../../../formats/codecs/aac/format.js';
import { MAX_HARDWARE_SIDE } from '../../../formats/codecs/h264/levels.js';
import { outputSize, type Size } from '../../../screen-data/geometry.js';

/** For each format that ffmpeg writes, the encoders that it needs. */
export const FFMPEG_ENCODERS: Partial<Record<ExportKind, string[]>> = {
  '.mkv': [],
  '.webm': ['libvpx-vp9', 'libopus'],
};
export const EXPORT_KINDS = ['.mp4', '.mkv', '.webm', '.gif', '.wav'] as const;
export type ExportKind = (typeof EXPORT_KINDS)[number];

/** Undefined if the extension is not an export format. */
export const exportKind = (path: string): ExportKind | undefined =>
  EXPORT_KINDS.find((kind) => kind === extname(path).toLowerCase());

export interface VideoRecipe {
  fps: number;
  /** Each frame keeps its own time, at `fps` on average. */
  keepsTimes: boolean;
  size: Size;
  quality: number;
  /** Frames that no edit touches may be copied. */
  mayCopy: boolean;
}

export interface Recipe {
  kind: ExportKind;
  lengthMs: number;
  video?: VideoRecipe;
  soundTracks: number;
  /** The most that each track of compressed sound takes. */
  soundKbps?: number;
}

export const DEFAULT_QUALITY = 80;
const OPUS_KBPS = 128;
/** Level 5.2's largest picture. */
const MAX_HARDWARE_PIXELS = 4096 * 2304;

/** GIF counts in hundredths of a second, and browsers slow down anything above 50 fps. */
export const gifFps = (fps: number): number => 100 / Math.max(2, Math.round(100 / fps));

/** From 8 to 256, and 128 by default. One of them is kept for the pixels that do not change. */
export const gifColours = (quality: number): number => Math.round(2 ** (3 + quality / 20));

/** A moving screen's GIF grows in step with its rate, so quality limits that too: from 5 to 50, and 12.5 by default. */
const maxGifFps = (quality: number): number =>
  12.5 * 2 ** ((quality - DEFAULT_QUALITY) / (quality > DEFAULT_QUALITY ? 10 : 60));

/** The largest size of this shape that hardware decoders of H.264 take. */
export function playableSize(size: Size): Size {
  const { width, height } = size;
  const factor = Math.min(
    MAX_HARDWARE_SIDE / Math.max(width, height),
    Math.sqrt((0.99 * MAX_HARDWARE_PIXELS) / (width * height)),
  );
  return Math.max(width, height) <= MAX_HARDWARE_SIDE && width * height <= MAX_HARDWARE_PIXELS
    ? size
    : outputSize(size, factor);
}

export interface Wishes {
  fps?: number;
  quality?: number;
  scale?: number | Size;
  /** For the end of a recording, whose size and rate were chosen already. */
  keepsSize?: boolean;
  /** Without `fps`, a GIF keeps the recording's rate whatever its quality. */
  keepsRate?: boolean;
}

export interface SourceShape {
  /** After any crop. */
  size: Size;
  fps: number;
  isVariable: boolean;
  lengthMs: number;
  sounds: readonly { sampleRate: number; channels: number }[];
}

export function chooseRecipe(kind: ExportKind, source: SourceShape, wishes: Wishes): Recipe {
  const { fps, quality = DEFAULT_QUALITY, scale, keepsSize, keepsRate } = wishes;
  const [{ lengthMs, sounds }, isGif] = [source, kind === '.gif'];
  if (kind === '.wav') return { kind, lengthMs, soundTracks: 1 };
  const rate = fps ?? source.fps;
  const isForHardware = !isGif && kind !== '.webm' && scale === undefined && !keepsSize;
  const video = {
    fps: isGif
      ? gifFps(Math.min(rate, fps !== undefined || keepsRate ? Infinity : maxGifFps(quality)))
      : rate,
    keepsTimes: source.isVariable && fps === undefined && !isGif,
    size: isForHardware ? playableSize(source.size) : outputSize(source.size, scale),
    quality,
    // VP9 is coded from the copy.
    mayCopy: fps === undefined && (wishes.quality === undefined || kind === '.webm'),
  };
  if (isGif || !sounds[0]) return { kind, lengthMs, video, soundTracks: 0 };
  const soundKbps = kind === '.webm' ? OPUS_KBPS : usualKbps(aacFormatOf(sounds[0]).channels);
  return { kind, lengthMs, video, soundTracks: sounds.length, soundKbps };
}

/** More than two channels are mixed down. */
export const aacFormatOf = ({
  sampleRate,
  channels,
}: SourceShape['sounds'][number]): SourceShape['sounds'][number] =>
  aacFormatFor({ sampleRate, channels: Math.min(2, channels) });
