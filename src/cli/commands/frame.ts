import { resolve } from 'node:path';
import { DEFAULT_SETTINGS, parseValue } from '../../config/settings.js';
import { fileTime } from '../../config/values.js';
import { hideSavedMasks } from '../../pipeline/edit/saved-masks.js';
import { openClip } from '../../pipeline/files/clip.js';
import { checkIsNotInput, withExtension } from '../../pipeline/files/names.js';
import { partsNamedBy } from '../../pipeline/files/parts.js';
import { pastTheEnd, pictureAt } from '../../pipeline/tools/media-file.js';
import { savePicture, snapshotTarget } from '../../pipeline/tools/picture-file.js';
import { printPath, tell } from '../terminal.js';

const QUALITY = 90;
/** Rounding must not put a part's own start into the part before. */
const SLACK_MS = 1e-6;

/** A recording's time runs on through its later parts. */
async function partAt(path: string, ms: number): Promise<{ part: string; ms: number }> {
  const parts = partsNamedBy(path);
  if (parts.length === 1) return { part: path, ms };
  let endMs = 0;
  for (const part of parts) {
    const [clip, startMs] = [await openClip(part), endMs];
    clip.close();
    endMs += clip.facts.durationMs;
    const isInside = part === parts.at(-1) ? ms <= Math.round(endMs) : ms < endMs - SLACK_MS;
    if (isInside || clip.facts.fault) return { part, ms: Math.max(0, ms - startMs) };
  }
  throw pastTheEnd(endMs);
}

export async function frame(
  path: string,
  {
    at = '0',
    output,
    overwrite = false,
    edit,
  }: { at?: string; output?: string; overwrite?: boolean; edit?: boolean },
): Promise<void> {
  const ms = parseValue(fileTime, at, '--at');
  const target =
    output === undefined
      ? ({ path: withExtension(resolve(path), '.png'), ifTaken: overwrite ? 'overwrite' : 'number' } as const)
      : snapshotTarget({ ...DEFAULT_SETTINGS, output, overwrite });
  const shown = await partAt(path, ms);
  const picture = await pictureAt(shown.part, shown.ms, tell);
  checkIsNotInput(target, [path], 'the recording');
  if (edit) await hideSavedMasks(picture, shown.part, shown.ms, tell);
  printPath((await savePicture(picture, target, QUALITY)).path);
}
