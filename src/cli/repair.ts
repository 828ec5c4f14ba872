import { formatBytes, plural } from '../config/text.js';
import { repairFile } from '../pipeline/repair.js';
import { stopSignal } from './signals.js';
import { printJson, printPath, showProgress, tell } from './terminal.js';

const PROGRESS_STEP = 0.1;

export async function repair(
  path: string,
  { output, overwrite, json }: { output?: string; overwrite?: boolean; json?: boolean },
): Promise<void> {
  let shown = -Infinity;
  const onProgress = (share: number): void => {
    if (share - shown >= (process.stderr.isTTY ? 0.01 : PROGRESS_STEP))
      showProgress(`Repairing: ${Math.floor(100 * (shown = share))} %`);
  };
  const { durationMs, ...file } = await repairFile(path, {
    output,
    overwrite,
    onProgress,
    signal: stopSignal(),
  });
  const lost =
    file.lostBytes > 0 ? ` ${formatBytes(file.lostBytes)} of cut or damaged data was left out.` : '';
  tell(`Recovered ${plural(file.frames, 'frame')}, ${(durationMs / 1000).toFixed(1)} s.${lost}`);
  if (json) printJson({ ...file, durationSeconds: Math.round(durationMs) / 1000 });
  else printPath(file.path);
}
