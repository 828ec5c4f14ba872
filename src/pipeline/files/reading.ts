import { closeSync, openSync, statSync } from 'node:fs';
import { containerOfPath, CONTAINERS } from '../../formats/containers.js';
import { FileSource } from '../../formats/io/byte-source.js';
import { KrutError } from '../../messages/errors.js';
import { quoted } from '../../messages/text.js';
import { readError } from './file-errors.js';

/** Opens a file to read. */
export function openPlainFile(path: string): number {
  try {
    // Opening a pipe would wait for ever.
    if (!statSync(path).isFile())
      throw new KrutError(`Cannot read ${quoted(path)}: it is not a plain file. Name a recording.`);
    return openSync(path, 'r');
  } catch (error) {
    throw readError(error, path);
  }
}

/** The file is closed when `read` returns, so that must not be asynchronous. */
export function readFileWith<T>(path: string, read: (source: FileSource) => T): T {
  const fd = openPlainFile(path);
  try {
    return read(new FileSource(fd));
  } finally {
    closeSync(fd);
  }
}

/** Whether a recording of ours was cut off before its writer could finish it. */
export function needsRepair(path: string): boolean {
  const name = containerOfPath(path);
  const container = name && CONTAINERS[name];
  if (!container?.isFinished) return false;
  return !readFileWith(path, (source) => container.isFinished!(source));
}
