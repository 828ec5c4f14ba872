import { parseOption, parseValue } from '../../config/settings.js';
import { formatDuration, sizeLimit } from '../../config/values.js';
import { usageError } from '../../messages/errors.js';
import { formatBytes, formatClock, plural, quoted } from '../../messages/text.js';
import { EDIT_KEYS, editName, joinEdits, type Edit, type EditKey } from '../../pipeline/edit/description.js';
import { readEditFile } from '../../pipeline/edit/edit-file.js';
import { parseField } from '../../pipeline/edit/parse-edit.js';
import { savedEditPath } from '../../pipeline/edit/saved-edit.js';
import { savedMasks } from '../../pipeline/edit/saved-masks.js';
import { chooseTarget } from '../../pipeline/files/names.js';
import { partsNamedBy } from '../../pipeline/files/parts.js';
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
  const paths = files.length === 1 ? partsNamedBy(files[0]!, tell) : files;
  if (paths.length > 1) tell(`Joining ${plural(paths.length, 'file')}.`);
  return paths;
}

function editOf(file: ExportFlags['edit'], paths: readonly string[], flagged: Edit): Edit {
  if (file === false) return {};
  const edit = file === undefined ? {} : readEditFile(file);
  const masks = savedMasks(paths, joinEdits(edit, flagged), '--no-edit', tell);
  const saved = savedEditPath(paths[0]!);
  if (saved && file === undefined) tell(`To apply all of ${quoted(saved)}, name it with --edit.`);
  return joinEdits(edit, masks);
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
  const flagged = Object.assign({}, ...given) as Edit;
  const edit = editOf(flags.edit, paths, flagged);
  const copy = flags.clipboard ? await clipboardForFlag() : undefined;
  const { path, sizeBytes, durationMs, gaveUp, redacted } = await exportFiles(paths, target, {
    ...flagged,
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
