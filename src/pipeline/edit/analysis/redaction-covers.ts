/* Runs the redactions of an edit over a recording, and gives plain boxes. */
import { formatDuration } from '../../../config/values.js';
import { usageError } from '../../../messages/errors.js';
import { enclose, formatRect, type Rect } from '../../../screen-data/geometry.js';
import type { FrameTimes } from '../../files/frame-times.js';
import type { Edit } from '../description.js';
import { wholeOf, type SourcePictures } from '../source-pictures.js';
import { Redaction, type Cover } from './redaction.js';

/** How long before it is found a thing may have been in part on the screen, as while it is typed. */
const LOOK_BACK_MS = 60_000;

export async function startRedactions(
  wanted: NonNullable<Edit['redact']>,
  pictures: SourcePictures,
  times: FrameTimes,
): Promise<Redaction[]> {
  const redactions = [];
  for (const { box, at } of wanted) {
    const redaction = new Redaction((await pictures.at(times.showing({ from: at }).first)).picture, box);
    if (!redaction.canFollow)
      throw usageError(
        `--redact ${formatRect(box)}@${formatDuration(at)} holds no text or other detail to follow. Check the box and the time, or use --mask.`,
      );
    redactions.push(redaction);
  }
  return redactions;
}

/** Once it has taken every frame from `firstFrame` on: looks again at what came before each sighting that has grown. */
export async function coversOf(
  redaction: Redaction,
  pictures: SourcePictures,
  times: FrameTimes,
  firstFrame: number,
): Promise<Cover[]> {
  const { sightings } = redaction;
  const covers: Cover[] = sightings.map(({ box, first, end }) => ({ box, first, end }));
  const leadIns = sightings
    .filter(({ hasGrown, first }) => hasGrown && first > firstFrame)
    .map(({ corner, first }) => ({
      corner,
      first: Math.max(firstFrame, times.frameAt(times.startOf(first) - LOOK_BACK_MS)),
      end: first,
      covers: [] as Cover[],
    }));
  let isFresh = true;
  for (let frame = firstFrame, end = Math.max(0, ...leadIns.map((each) => each.end)); frame < end; frame++) {
    const due = leadIns.filter((each) => frame >= each.first && frame < each.end);
    isFresh ||= due.some(({ first }) => first === frame);
    if (due.length === 0) continue;
    const update = await pictures.at(frame);
    const changed = isFresh ? [wholeOf(update.picture)] : update.changed;
    const boxes =
      changed.length > 0
        ? redaction.lookAt(
            { ...update, changed },
            due.map(({ corner }) => corner),
          )
        : undefined;
    isFresh = false;
    due.forEach(({ covers: run }, i) => {
      const box = boxes ? boxes[i] : run.at(-1)?.box;
      // Only what leads up to the sighting without a break counts.
      if (!box) run.length = 0;
      else if (boxes) run.push({ box, first: frame, end: frame + 1 });
      else run.at(-1)!.end++;
    });
  }
  return [...covers, ...leadIns.flatMap((each) => each.covers)].sort((a, b) => a.first - b.first);
}

/** For people to read: covers that follow one another nearby, as in a scroll, are one. They must be in order. */
export function summarise(covers: readonly Cover[]): Cover[] {
  const isNear = (a: Rect, b: Rect): boolean => {
    const both = enclose(a, b);
    return both.width <= 2 * Math.max(a.width, b.width) || both.height <= 2 * Math.max(a.height, b.height);
  };
  const runs: (Cover & { last: Cover })[] = [];
  for (const cover of covers) {
    const run = runs.findLast(({ end, last }) => end === cover.first && isNear(last.box, cover.box));
    if (run) Object.assign(run, { end: cover.end, box: enclose(run.box, cover.box), last: cover });
    else runs.push({ ...cover, last: cover });
  }
  return runs.map(({ box, first, end }) => ({ box, first, end }));
}
