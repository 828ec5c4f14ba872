/* Refuses an edit that does not fit its recording, before any work is done. */
import { formatDuration } from '../../config/values.js';
import { usageError } from '../../messages/errors.js';
import { formatSize, intersect, sameRect, type Rect, type Size } from '../../screen-data/geometry.js';
import type { FrameTimes } from '../files/frame-times.js';
import { EDIT_KEYS, editName, isWhole, textsOf, type Edit, type Stretch } from './description.js';
import { keptFrames } from './time-map.js';

/** Lengths are shown rounded, so a stretch may end this far past the end. */
const END_SLACK_MS = 50;

/** One value of an edit, as far as it has times or a box. */
type Item = Stretch & { flag: string; at?: number; box?: Rect };

function itemsOf(edit: Edit): Item[] {
  const { crop, cut, speed, mask, redact, mute, zoom } = edit;
  const lists = { crop: crop && [{ box: crop }], cut, speed, mask, redact, mute, zoom };
  return EDIT_KEYS.flatMap((key) => {
    const texts = textsOf(edit, key);
    const values: (Partial<Item> | 'auto')[] = lists[key as keyof typeof lists] ?? [];
    return values.flatMap((value, i) =>
      value === 'auto' ? [] : { ...value, flag: `--${editName(key)} ${texts[i]}` },
    );
  });
}

/** Two values of one flag that share some time. */
function overlapOf(items: readonly Item[], name: string): [Item, Item] | undefined {
  const timed = items
    .filter(({ flag }) => flag.startsWith(`--${name} `))
    .sort((a, b) => (a.from ?? 0) - (b.from ?? 0));
  // One speed for the whole recording gives way to those for stretches of it.
  if (name === 'speed' && timed.filter(isWhole).length === 1) timed.splice(timed.findIndex(isWhole), 1);
  const at = timed.findIndex((item, i) => i > 0 && (item.from ?? 0) < (timed[i - 1]!.to ?? Infinity));
  return at < 0 ? undefined : [timed[at - 1]!, timed[at]!];
}

/** `picture` is undefined if no picture is wanted. */
export function checkEdit(edit: Edit, times: FrameTimes, picture: Size | undefined): void {
  const { durationMs } = times;
  const end = formatDuration(Math.round(durationMs));
  if ((edit.from ?? 0) >= Math.min(edit.to ?? Infinity, durationMs))
    throw usageError(`--from must be before --to, and before the end at ${end}.`);
  const items = itemsOf(edit);
  for (const { flag, from = 0, to = 0, at = 0, box } of items) {
    if (from >= durationMs || Math.max(to, at) > durationMs + END_SLACK_MS) {
      const remedy =
        to > durationMs && from < durationMs
          ? 'To go up to the end, leave out TO.'
          : "Times are the source's.";
      throw usageError(`${flag} is past the end of the recording, at ${end}. ${remedy}`);
    }
    const inside = box && picture && intersect(box, { x: 0, y: 0, ...picture });
    if (box && picture && !(inside && sameRect(inside, box)))
      throw usageError(
        `${flag} reaches outside the picture, which is ${formatSize(picture)}. Move or shrink the box.`,
      );
    if (box && edit.crop && flag.startsWith('--zoom') && !intersect(box, edit.crop))
      throw usageError(`${flag} lies outside --crop. Both count from the corner of the source.`);
  }
  for (const name of ['speed', 'zoom']) {
    const pair = overlapOf(items, name);
    if (pair)
      throw usageError(`${pair[0].flag} and ${pair[1].flag} overlap. Give each a stretch of its own.`);
  }
  if (keptFrames(edit, times).length === 0) throw usageError('--cut leaves nothing to export. Cut less.');
}
