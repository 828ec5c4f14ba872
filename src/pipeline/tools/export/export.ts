/* An export from start to end: checks, analysis, the attempts that a size limit takes, and the file's name. */
import { statSync } from 'node:fs';
import { formatDuration } from '../../../config/values.js';
import { requireFfmpeg } from '../../../devices/system/ffmpeg/ffmpeg.js';
import { loadSharp } from '../../../formats/codecs/load-sharp.js';
import { KrutError } from '../../../messages/errors.js';
import { formatSize, type Rect } from '../../../screen-data/geometry.js';
import { summarise } from '../../edit/analysis/redaction-covers.js';
import { checkEdit } from '../../edit/check-edit.js';
import { joinEdits, type Edit } from '../../edit/description.js';
import { Footage } from '../../edit/footage.js';
import { analyse, NO_FINDINGS, resolveEdit, wantsActivity, type Findings } from '../../edit/resolve.js';
import { lengthOf, movedChapters } from '../../edit/time-map.js';
import { writeWhole } from '../../files/drafts.js';
import { FrameTimes } from '../../files/frame-times.js';
import { checkIsNotInput, checkTarget, type Target } from '../../files/names.js';
import { cutOffNotice } from '../media-file.js';
import { writeWithinLimit } from './attempts.js';
import { analysisMs } from './costs.js';
import { within, type Job } from './job.js';
import {
  chooseRecipe,
  exportKind,
  FFMPEG_ENCODERS,
  type ExportKind,
  type Recipe,
  type Wishes,
} from './recipe.js';
import { refuseUnused, refuseUnusedPointerSize } from './refusals.js';
import type { Concession } from './size-limit.js';
import { mp4CostMs } from './write-mp4.js';

/** A WAV file has no frames, so it is cut to the millisecond. */
const WAV_STEPS_PER_SECOND = 1000;

/** Its fields of an edit were asked for in so many words, so one that would have no effect is refused. */
export interface ExportOptions extends Edit, Omit<Wishes, 'scale'> {
  /** From an edit file. The other fields add to it. */
  edit?: Edit;
  /** The result is at most this large. */
  maxBytes?: number;
  signal?: AbortSignal;
  /** From 0 to 1. */
  onProgress?: (share: number) => void;
  onNotice?: (text: string) => void;
}

/** Where and when a redaction covered something, in the source. */
export interface Redacted {
  /** Which of the edit's redactions, from 0. */
  redaction: number;
  fromMs: number;
  toMs: number;
  box: Rect;
}

export interface ExportedFile {
  path: string;
  sizeBytes: number;
  durationMs: number;
  /** What was given up to meet `maxBytes`. */
  gaveUp: Concession[];
  redacted: Redacted[];
}

function requireTools(kind: ExportKind): void {
  if (FFMPEG_ENCODERS[kind]) requireFfmpeg(`Writing a ${kind} file`, FFMPEG_ENCODERS[kind]);
  if (kind === '.gif') loadSharp();
}

/** Throws if the export is already known to fail: a tool is missing, or the target cannot be written. */
export function checkExport(target: Target): void {
  requireTools(exportKind(target.path)!);
  checkTarget(target);
}

/** The job and the recipe for an edit, once its findings are known. */
function prepare(
  footage: Footage,
  kind: ExportKind,
  edit: Edit,
  findings: Findings,
  options: ExportOptions & Pick<Job, 'signal'>,
) {
  const { facts, clips } = footage;
  const times = cutTimes(footage, kind);
  const resolved = resolveEdit(edit, findings, footage, times);
  const source = {
    size: resolved.crop,
    fps: times.fps,
    isVariable: times.startsMs !== undefined,
    sounds: clips[0]!.sounds,
  };
  let isDamageTold = false;
  const job: Job = {
    footage,
    edit: resolved,
    chapters: movedChapters(facts.chapters, edit, times, resolved.segments),
    maxBytes: options.maxBytes ?? Infinity,
    signal: options.signal,
    onProgress: options.onProgress ?? (() => {}),
    onDamage(frame) {
      const at = formatDuration(Math.round(footage.times.startOf(frame)));
      if (!isDamageTold)
        options.onNotice?.(
          `The recording is damaged at ${at}. The picture stands still until it is whole again.`,
        );
      isDamageTold = true;
    },
  };
  const recipe = chooseRecipe(
    kind,
    { ...source, lengthMs: lengthOf(resolved.segments) },
    { ...options, scale: edit.scale },
  );
  return { job, recipe };
}

const cutTimes = ({ times }: Footage, kind: ExportKind): FrameTimes =>
  kind === '.wav' ? new FrameTimes(WAV_STEPS_PER_SECOND, times.durationMs) : times;

/** Also returns the share of the progress that it took. */
async function analyseFor(
  job: Job,
  recipe: Recipe,
  edit: Edit,
): Promise<{ findings: Findings; share: number }> {
  const { footage, signal } = job;
  const readsPictures = footage.facts.picture && (wantsActivity(edit) || edit.redact);
  const { first, end } = footage.times.showing(edit.redact ? {} : edit);
  let [totalMs, doneMs] = [0, 0];
  for (let frame = first; readsPictures && frame < end; frame++) totalMs += analysisMs(footage, frame, edit);
  // What is found may touch any frame.
  const restMs =
    totalMs && recipe.video ? mp4CostMs(job, { ...recipe, video: { ...recipe.video, mayCopy: false } }) : 0;
  const share = totalMs && totalMs / (totalMs + restMs);
  const findings = await analyse(edit, footage, signal, (frame) =>
    job.onProgress((share * (doneMs += analysisMs(footage, frame, edit))) / totalMs),
  );
  return { findings, share };
}

async function exportFootage(
  footage: Footage,
  target: Target,
  options: ExportOptions & Pick<Job, 'signal'>,
): Promise<ExportedFile> {
  const kind = exportKind(target.path)!;
  const { clips, times, facts } = footage;
  for (const notice of clips.map(({ path, movie }) => movie && cutOffNotice(path, movie)))
    if (notice) options.onNotice?.(notice);
  refuseUnused(kind, clips[0]!, options);
  const whole = joinEdits(options.edit ?? {}, options);
  const edit = kind === '.wav' ? { ...whole, redact: undefined, zoom: undefined } : whole;
  checkEdit(edit, cutTimes(footage, kind), kind === '.wav' ? undefined : facts.picture);
  checkIsNotInput(
    target,
    clips.map(({ path }) => path),
    'one of the files to export',
  );
  checkExport(target);

  const guess = prepare(footage, kind, edit, NO_FINDINGS, options);
  const { findings, share } = await analyseFor(guess.job, guess.recipe, edit);
  const { job, recipe } = prepare(footage, kind, edit, findings, options);
  refuseUnusedPointerSize(options, job.edit);
  if (recipe.video && edit.scale === undefined && formatSize(recipe.video.size) !== formatSize(job.edit.crop))
    options.onNotice?.(
      `Shrinking to ${formatSize(recipe.video.size)}, since many players refuse more. --scale 100% keeps the size.`,
    );
  if (edit.zoom?.includes('auto') && findings.zooms.length === 0)
    options.onNotice?.('No clicking or typing stays in one place for long enough to zoom in on.');
  const { path, result: gaveUp } = await writeWhole(target, async (draft) => {
    const lowered = await writeWithinLimit(
      within(job, share, 1),
      recipe,
      draft,
      Object.keys(edit).length === 0,
    );
    job.signal.throwIfAborted();
    return lowered;
  });
  const redacted = findings.redacted.flatMap((covers, redaction) =>
    summarise(covers).map(({ first, end, box }) => ({
      redaction,
      fromMs: times.startOf(first),
      toMs: times.startOf(end),
      box,
    })),
  );
  return { path, sizeBytes: statSync(path).size, durationMs: recipe.lengthMs, gaveUp, redacted };
}

/** The file appears under its name only when it is whole. The sources are never changed. */
export async function exportFiles(
  paths: readonly string[],
  target: Target,
  options: ExportOptions = {},
): Promise<ExportedFile> {
  const { signal = new AbortController().signal } = options;
  const footage = await Footage.open(paths);
  try {
    return await exportFootage(footage, target, { ...options, signal });
  } catch (error) {
    throw signal.aborted ? new KrutError('The export was cancelled.') : error;
  } finally {
    footage.close();
  }
}
