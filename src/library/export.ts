import { parseValue } from '../config/settings.js';
import { sizeLimit } from '../config/values.js';
import { toKrutError, usageError } from '../messages/errors.js';
import { chooseTarget } from '../pipeline/files/names.js';
import { partsNamedBy } from '../pipeline/files/parts.js';
import type { ExportedFile } from '../pipeline/tools/export/export.js';
import { EXPORT_KINDS } from '../pipeline/tools/export/recipe.js';
import type { EditOptions } from './edit-options.js';
import { readOptions, type Options } from './options.js';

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
  const edit = (await import('./edit-options.js')).readEdit(fields);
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
