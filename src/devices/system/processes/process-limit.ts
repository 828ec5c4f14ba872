import { readFileSync } from 'node:fs';

/** A limit, in bytes or files, that `ulimit` has set for this process. Infinity if there is none, or none is known. */
export function processLimit(name: 'file size' | 'address space' | 'open files'): number {
  try {
    const limits = readFileSync('/proc/self/limits', 'utf8');
    return Number(new RegExp(`^Max ${name} +(\\d+)`, 'm').exec(limits)?.[1] ?? Infinity);
  } catch {
    return Infinity;
  }
}

/** Each thread takes several descriptors, and the X server and sound libraries give no cause when they get none. */
export const MIN_OPEN_FILES = 64;
