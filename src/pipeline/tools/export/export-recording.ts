import { rmSync } from 'node:fs';
import { KrutError, toKrutError } from '../../../messages/errors.js';
import { quoted } from '../../../messages/text.js';
import type { Target } from '../../files/names.js';
import type { RecordedFile } from '../../files/saved-files.js';
import { exportFiles, type ExportOptions } from './export.js';

/**
 * Exports a stopped recording, and returns the files that remain. The AVI files are deleted only once the
 * export is whole.
 */
export async function exportRecording(
  files: readonly RecordedFile[],
  target: Target,
  options: ExportOptions,
): Promise<RecordedFile[]> {
  const parts = files.filter(({ frames }) => frames > 0);
  const { path, sizeBytes, durationMs } = await exportFiles(
    parts.map(({ path }) => path),
    target,
    { ...options, keepsSize: true },
  ).catch((error: unknown) => {
    throw new KrutError(`${toKrutError(error).message} The recording is kept as ${quoted(parts[0]!.path)}.`);
  });
  // An abort that came in meanwhile would delete an export that has already replaced the old file.
  for (const part of parts) rmSync(part.path, { force: true });
  return [
    { path, sizeBytes, durationMs, frames: parts.reduce((sum, { frames }) => sum + frames, 0) },
    ...files.filter((file) => !parts.includes(file)),
  ];
}
