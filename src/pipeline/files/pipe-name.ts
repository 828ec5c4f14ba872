import { statSync } from 'node:fs';
import { expandHome } from '../../devices/system/files/folders.js';

/** The others cannot be opened again if the standard output is a socket, as under ssh. */
const STDOUT_NAMES = ['-', '/dev/stdout', '/dev/fd/1'];

export const isStdoutName = (output: string | undefined): boolean => STDOUT_NAMES.includes(output ?? '');

/** Whether `-o` names the standard output or a FIFO, which get a stream instead of a file. */
export function isPipeName(output: string | undefined): output is string {
  if (output === undefined) return false;
  try {
    return isStdoutName(output) || statSync(expandHome(output)).isFIFO();
  } catch {
    return false;
  }
}
