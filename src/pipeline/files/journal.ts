import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ownFolders } from '../../config/store/own-folders.js';
import { processIdentity } from '../../devices/system/processes/process-identity.js';
import { openMovie } from '../../formats/open-movie.js';
import { withLaterParts } from './parts.js';
import { needsRepair, readFileWith } from './reading.js';

interface Entry {
  /** The recording's first file. */
  path: string;
  pid: number;
  identity: string;
}

export interface CutOffFile {
  path: string;
  /** Stops it from being offered again. */
  forget(): void;
}

const hasSamples = (path: string): boolean =>
  readFileWith(path, (source) => openMovie(source).tracks.some(({ length }) => length > 0));

/** Ignores errors: a recording must go on even if its journal entry cannot be written. */
function ignoringErrors<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** Keeps an entry for each recording in progress, so that files left by a killed recorder can be found. */
export class Journal {
  constructor(private readonly folder = join(ownFolders().state, 'unfinished')) {}

  /** Adds an entry for a recording, given its first file. Returns a function that removes the entry. */
  add(path: string): () => void {
    const { pid } = process;
    const entryPath = join(this.folder, `${Date.now()}-${pid}.json`);
    ignoringErrors(() => {
      const entry: Entry = { path, pid, identity: processIdentity(pid) };
      mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      writeFileSync(entryPath, JSON.stringify(entry), { mode: 0o600 });
    });
    return () => ignoringErrors(() => rmSync(entryPath));
  }

  /** The first file of each recording that is in progress, in any process. */
  runningPaths(): string[] {
    return this.#entries().flatMap(({ entry, isRunning }) => (isRunning ? [entry.path] : []));
  }

  /** Oldest first. Entries with no file to repair are removed. */
  cutOffFiles(): CutOffFile[] {
    return this.#entries().flatMap(({ name, entry, isRunning }) => {
      if (isRunning) return [];
      const forget = (): void => ignoringErrors(() => rmSync(join(this.folder, name)));
      const isCutOff = (each: string): boolean =>
        ignoringErrors(() => needsRepair(each) && hasSamples(each)) === true;
      const path = ignoringErrors(() => withLaterParts(entry.path).findLast(isCutOff));
      if (!path) forget();
      return path ? [{ path, forget }] : [];
    });
  }

  #entries(): { name: string; entry: Entry; isRunning: boolean }[] {
    return (ignoringErrors(() => readdirSync(this.folder).sort()) ?? []).flatMap((name) => {
      const entry = ignoringErrors(() => JSON.parse(readFileSync(join(this.folder, name), 'utf8')) as Entry);
      return entry ? [{ name, entry, isRunning: processIdentity(entry.pid) === entry.identity }] : [];
    });
  }
}
