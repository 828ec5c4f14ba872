import { existsSync, lstatSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode, KrutError } from '../../messages/errors.js';
import { quoted } from '../../messages/text.js';
import { storedOnly, withConflictsUnset, type Settings } from '../settings.js';
import { ownFolders } from './own-folders.js';

/** Loaded on use, since most runs have no settings file. */
const open = async (path: string, isEmptied?: boolean) =>
  (await import('./settings-file.js')).openSettingsFile(path, isEmptied);

/** The settings that every command starts from. A file that cannot be read is never written. */
export class SettingsStore {
  constructor(readonly path = join(ownFolders().settings, 'config.json')) {}

  read(): Promise<Partial<Settings>> {
    return this.#attempt('read', async () =>
      statSync(this.path, { throwIfNoEntry: false }) ? { ...(await open(this.path)).store } : {},
    );
  }

  /** Stores the options named in `changes`; undefined removes one. Transient options are ignored. */
  async save(changes: Partial<Settings>): Promise<void> {
    const persistent = withConflictsUnset(storedOnly(changes));
    if (Object.keys(persistent).length === 0) return;
    await this.#attempt('written', async () => {
      const conf = await open(this.path);
      conf.store = { ...conf.store, ...persistent };
    });
  }

  /**
   * Moves the settings to a backup, even if they are invalid. A link stays, and its target is emptied. Returns the
   * backup's path, or undefined if there was no file.
   */
  async setAside(): Promise<string | undefined> {
    if (!existsSync(this.path)) return undefined;
    let number = 1;
    while (lstatSync(`${this.path}.${number}.bak`, { throwIfNoEntry: false })) number++;
    const backup = `${this.path}.${number}.bak`;
    await this.#attempt('moved', async () => {
      if (!lstatSync(this.path).isSymbolicLink()) return renameSync(this.path, backup);
      writeFileSync(backup, readFileSync(this.path), { flag: 'wx', mode: 0o600 });
      (await open(this.path, true)).clear();
    });
    return backup;
  }

  async #attempt<T>(verb: string, work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      const cause = errorCode(error);
      if (!cause || cause === 'EMFILE') throw error;
      const remedy = ['ENOSPC', 'EDQUOT', 'EFBIG'].includes(cause)
        ? 'Free some space'
        : cause === 'ELOOP'
          ? 'Mend its link'
          : 'Check its permissions';
      throw new KrutError(
        `The settings file ${quoted(this.path)} cannot be ${verb} (${cause}). ${remedy}, or use --no-config.`,
      );
    }
  }
}
