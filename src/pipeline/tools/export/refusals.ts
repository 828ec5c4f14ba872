/* A flag of an export is obeyed or refused. */
import { KrutError, usageError } from '../../../messages/errors.js';
import { formatRate, quoted } from '../../../messages/text.js';
import { EDIT_KEYS, editField, editName, textsOf, type Edit } from '../../edit/description.js';
import type { ResolvedEdit } from '../../edit/resolve.js';
import type { Clip } from '../../files/clip.js';
import { gifFps, type ExportKind } from './recipe.js';

type Flags = Edit & { fps?: number; quality?: number; maxBytes?: number };

export function refuseUnused(kind: ExportKind, { path, facts }: Clip, flags: Flags): void {
  const { fps, maxBytes } = flags;
  if (kind === '.gif' && fps !== undefined && fps > gifFps(Infinity))
    throw usageError(`A GIF cannot have --fps ${formatRate(fps)}. Use up to ${gifFps(Infinity)}.`);
  if (kind !== '.wav') {
    if (facts.picture) return;
    throw new KrutError(`${quoted(path)} has no pictures. Export it to a .wav file.`);
  }
  if (maxBytes !== undefined)
    throw usageError(
      '--max-size is for GIF, MP4, Matroska and WebM. Shorten a WAV file with --from and --to.',
    );
  const [pictureFlag] = [
    ...EDIT_KEYS.filter((key) => editField(key).isVisual && textsOf(flags, key).length > 0).map(editName),
    ...(['fps', 'quality'] as const).filter((key) => flags[key] !== undefined),
  ];
  if (pictureFlag)
    throw usageError(
      `--${pictureFlag} would have no effect, since a WAV file holds no pictures. Leave it out.`,
    );
  if (!facts.sound) throw new KrutError(`${quoted(path)} has no sound to put in a WAV file.`);
}

export function refuseUnusedPointerSize({ pointerSize }: Flags, { pointer }: ResolvedEdit): void {
  if (pointerSize !== undefined && pointer.length === 0)
    throw usageError(
      '--pointer-size would have no effect, since no pointer was left for the export to draw. Record with --cursor later.',
    );
}
