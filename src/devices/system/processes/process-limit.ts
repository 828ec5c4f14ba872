import { readFileSync } from 'node:fs';

/** A limit in bytes that `ulimit` has set for this process. Infinity if there is none, or none is known. */
export function processLimit(name: 'file size' | 'address space'): number {
  try {
    const limits = readFileSync('/proc/self/limits', 'utf8');
    return Number(new RegExp(`^Max ${name} +(\\d+)`, 'm').exec(limits)?.[1] ?? Infinity);
  } catch {
    return Infinity;
  }
}
