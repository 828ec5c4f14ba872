/* Lists the recordings of a folder from names, sizes and dates. Only files that are named like parts or sound files are opened. */
import type { Stats } from 'node:fs';
import { readdir, stat, unlink } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { errorCode, KrutError } from '../../../messages/errors.js';
import { quoted } from '../../../messages/text.js';
import { readError } from '../../files/file-errors.js';
import { Journal } from '../../files/journal.js';
import { isMediaName } from '../../files/output-choice.js';
import { recordingIdOf } from '../../files/parts.js';
import { needsRepair } from '../../files/reading.js';
import { groupFiles, type FolderFile, type RecordingFiles } from './group-files.js';

/** A recorder writes at least once a second. */
export const RECENT_MS = 3000;

/** In this order. Of a link, only the link goes. */
export async function deleteFiles(paths: readonly string[]): Promise<void> {
  for (const path of paths) {
    await unlink(path).catch((error: unknown) => {
      const code = errorCode(error);
      if (code !== 'ENOENT')
        throw new KrutError(
          `Cannot delete ${quoted(basename(path))}: the system reports ${code}. Check the folder's permissions.`,
        );
    });
  }
}

export interface ListedRecording extends RecordingFiles {
  /** It is being recorded, by this process or another. */
  isLive: boolean;
}

/** Undefined for a file that has gone, or a link that leads nowhere. */
const statIfThere = (path: string): Promise<Stats | undefined> => stat(path).catch(() => undefined);

/** The same under each of a file's names. */
const identityOf = ({ dev, ino }: Stats): string => `${dev}:${ino}`;

/** A folder that does not exist yet has none. */
export async function listMediaFiles(folder: string): Promise<(FolderFile & { identity: string })[]> {
  const names = await readdir(folder).catch((error: unknown) => {
    if (errorCode(error) === 'ENOENT') return [];
    throw readError(error, folder);
  });
  const paths = names
    .filter((name) => !name.startsWith('.') && isMediaName(name))
    .map((name) => join(folder, name));
  const found = await Promise.all(paths.map(statIfThere));
  return found.flatMap((stats, i) =>
    stats?.isFile()
      ? [{ path: paths[i]!, sizeBytes: stats.size, modifiedMs: stats.mtimeMs, identity: identityOf(stats) }]
      : [],
  );
}

/** The library keeps no journal, so its recordings are known only by being unfinished and just written to. */
function isGrowing({ path, modifiedMs }: FolderFile): boolean {
  try {
    return Math.abs(Date.now() - modifiedMs) < RECENT_MS && needsRepair(path);
  } catch {
    return false;
  }
}

/** `ownPath` is the file that this process is recording to, if any. */
export async function listRecordings(
  folder: string,
  ownPath: string | undefined,
): Promise<ListedRecording[]> {
  const files = await listMediaFiles(folder);
  const running = await Promise.all([ownPath ?? [], new Journal().runningPaths()].flat().map(statIfThere));
  const identities = running.flatMap((stats) => (stats ? [identityOf(stats)] : []));
  const live = new Set(
    files.filter((file) => identities.includes(file.identity) || isGrowing(file)).map(({ path }) => path),
  );
  return groupFiles(files, recordingIdOf).map((each) => ({
    ...each,
    isLive: each.paths.some((path) => live.has(path)),
  }));
}

/** It changes when a file is made, renamed or deleted there. */
export const folderVersion = async (folder: string): Promise<string> =>
  `${folder} ${(await statIfThere(folder))?.ctimeMs}`;
