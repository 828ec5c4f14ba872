/* Turns an edit into plain boxes and ranges. What must be searched for is found here, so rendering need not know how. */
import type { Rect, Size } from '../../screen-data/geometry.js';
import { SampleReader } from '../files/decoding/sample-reader.js';
import { yieldIfDue } from '../files/decoding/time-slices.js';
import type { FrameTimes } from '../files/frame-times.js';
import { ActivityFinder, type Activity } from './analysis/activity.js';
import { autoZooms } from './analysis/auto-zoom.js';
import { gapsBetween, idleCuts, silencesIn } from './analysis/idle.js';
import { coversInAllColours, startRedactions } from './analysis/redaction-covers.js';
import type { Cover } from './analysis/redaction.js';
import type { Edit, Stretch, TimedBox } from './description.js';
import type { Footage } from './footage.js';
import { readPointerPath, type PointerPath } from './pointer-path.js';
import { SourcePictures, wholeOf } from './source-pictures.js';
import { segmentsOf, type Segment } from './time-map.js';

/** What was found in the recording for an edit. */
export interface Findings {
  pointer: PointerPath;
  idle: Stretch[];
  zooms: Required<TimedBox>[];
  /** For each redaction. */
  redacted: Cover[][];
}

export const NO_FINDINGS: Findings = { pointer: [], idle: [], zooms: [], redacted: [] };

/** All that an export is made from. It can be posted to a thread. */
export interface ResolvedEdit {
  segments: Segment[];
  mutes: Stretch[];
  crop: Rect;
  covers: Cover[];
  zooms: TimedBox[];
  /** Empty unless the pointer is to be drawn. */
  pointer: PointerPath;
  pointerSize: number;
}

export const wantsActivity = ({ skipIdle, zoom }: Edit): boolean =>
  skipIdle !== undefined || zoom?.includes('auto') === true;

const cropOf = ({ crop }: Edit, { facts }: Footage): Rect =>
  crop ?? wholeOf(facts.picture ?? { width: 0, height: 0 });

async function findIdle(
  edit: Edit,
  footage: Footage,
  activity: Activity[],
  signal: AbortSignal,
): Promise<Stretch[]> {
  const { clips, times } = footage;
  const { first, end } = times.showing(edit);
  const ends = { from: times.startOf(first), to: times.startOf(end) };
  let idle = gapsBetween(
    activity.map(({ ms }) => ms),
    ends,
    edit.skipIdle!,
  );
  for (const [track, format] of clips[0]!.sounds.entries()) {
    const [reader, silent] = [new SampleReader(clips, track, format, signal), [] as typeof idle];
    try {
      for (const still of idle) silent.push(...(await silencesIn(still, edit.skipIdle!, reader, signal)));
    } finally {
      await reader.close();
    }
    idle = silent;
  }
  return idleCuts(idle, edit.skipIdle!);
}

/** Reads the recording as far as the edit needs. `onFrame` is told of each frame that has been looked at. */
export async function analyse(
  edit: Edit,
  footage: Footage,
  signal: AbortSignal,
  onFrame: (frame: number) => void = () => {},
): Promise<Findings> {
  const { times, facts } = footage;
  const pointer = await readPointerPath(footage, signal);
  const finder = new ActivityFinder(times, pointer);
  const pictures = new SourcePictures(footage, signal, () => {});
  const redacted: Cover[][] = [];
  try {
    const redactions = await startRedactions(edit.redact ?? [], pictures, times);
    const watchers = [...redactions, ...(wantsActivity(edit) && facts.picture ? [finder] : [])];
    // A redaction goes on before and after the ends, since what is half typed at one is known by what follows.
    const { first, end } = times.showing(redactions.length > 0 ? {} : edit);
    for (let frame = first; frame < end && watchers.length > 0; frame++) {
      const { picture, changed } = await pictures.at(frame);
      for (const watcher of watchers)
        watcher.take({ picture, changed: frame > first ? changed : [wholeOf(picture)] }, frame);
      onFrame(frame);
      await yieldIfDue(signal);
    }
    for (const redaction of redactions)
      redacted.push(await coversInAllColours(redaction, pictures, times, signal));
  } finally {
    await pictures.close();
  }
  const [{ first, end }, { found }] = [times.showing(edit), finder];
  const activity = found.filter(({ ms }) => ms >= times.startOf(first) && ms < times.startOf(end));
  return {
    pointer,
    redacted,
    idle: edit.skipIdle === undefined ? [] : await findIdle(edit, footage, activity, signal),
    zooms: edit.zoom?.includes('auto') ? autoZooms(activity, cropOf(edit, footage), times.durationMs) : [],
  };
}

/** The edit with its idle stretches as cuts. They are left alone if nothing else would remain. */
function withIdleCut(edit: Edit, { idle }: Findings, times: FrameTimes): Edit {
  const shortened = { ...edit, cut: [...(edit.cut ?? []), ...idle] };
  return segmentsOf(shortened, times).length > 0 ? shortened : edit;
}

/** H.264 repeats the last pixels of an odd side, so a box that stops one short of an edge would leave their copy. */
const withLastPixels = ({ x, y, width, height }: Rect, picture: Size): Rect => ({
  x,
  y,
  width: width + Number(x + width === picture.width - 1),
  height: height + Number(y + height === picture.height - 1),
});

/** It cuts between the frames of `times`. A zoom that was given takes the place of any automatic one at its time. */
export function resolveEdit(
  edit: Edit,
  findings: Findings,
  footage: Footage,
  times = footage.times,
): ResolvedEdit {
  const given = edit.zoom?.filter((zoom) => zoom !== 'auto') ?? [];
  const isFree = (found: Required<TimedBox>): boolean =>
    given.every(({ from = 0, to = Infinity }) => to <= found.from || from >= found.to);
  return {
    segments: segmentsOf(withIdleCut(edit, findings, times), times),
    mutes: edit.mute ?? [],
    crop: cropOf(edit, footage),
    covers: [
      ...(edit.mask ?? []).map((mask) => ({ box: mask.box, ...times.showing(mask) })),
      ...findings.redacted.flat(),
    ].map((cover) => ({ ...cover, box: withLastPixels(cover.box, footage.facts.picture ?? cover.box) })),
    zooms: [...given, ...findings.zooms.filter(isFree)],
    pointer: findings.pointer.some(({ isDeferred, position }) => isDeferred && position)
      ? findings.pointer
      : [],
    pointerSize: edit.pointerSize ?? 1,
  };
}
