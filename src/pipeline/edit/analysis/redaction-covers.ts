/* Runs the redactions of an edit over a recording, and gives plain boxes. */
import { formatDuration } from '../../../config/values.js';
import { usageError } from '../../../messages/errors.js';
import { enclose, formatRect, intersect, type Rect } from '../../../screen-data/geometry.js';
import { yieldIfDue } from '../../files/decoding/time-slices.js';
import type { FrameTimes } from '../../files/frame-times.js';
import type { Edit } from '../description.js';
import { wholeOf, type SourcePictures } from '../source-pictures.js';
import { Redaction, type Cover } from './redaction.js';
import { isAlike } from './template.js';

/** How long before it is found a thing may have been in part on the screen, as while it is typed. */
const LOOK_BACK_MS = 60_000;
/** Each takes as long to search for as the thing itself. The steps of a fade are many, so the clearest go first. */
const MAX_RECOLOURINGS = 6;
const RECOLOURED_PASSES = 2;

const contrastOf = (luma: Uint8Array): number =>
  luma.reduce((a, b) => Math.max(a, b)) - luma.reduce((a, b) => Math.min(a, b));

export async function startRedactions(
  wanted: NonNullable<Edit['redact']>,
  pictures: SourcePictures,
  times: FrameTimes,
): Promise<Redaction[]> {
  const redactions = [];
  for (const { box, at } of wanted) {
    const redaction = Redaction.of((await pictures.at(times.showing({ from: at }).first)).picture, box);
    if (!redaction.canFollow)
      throw usageError(
        `--redact ${formatRect(box)}@${formatDuration(at)} holds no text or other detail to follow. Check the box and the time, or use --mask.`,
      );
    redactions.push(redaction);
  }
  return redactions;
}

/**
 * Once it has taken every frame. Where the thing took on other colours, as when it is selected, the recording is
 * searched again for those, and once more for any that they lead to.
 */
export async function coversInAllColours(
  redaction: Redaction,
  pictures: SourcePictures,
  times: FrameTimes,
  signal: AbortSignal,
): Promise<Cover[]> {
  const all = [redaction];
  for (let pass = 0; pass < RECOLOURED_PASSES; pass++) {
    const searched = all.length;
    for (const luma of all
      .flatMap(({ recolourings }) => recolourings)
      .sort((a, b) => contrastOf(b) - contrastOf(a))) {
      if (all.length > MAX_RECOLOURINGS || all.some((each) => isAlike(each.luma, luma, contrastOf(luma) / 4)))
        continue;
      const recoloured = redaction.withLuma(luma);
      if (recoloured.canFollow) all.push(recoloured);
    }
    for (let frame = 0; frame < times.showing({}).end && all.length > searched; frame++) {
      const { picture, changed } = await pictures.at(frame);
      for (const each of all.slice(searched))
        each.take({ picture, changed: frame > 0 ? changed : [wholeOf(picture)] }, frame);
      await yieldIfDue(signal);
    }
  }
  const covers: Cover[][] = [];
  for (const each of all) covers.push(await coversOf(each, pictures, times));
  return covers.flat().sort((a, b) => a.first - b.first);
}

/** Looks again at what came before each sighting that has grown. */
async function coversOf(redaction: Redaction, pictures: SourcePictures, times: FrameTimes): Promise<Cover[]> {
  const { sightings } = redaction;
  const covers: Cover[] = sightings.map(({ box, first, end }) => ({ box, first, end }));
  const leadIns = sightings
    .filter(({ hasGrown, first }) => hasGrown && first > 0)
    .map(({ corner, first }) => ({
      corner,
      first: Math.max(0, times.frameAt(times.startOf(first) - LOOK_BACK_MS)),
      end: first,
      covers: [] as Cover[],
    }));
  let isFresh = true;
  for (let frame = 0, end = Math.max(0, ...leadIns.map((each) => each.end)); frame < end; frame++) {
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
  return [...covers, ...leadIns.flatMap((each) => each.covers)];
}

/** For people to read: covers that follow one another nearby, as in a scroll, are one. They must be in order. */
export function summarise(covers: readonly Cover[]): Cover[] {
  const isNear = (a: Rect, b: Rect): boolean => {
    const both = enclose(a, b);
    return both.width <= 2 * Math.max(a.width, b.width) || both.height <= 2 * Math.max(a.height, b.height);
  };
  const runs: (Cover & { last: Cover })[] = [];
  for (const cover of covers) {
    const run = runs.findLast(
      ({ end, last }) =>
        end >= cover.first &&
        isNear(last.box, cover.box) &&
        (end === cover.first || intersect(last.box, cover.box)),
    );
    if (run)
      Object.assign(run, {
        end: Math.max(run.end, cover.end),
        box: enclose(run.box, cover.box),
        last: cover,
      });
    else runs.push({ ...cover, last: cover });
  }
  return runs.map(({ box, first, end }) => ({ box, first, end }));
}
