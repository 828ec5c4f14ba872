import { containerOfPath } from '../../formats/containers.js';
import { formatBytes, plural } from '../../messages/text.js';
import { cutOffNotice, describeFile, hasAssumedRate } from '../../pipeline/tools/media-file.js';
import { repairFile } from '../../pipeline/tools/repair.js';
import { progressBar } from '../progress-bar.js';
import { stopSignal } from '../signals.js';
import { printJson, printPath, tell } from '../terminal.js';

export async function repair(
  path: string,
  { output, overwrite, json }: { output?: string; overwrite?: boolean; json?: boolean },
): Promise<void> {
  const { durationMs, editNotice, ...file } = await repairFile(path, {
    output,
    overwrite,
    onProgress: progressBar('Repairing'),
    signal: stopSignal(),
  });
  const original = containerOfPath(file.path) === 'mov' && (await describeFile(path));
  if (original && hasAssumedRate(original)) tell(cutOffNotice(path, original)!);
  const lost =
    file.lostBytes > 0 ? ` ${formatBytes(file.lostBytes)} of cut or damaged data was left out.` : '';
  const frames = file.frames > 0 ? `${plural(file.frames, 'frame')}, ` : '';
  tell(`Recovered ${frames}${(durationMs / 1000).toFixed(1)} s.${lost}`);
  if (editNotice) tell(editNotice);
  if (json) printJson({ ...file, durationSeconds: Math.round(durationMs) / 1000 });
  else printPath(file.path);
}
