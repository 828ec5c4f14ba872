/*
 * V8 reserves 10 GB of address space for each WebAssembly memory, in place of checking its bounds. `ulimit -v` counts
 * that. Node.js can be told to check bounds instead, but only as it starts, so the program starts again.
 */
import { replaceProcess } from '../devices/system/native/libc.js';

export function restartWithBoundsChecks(flag: string): void {
  const words = process.argv.slice(1);
  // Those of a shell's process substitution, as in `-o >(mpv -)`.
  const namedFds = words.flatMap((word) => /\/dev\/fd\/(\d+)$/.exec(word)?.slice(1).map(Number) ?? []);
  replaceProcess([process.execPath, flag, ...process.execArgv, ...words], [0, 1, 2, ...namedFds]);
}
