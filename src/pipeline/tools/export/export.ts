import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, extname, join } from 'node:path';
import type { Settings } from '../../../config/settings.js';
import { formatDuration } from '../../../config/values.js';
import { requireFfmpeg } from '../../../devices/system/ffmpeg/ffmpeg.js';
import { cutChapters } from '../../../formats/chapters.js';
import { framesOfCut, variableFramesOfCut } from '../../../formats/cut.js';
import { KrutError, usageError } from '../../../messages/errors.js';
import { formatRate, quoted } from '../../../messages/text.js';
import { outputSize } from '../../../screen-data/geometry.js';
import { writeWhole } from '../../files/drafts.js';
import { checkIsNotInput, checkTarget, type Target } from '../../files/names.js';
import { cutOffNotice, isRepairable } from '../media-file.js';
import { repairFile } from '../repair.js';
import { throwIfCancelled } from './cancellation.js';
import { encode, type EncodeOptions } from './encode.js';
import { copyToMatroska } from './matroska.js';
import {
  DEFAULT_QUALITY,
  DEFAULT_SOUND_KBPS,
  EXPORT_ENCODERS,
  gifFps,
  maxGifFps,
  type ExportKind,
  type Recipe,
  type VariableRate,
} from './recipes.js';
import { joinedForFfmpeg, keepsPixels, rewrap } from './rewrap.js';
import type { Concession } from './size-limit.js';
import { joinedChapters, readSources, type Source } from './sources.js';

/** ffmpeg walks the chunks of these, and the fragments of an MP4 file, with no need of an index. */
const READ_WITHOUT_INDEX = ['avi', 'wav'];

/** ffmpeg cannot open a QuickTime or MP4 file that has lost its header, so it gets repaired copies in `folder`. */
async function repairedForFfmpeg(
  sources: readonly Source[],
  folder: string,
  signal?: AbortSignal,
): Promise<Source[]> {
  const readable: Source[] = [];
  for (const [i, source] of sources.entries()) {
    const { path, container, needsRepair } = source;
    if (!needsRepair || READ_WITHOUT_INDEX.includes(container) || !(await isRepairable(path))) {
      readable.push(source);
      continue;
    }
    const output = join(folder, `repaired-${i}.${container}`);
    await repairFile(path, { output, signal }).finally(() => throwIfCancelled(signal));
    readable.push(...(await readSources([output])));
  }
  return readable;
}

export interface ExportOptions extends EncodeOptions {
  fromMs?: number;
  toMs?: number;
  scale?: Settings['scale'];
  fps?: number;
  quality?: number;
  /** Without `fps`, a GIF keeps the recording's rate whatever its quality. */
  keepsRate?: boolean;
  /** Told of each source that is cut off. */
  onNotice?: (text: string) => void;
}

export interface ExportedFile {
  path: string;
  sizeBytes: number;
  durationMs: number;
  /** What was given up to meet `maxBytes`. */
  gaveUp?: Concession[];
}

/** Undefined if the extension is not an export format. */
export const exportKind = (path: string): ExportKind | undefined =>
  (Object.keys(EXPORT_ENCODERS) as ExportKind[]).find((kind) => kind === extname(path).toLowerCase());

const requireEncoders = (kind: ExportKind): void =>
  requireFfmpeg(`Writing a ${kind} file`, EXPORT_ENCODERS[kind]);

/** Throws if the export is already known to fail: ffmpeg or an encoder is missing, or the target cannot be written. */
export function checkExport(target: Target): void {
  requireEncoders(exportKind(target.path)!);
  checkTarget(target);
}

/** In seconds: from the start of the frame that shows at `fromMs` to the end of the last that starts before `toMs`. */
function cutAtFrames(
  sources: readonly Source[],
  fps: number,
  fromMs: number,
  toMs: number,
): { from: number; to: number; variable?: VariableRate } {
  const totalMs = sources.reduce((sum, { durationMs }) => sum + durationMs, 0);
  if (!sources.some(({ frameTimesMs }) => frameTimesMs)) {
    const { first, end } = framesOfCut(fromMs, toMs, fps, Math.round((totalMs * fps) / 1000));
    return { from: first / fps, to: toMs < totalMs ? end / fps : totalMs / 1000 };
  }
  let startMs = 0;
  const timesMs = sources.flatMap(({ frameTimesMs, durationMs, fps }) => {
    const times =
      frameTimesMs ??
      Array.from({ length: Math.round((durationMs * fps) / 1000) }, (_, i) => (1000 * i) / fps);
    startMs += durationMs;
    return times.map((ms) => startMs - durationMs + ms);
  });
  const { first, end } = variableFramesOfCut(fromMs, toMs, timesMs);
  const [from, to] = [first === 0 ? 0 : timesMs[first]! / 1000, (timesMs[end] ?? totalMs) / 1000];
  const frames = end - first;
  return {
    from,
    to,
    variable: { frames, averageFps: frames / (to - from), lastFrameAt: timesMs[end - 1]! / 1000 },
  };
}

function chooseRecipe(sources: readonly Source[], kind: ExportKind, options: ExportOptions): Recipe {
  const { fromMs = 0, toMs = Infinity, scale, fps, quality, keepsRate, maxBytes } = options;
  const totalMs = sources.reduce((sum, { durationMs }) => sum + durationMs, 0);
  if (totalMs === 0)
    throw new KrutError(
      `${quoted(sources[0]!.path)} is ${sources[0]!.needsRepair ? 'cut off before its first frame' : 'empty'}, so there is nothing to export.`,
    );
  if (fromMs >= Math.min(toMs, totalMs))
    throw usageError(
      `--from must be before --to, and before the end at ${formatDuration(Math.round(totalMs))}.`,
    );
  const { path, container, tracks } = sources[0]!;
  const picture = tracks.find(({ type }) => type === 'video');
  const soundNames = tracks.filter(({ type }) => type === 'audio').map(({ name }) => name);
  const hasSound = soundNames.length > 0;
  const range = { kind, from: fromMs / 1000, to: Math.min(toMs, totalMs) / 1000, hasSound };
  if (kind === '.wav' && maxBytes !== undefined)
    throw usageError(
      '--max-size is for GIF, MP4, Matroska and WebM. Shorten a WAV file with --from and --to.',
    );
  const pictureFlag = (['scale', 'fps', 'quality'] as const).find((key) => options[key] !== undefined);
  if (kind === '.wav' && pictureFlag)
    throw usageError(
      `--${pictureFlag} would have no effect, since a WAV file holds no pictures. Leave it out.`,
    );
  if (kind === '.gif' && fps !== undefined && fps > gifFps(Infinity))
    throw usageError(`A GIF cannot have --fps ${formatRate(fps)}. Use up to ${gifFps(Infinity)}.`);
  if (kind === '.wav' && !hasSound) throw new KrutError(`${quoted(path)} has no sound to put in a WAV file.`);
  if (kind === '.wav') return range;
  if (!picture?.width || !picture.height)
    throw new KrutError(`${quoted(path)} has no pictures. Export it to a .wav file.`);

  const size = { width: picture.width, height: picture.height };
  const sourceFps = Math.max(...sources.map((source) => source.fps), 0.1);
  // Sound is cut at the same frame boundaries as the picture, so that the two stay in step.
  const { variable, ...ends } = cutAtFrames(sources, sourceFps, fromMs, toMs);
  const cut = { ...range, ...ends };
  const rate = fps ?? (kind === '.gif' ? undefined : variable?.averageFps) ?? sourceFps;
  const isUncut = fromMs === 0 && toMs >= totalMs;
  const gifCeiling = fps !== undefined || keepsRate ? Infinity : maxGifFps(quality ?? DEFAULT_QUALITY);
  const video = {
    fps: kind === '.gif' ? gifFps(Math.min(rate, gifCeiling)) : rate,
    sourceFps,
    variable,
    size: outputSize(size, scale),
    quality: quality ?? DEFAULT_QUALITY,
    isCopied: keepsPixels(kind, options) && isUncut && container === 'avi' && picture.codec === 'h264',
  };
  if (kind === '.gif') return { ...cut, video };
  const chapters = joinedChapters(sources);
  return {
    ...cut,
    video,
    soundNames: soundNames.length > 1 ? soundNames : undefined,
    soundKbps: hasSound ? DEFAULT_SOUND_KBPS[kind] : undefined,
    chapters: chapters.length > 0 ? cutChapters(chapters, 1000 * cut.from, 1000 * cut.to) : undefined,
  };
}

type Outcome = Pick<ExportedFile, 'durationMs' | 'gaveUp'>;

async function writeByFfmpeg(
  sources: readonly Source[],
  recipe: Recipe,
  draft: string,
  options: ExportOptions,
): Promise<Outcome> {
  requireEncoders(recipe.kind);
  const joined = await joinedForFfmpeg(sources, dirname(draft), options.signal);
  const readable = await repairedForFfmpeg(joined, dirname(draft), options.signal);
  // The target's disk may not take the symlinks that go here.
  const work = mkdtempSync(join(tmpdir(), '.krut-export-'));
  try {
    const gaveUp = await encode(readable, recipe, work, draft, options);
    return { durationMs: 1000 * (recipe.to - recipe.from), gaveUp };
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}

/** Undefined if the pictures cannot be copied, or the copy is too large. */
async function writeByCopying(
  sources: readonly Source[],
  recipe: Recipe,
  draft: string,
  options: ExportOptions,
): Promise<Outcome | undefined> {
  if (!keepsPixels(recipe.kind, options)) return undefined;
  const copy = await (recipe.kind === '.mkv'
    ? copyToMatroska(sources, recipe, draft, options)
    : rewrap(sources, draft, options));
  return copy && statSync(draft).size <= (options.maxBytes ?? Infinity) ? { ...copy, gaveUp: [] } : undefined;
}

/** The file appears under its name only when it is whole and checked. */
export async function exportFiles(
  paths: readonly string[],
  target: Target,
  options: ExportOptions = {},
): Promise<ExportedFile> {
  const sources = await readSources(paths);
  for (const notice of sources.map((source) => cutOffNotice(source.path, source)))
    if (notice) options.onNotice?.(notice);
  const recipe = chooseRecipe(sources, exportKind(target.path)!, options);
  checkIsNotInput(target, paths, 'one of the files to export');
  const { path, result } = await writeWhole(target, async (draft) => {
    const outcome =
      (await writeByCopying(sources, recipe, draft, options)) ??
      (await writeByFfmpeg(sources, recipe, draft, options));
    throwIfCancelled(options.signal);
    return outcome;
  });
  return { path, sizeBytes: statSync(path).size, ...result };
}
