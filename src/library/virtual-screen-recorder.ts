/* The process that records a virtual screen for the library. It saves the recording when its parent goes. */
import { toKrutError } from '../messages/errors.js';
import type { FileInfo } from '../pipeline/session/public-status.js';
import type { Options } from './options.js';
import { Recorder } from './recorder.js';

export type Call =
  { type: 'start'; options: Options } | { type: 'mark'; title?: string } | { type: 'stop' | 'abort' };

export interface Answer {
  files: FileInfo[];
  warnings: string[];
  error?: string;
}

const warnings = new Set<string>();
let recorder: Recorder | undefined;

async function run(call: Call): Promise<FileInfo[]> {
  if (call.type === 'start') {
    // A virtual screen has no saver, and must not keep the user's own screen awake.
    recorder = new Recorder({ keepAwake: false, ...call.options }).on('warning', (text) =>
      warnings.add(text),
    );
    await recorder.start();
  } else if (call.type === 'mark') recorder!.mark(call.title);
  else if (call.type === 'abort') await recorder!.abort();
  if (call.type !== 'stop') return [];
  const files = await recorder!.stop();
  const { flatFilmWarning } = await import('../pipeline/tools/flat-film.js');
  const warning = await flatFilmWarning(files.map(({ path }) => path));
  if (warning) warnings.add(warning);
  return files;
}

process.on('message', (call: Call) => {
  void run(call)
    .then(
      (files) => ({ files }),
      (error: unknown) => ({ files: [], error: toKrutError(error).message }),
    )
    .then((result) => process.send!({ ...result, warnings: [...warnings] } satisfies Answer, () => {}));
});
const save = (): void => void recorder?.stop().catch(() => {});
// Ctrl+C reaches the parent too, which decides what becomes of the recording.
process.on('disconnect', save).on('SIGINT', () => {});
