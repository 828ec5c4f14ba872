/* What was hidden in the TUI stays hidden in whatever is made from that recording. */
import { isDeepStrictEqual } from 'node:util';
import { PIXEL_BYTES, type Picture } from '../../formats/codecs/picture.js';
import { bufferOf } from '../../formats/io/copy.js';
import { usageError } from '../../messages/errors.js';
import { quoted } from '../../messages/text.js';
import { clip } from '../../screen-data/geometry.js';
import { blacken } from '../../screen-data/pixels.js';
import { isSameFile } from '../files/links.js';
import { isWav } from '../files/output-choice.js';
import { partsAround } from '../files/parts.js';
import { joinEdits, type Edit } from './description.js';
import { readEditFile } from './edit-file.js';
import { Footage } from './footage.js';
import { analyse, resolveEdit } from './resolve.js';
import {
  editPathsOfSameTake,
  outdatedEditPath,
  readSavedEdit,
  savedEditPath,
  saveEdit,
} from './saved-edit.js';
import { wholeOf } from './source-pictures.js';

type Tell = (text: string) => void;

/** The masks and redactions of `saved` that `given` lacks. Undefined if there are none. */
function masksBeyond(saved: Edit, given: Edit = {}): Edit | undefined {
  const beyond = <Item>(items: Item[] = [], others: Item[] = []): Item[] =>
    items.filter((item) => !others.some((other) => isDeepStrictEqual(item, other)));
  const masks = joinEdits(
    {},
    { mask: beyond(saved.mask, given.mask), redact: beyond(saved.redact, given.redact) },
  );
  return masks.mask || masks.redact ? masks : undefined;
}

/** Throws if a file has no masks of its own, and an edit of the same take has some. Their times in this file are unknown. */
export function refuseLostMasks(first: string, given: Edit, optOut: string): void {
  if (isWav(first) || masksBeyond(readSavedEdit(first))) return;
  const other = editPathsOfSameTake(first).find((path) => masksBeyond(readEditFile(path), given));
  if (other)
    throw usageError(
      `${quoted(other)} hides parts of the take that ${quoted(first)} is a part or a copy of. Put the take's files back under their names, hide those things in this one too, or ${optOut}.`,
    );
}

/** Those of the recording that starts with this file. */
function masksOf(first: string, given: Edit, optOut: string, tell?: Tell): Edit | undefined {
  refuseLostMasks(first, given, `add ${optOut}`);
  if (savedEditPath(first)) return masksBeyond(readSavedEdit(first), given);
  const outdated = outdatedEditPath(first);
  if (outdated)
    tell?.(`The masks of ${quoted(outdated)} do not apply: it is for another recording of this name.`);
  return undefined;
}

const applying = (recording: string): string =>
  `Applying the masks and redactions of ${quoted(savedEditPath(recording)!)}.`;

/** Those that an export of `paths` needs besides `given`. `optOut` names the caller's way to go without. */
export function savedMasks(paths: readonly string[], given: Edit, optOut: string, tell?: Tell): Edit {
  let masks: Edit = {};
  for (const first of new Set(paths.map((each) => partsAround(each)[0]!))) {
    const own = masksOf(first, given, optOut, tell);
    if (!own) continue;
    if (!partsAround(first).every((part, i) => isSameFile(part, paths[i] ?? '')))
      throw usageError(
        `${quoted(savedEditPath(first)!)} hides parts of ${quoted(first)}, and its times do not fit these files. Export that recording by itself first, or add ${optOut}.`,
      );
    masks = own;
    tell?.(`${applying(first)} ${optOut} leaves them out.`);
  }
  return masks;
}

/** Blacks them out of the picture that the file at `path` shows at this time. */
export async function hideSavedMasks(picture: Picture, path: string, ms: number, tell: Tell): Promise<void> {
  const parts = partsAround(path);
  const masks = masksOf(parts[0]!, {}, '--no-edit', tell);
  if (!masks) return;
  tell(`${applying(parts[0]!)} --no-edit leaves them out.`);
  const footage = await Footage.open(parts);
  try {
    const earlier = footage.clips.slice(
      0,
      parts.findIndex((part) => isSameFile(part, path)),
    );
    const frame = footage.times.frameAt(earlier.reduce((sum, { facts }) => sum + facts.durationMs, ms));
    const { covers } = resolveEdit(
      masks,
      await analyse(masks, footage, new AbortController().signal),
      footage,
    );
    const boxes = covers.filter(({ first, end }) => frame >= first && frame < end).map(({ box }) => box);
    const patch = {
      ...wholeOf(picture),
      bytes: bufferOf(picture.pixels),
      stride: PIXEL_BYTES * picture.width,
    };
    for (const box of clip(boxes, [wholeOf(picture)])) blacken(patch, box);
  } finally {
    footage.close();
  }
}

/** Gives a repaired copy the edit of its original. Returns a notice if what that hides could not be passed on. */
export function passEditOn(original: string, copy: string): string | undefined {
  const [first] = partsAround(original) as [string];
  const [file, isFirst] = [savedEditPath(first), isSameFile(first, original)];
  try {
    if (!file || (!isFirst && !masksBeyond(readSavedEdit(first)))) return undefined;
    if (isFirst) return void saveEdit(copy, readSavedEdit(first));
  } catch {
    // The recording is saved, and that matters more than an edit file that is broken.
  }
  return `The masks of ${quoted(file!)} do not apply to the copy. Hide those things in it again before you send it.`;
}
