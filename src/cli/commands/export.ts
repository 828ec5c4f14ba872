import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseOption, parseValue } from '../../config/settings.js';
import { byteSize, fileTime } from '../../config/values.js';
import { usageError } from '../../messages/errors.js';
import { formatBytes, formatClock, plural, quoted } from '../../messages/text.js';
import { chooseTarget, partPath } from '../../pipeline/files/names.js';
import { withLaterParts } from '../../pipeline/files/parts.js';
import { exportFiles } from '../../pipeline/tools/export/export.js';
import { EXPORT_ENCODERS } from '../../pipeline/tools/export/recipes.js';
import { describeConcessions } from '../../pipeline/tools/export/size-limit.js';
import { progressBar } from '../progress-bar.js';
import { stopSignal } from '../signals.js';
import { printJson, printPath, tell } from '../terminal.js';

const sizeLimit = byteSize(1e3, 200e9);

export type ExportFlags = Partial<
  Record<'output' | 'from' | 'to' | 'scale' | 'fps' | 'quality' | 'maxSize', string>
> & {
  overwrite?: boolean;
  json?: boolean;
};

export async function exportCommand(files: string[], flags: ExportFlags): Promise<void> {
  const { output, from, to, maxSize, overwrite = false } = flags;
  if (output === undefined) throw usageError('Name the file to write, like -o demo.mp4.');
  const target = chooseTarget({ output, overwrite, outputDir: undefined }, Object.keys(EXPORT_ENCODERS));
  const picture = (['scale', 'fps', 'quality'] as const).map((key) =>
    flags[key] === undefined ? {} : parseOption(key, flags[key]),
  );
  const [fromMs, toMs] = [from, to].map((text, i) =>
    text === undefined ? undefined : parseValue(fileTime, text, i ? '--to' : '--from'),
  );
  const maxBytes = maxSize === undefined ? undefined : parseValue(sizeLimit, maxSize, '--max-size');
  const paths = files.length === 1 ? withLaterParts(resolve(files[0]!)) : files;
  const next = partPath(resolve(files[0]!), 2);
  if (files.length === 1 && existsSync(next) && !paths.includes(next))
    tell(
      `${quoted(next)} is left out, since no id marks it as a part of this recording. To join files, name each.`,
    );
  if (paths.length > 1) tell(`Joining ${plural(paths.length, 'file')}.`);

  const options = {
    ...picture[0],
    ...picture[1],
    ...picture[2],
    fromMs,
    toMs,
    maxBytes,
    signal: stopSignal(),
    onNotice: tell,
    onProgress: progressBar('Exporting'),
  };
  const { path, sizeBytes, durationMs, gaveUp = [] } = await exportFiles(paths, target, options);
  tell(`Exported ${formatClock(durationMs)}, ${formatBytes(sizeBytes)}.`);
  if (gaveUp.length > 0)
    tell(`To fit in ${formatBytes(maxBytes!)}, lowered the ${describeConcessions(gaveUp)}.`);
  if (flags.json) printJson({ path, sizeBytes, durationSeconds: Math.round(durationMs) / 1000, gaveUp });
  else printPath(path);
}
