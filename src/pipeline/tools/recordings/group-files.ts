/* Which files of a folder make up one recording. This is pure: the caller reads the folder. */
import { containerOfPath } from '../../../formats/containers.js';
import { withExtension } from '../../files/names.js';
import { isMovieName } from '../../files/output-choice.js';
import { withLaterParts, type IdReader } from '../../files/parts.js';

export interface FolderFile {
  path: string;
  sizeBytes: number;
  modifiedMs: number;
}

export interface RecordingFiles {
  /** Of the first part. */
  path: string;
  parts: string[];
  /** The parts, and then the WAV files that were recorded beside them. */
  paths: string[];
  sizeBytes: number;
  modifiedMs: number;
}

/** For each video, the WAV file of the same name and id. */
function findSidecars(byPath: ReadonlyMap<string, FolderFile>, idOf: IdReader): Map<FolderFile, FolderFile> {
  const owners = new Map<FolderFile, FolderFile>();
  for (const file of byPath.values()) {
    const wav = byPath.get(withExtension(file.path, '.wav'));
    const id = wav && isMovieName(file.path) ? idOf(file.path) : undefined;
    if (wav && id !== undefined && id === idOf(wav.path)) owners.set(wav, file);
  }
  return new Map([...owners].map(([wav, video]) => [video, wav]));
}

/** Newest first, with each file in just one recording. */
export function groupFiles(files: readonly FolderFile[], idOf: IdReader): RecordingFiles[] {
  const free = new Map(files.map((file) => [file.path, file]));
  const allPaths = new Set(free.keys());
  const sidecars = findSidecars(free, idOf);
  for (const { path } of sidecars.values()) free.delete(path);
  const recordings: RecordingFiles[] = [];
  // A first part has a shorter name than those after it.
  for (const { path } of [...free.values()].sort((a, b) => a.path.length - b.path.length)) {
    if (!free.has(path)) continue;
    const named = containerOfPath(path) ? withLaterParts(path, (each) => allPaths.has(each), idOf) : [path];
    const paths = named.filter((each) => free.has(each));
    const parts = paths.map((each) => free.get(each)!);
    for (const each of paths) free.delete(each);
    const all = [...parts, ...parts.flatMap((part) => sidecars.get(part) ?? [])];
    recordings.push({
      path,
      parts: paths,
      paths: all.map((file) => file.path),
      sizeBytes: all.reduce((sum, { sizeBytes }) => sum + sizeBytes, 0),
      modifiedMs: all.reduce((latest, { modifiedMs }) => Math.max(latest, modifiedMs), -Infinity),
    });
  }
  return recordings.sort((a, b) => b.modifiedMs - a.modifiedMs || (a.path < b.path ? 1 : -1));
}
