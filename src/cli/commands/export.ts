import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseOption, parseValue } from '../../config/settings.js';
import { formatDuration, sizeLimit } from '../../config/values.js';
import { usageError } from '../../messages/errors.js';
import { formatBytes, formatClock, plural, quoted } from '../../messages/text.js';
import { EDIT_KEYS, editName, type Edit, type EditKey } from '../../pipeline/edit/description.js';
import { readEditFile } from '../../pipeline/edit/edit-file.js';
import { parseField } from '../../pipeline/edit/parse-edit.js';
import { readSavedEdit, savedEditPath } from '../../pipeline/edit/saved-edit.js';
import { chooseTarget, partPath } from '../../pipeline/files/names.js';
import { withLaterParts, partsAround } from '../../pipeline/files/parts.js';
import { exportFiles, type Redacted } from '../../pipeline/tools/export/export.js';
import { EXPORT_KINDS } from '../../pipeline/tools/export/recipe.js';
import { describeConcessions } from '../../pipeline/tools/export/size-limit.js';
import { formatRect } from '../../screen-data/geometry.js';
import { clipboardForFlag } from '../clipboard-flag.js';
import { progressBar } from '../progress-bar.js';
import { stopSignal } from '../signals.js';
import { printJson, printPath, tell } from '../terminal.js';

/** `--json` has them all. */
const MAX_REDACTIONS_TOLD = 20;

export type ExportFlags = Partial<
  Record<'output' | 'fps' | 'quality' | 'maxSize', string> & { edit: string | false } & Record<
      EditKey,
      string | string[]
    >
> & {
  overwrite?: boolean;
  clipboard?: boolean;
  json?: boolean;
};

const seconds = (ms: number): number => Math.round(ms) / 1000;

function tellRedacted(redacted: readonly Redacted[]): void {
  for (const { box, fromMs, toMs } of redacted.slice(0, MAX_REDACTIONS_TOLD))
    tell(
      `Redacted within ${formatRect(box)}, from ${formatDuration(Math.round(fromMs))} to ${formatDuration(Math.round(toMs))}.`,
    );
  if (redacted.length > MAX_REDACTIONS_TOLD)
    tell(`And in ${plural(redacted.length - MAX_REDACTIONS_TOLD, 'more place')}. --json lists all.`);
}

function pathsOf(files: string[]): string[] {
  const paths = files.length === 1 ? withLaterParts(resolve(files[0]!)) : files;
  const next = partPath(resolve(files[0]!), 2);
  if (files.length === 1 && existsSync(next) && !paths.includes(next))
    tell(
      `${quoted(next)} is left out, since no id marks it as a part of this recording. To join files, name each.`,
    );
  if (paths.length > 1) tell(`Joining ${plural(paths.length, 'file')}.`);
  return paths;
}

/** What was hidden in the TUI stays hidden, though the rest of that edit applies only with --edit. */
function savedMasks(paths: readonly string[]): Edit {
  let hidden: Edit = {};
  for (const path of new Set(paths.map((each) => partsAround(each)[0]!))) {
    const file = savedEditPath(path);
    if (!file) continue;
    const [{ mask, redact }, parts] = [readSavedEdit(path), partsAround(path)];
    if (!mask && !redact) tell(`${quoted(file)} is not applied. To apply it, name it with --edit.`);
    else if (parts.every((part, i) => part === resolve(paths[i] ?? ''))) {
      hidden = { mask, redact };
      tell(
        `Applying the masks and redactions of ${quoted(file)}. --edit applies all of it, and --no-edit none.`,
      );
    } else
      throw usageError(
        `${quoted(file)} hides parts of ${quoted(path)}, and its times do not fit these files. Export that recording by itself first, or add --no-edit.`,
      );
  }
  return hidden;
}

export async function exportCommand(files: string[], flags: ExportFlags): Promise<void> {
  const { output, maxSize, overwrite = false } = flags;
  if (output === undefined) throw usageError('Name the file to write, like -o demo.mp4.');
  const target = chooseTarget({ output, overwrite, outputDir: undefined }, [...EXPORT_KINDS]);
  const given = [
    ...EDIT_KEYS.map((key) => parseField(key, [flags[key] ?? []].flat(), `--${editName(key)}`)),
    ...(['fps', 'quality'] as const).map((key) =>
      flags[key] === undefined ? {} : parseOption(key, flags[key]),
    ),
  ];
  const maxBytes = maxSize === undefined ? undefined : parseValue(sizeLimit, maxSize, '--max-size');
  const paths = pathsOf(files);
  const edit =
    flags.edit === undefined ? savedMasks(paths) : flags.edit === false ? {} : readEditFile(flags.edit);
  const copy = flags.clipboard ? await clipboardForFlag() : undefined;
  const { path, sizeBytes, durationMs, gaveUp, redacted } = await exportFiles(paths, target, {
    ...(Object.assign({}, ...given) as Edit),
    edit,
    maxBytes,
    signal: stopSignal(),
    onNotice: tell,
    onProgress: progressBar('Exporting'),
  });
  tell(`Exported ${formatClock(durationMs)}, ${formatBytes(sizeBytes)}.`);
  tellRedacted(redacted);
  if (gaveUp.length > 0)
    tell(`To fit in ${formatBytes(maxBytes!)}, lowered the ${describeConcessions(gaveUp)}.`);
  const copyFault = await copy?.([path]);
  if (!flags.json) printPath(path);
  else
    printJson({
      ...{ path, sizeBytes, durationSeconds: seconds(durationMs), gaveUp },
      redacted: redacted.map(({ fromMs, toMs, ...rest }) => ({
        ...rest,
        fromSeconds: seconds(fromMs),
        toSeconds: seconds(toMs),
      })),
    });
  if (copyFault) throw copyFault;
}
