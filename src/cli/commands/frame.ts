import { resolve } from 'node:path';
import { DEFAULT_SETTINGS, parseValue } from '../../config/settings.js';
import { fileTime } from '../../config/values.js';
import { hideSavedMasks } from '../../pipeline/edit/saved-masks.js';
import { checkIsNotInput, withExtension } from '../../pipeline/files/names.js';
import { pictureAt } from '../../pipeline/tools/media-file.js';
import { savePicture, snapshotTarget } from '../../pipeline/tools/picture-file.js';
import { printPath, tell } from '../terminal.js';

const QUALITY = 90;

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
  const picture = await pictureAt(path, ms, tell);
  checkIsNotInput(target, [path], 'the recording');
  if (edit) await hideSavedMasks(picture, path, ms, tell);
  printPath((await savePicture(picture, target, QUALITY)).path);
}
