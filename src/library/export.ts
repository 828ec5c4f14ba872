import { parseValue } from '../config/settings.js';
import { ANNOTATION } from '../config/store/jsonc-entries.js';
import { sizeLimit } from '../config/values.js';
import { toKrutError, usageError } from '../messages/errors.js';
import { editField, joinEdits, type Edit, type EditKey } from '../pipeline/edit/description.js';
import { EDIT_VERSION, editKeyOf, parseField } from '../pipeline/edit/parse-edit.js';
import { chooseTarget } from '../pipeline/files/names.js';
import { partsNamedBy } from '../pipeline/files/parts.js';
import type { ExportedFile } from '../pipeline/tools/export/export.js';
import { EXPORT_KINDS } from '../pipeline/tools/export/recipe.js';
import { readOptions, type Options } from './options.js';

type Given<Value> = Value extends (infer Item)[]
  ? Item | string | true | (Item | string)[]
  : Value | string | true;

/** Each field as its value, with times in milliseconds, or as text like that of its flag. A parsed edit file is one too. */
export type EditOptions = { [Key in Exclude<EditKey, 'speed'>]?: Given<NonNullable<Edit[Key]>> } & {
  speed?: Given<(NonNullable<Edit['speed']>[number] | number)[]>;
  version?: typeof EDIT_VERSION;
  /** An edit file names its recording's extension and id. They have no effect here. */
  extension?: string;
  recording?: string;
};

export interface ExportOptions extends EditOptions, Pick<Options, 'fps' | 'quality' | 'overwrite'> {
  /** Its extension picks MP4, GIF, WAV, MKV or WebM. */
  output: string;
  /** In bytes, or as text like `10MB`. */
  maxSize?: number | string;
  /** False leaves out the masks and redactions of the edit file that lies beside the recording. */
  savedMasks?: boolean;
  signal?: AbortSignal;
  /** From 0 to 1. */
  onProgress?: (share: number) => void;
  onWarning?: (text: string) => void;
}

/** A value becomes the text of its flag, so that it has the same limits. One of the wrong type is shown as it came. */
function textOf(key: EditKey, value: unknown): string | true {
  if (typeof value === 'string' || value === true) return value;
  const { type } = editField(key);
  try {
    const text = type.format(value);
    return type.parse(text) === undefined ||
      Object.keys(value as object).some((name) => !(name in (type.parse(text) as object)))
      ? String(JSON.stringify(value))
      : text;
  } catch {
    return String(JSON.stringify(value));
  }
}

function readEdit({ version = EDIT_VERSION, ...fields }: EditOptions): Edit {
  if (Number(version) !== EDIT_VERSION)
    throw usageError(`This release reads edits of format version ${EDIT_VERSION} only.`);
  delete fields.extension;
  delete fields.recording;
  return Object.entries(fields)
    .filter(([name]) => !ANNOTATION.test(name))
    .reduce((edit: Edit, [name, given]: [string, unknown]) => {
      const key = editKeyOf(name);
      // In a list, an empty value is more likely a mask that the caller failed to work out.
      const values: unknown[] = Array.isArray(given)
        ? given
        : given === undefined || given === null || given === false
          ? []
          : [given];
      return joinEdits(
        edit,
        parseField(
          key,
          values.map((value) => textOf(key, value)),
          name,
        ),
      );
    }, {});
}

/** Edits a recording into a new file. Given one path it joins that file's later parts, and given a list exactly those. */
export async function exportRecording(
  files: string | readonly string[],
  options: ExportOptions,
): Promise<ExportedFile> {
  const {
    output,
    overwrite = false,
    fps,
    quality,
    maxSize,
    signal,
    onProgress,
    onWarning,
    savedMasks: usesSavedMasks = true,
    ...fields
  } = options ?? {};
  const settings = readOptions({ output, overwrite, fps, quality }, [
    'output',
    'overwrite',
    'fps',
    'quality',
  ]);
  const paths = typeof files === 'string' ? partsNamedBy(files, onWarning) : files;
  const arePaths =
    Array.isArray(paths) && paths.length > 0 && paths.every((path) => typeof path === 'string');
  if (settings.output === undefined || !arePaths)
    throw usageError("Name a recording by its path, and the file to write, like { output: 'demo.mp4' }.");
  const target = chooseTarget(
    { output: settings.output, overwrite: settings.overwrite!, outputDir: undefined },
    [...EXPORT_KINDS],
  );
  const { exportFiles } = await import('../pipeline/tools/export/export.js');
  const { savedMasks } = await import('../pipeline/edit/saved-masks.js');
  const edit = readEdit(fields);
  return exportFiles(paths, target, {
    ...{
      ...edit,
      edit: usesSavedMasks === false ? {} : savedMasks(paths, edit, 'savedMasks: false', onWarning),
      fps: settings.fps,
      quality: settings.quality,
      signal,
      onProgress,
      onNotice: onWarning,
    },
    maxBytes: maxSize === undefined ? undefined : parseValue(sizeLimit, String(maxSize), 'maxSize'),
  }).catch((error: unknown) => Promise.reject(toKrutError(error)));
}
