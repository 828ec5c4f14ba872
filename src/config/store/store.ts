import { existsSync, lstatSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode, KrutError } from '../../messages/errors.js';
import { quoted } from '../../messages/text.js';
import { findOption, OPTION_KEYS, optionName, optionOf } from '../options.js';
import { formatOption, withConflictsUnset, type Settings } from '../settings.js';
import { withEntry } from './jsonc-edit.js';
import { ownFolders } from './own-folders.js';
import { FORMAT_VERSION, parseSettingsFile, type SettingsFile } from './settings-file.js';
import { loadSettingsWriter } from './settings-writer.js';

export const STORED_KEYS = OPTION_KEYS.filter((key) => !optionOf(key).transient);

const EMPTY_FILE = `{\n\t"version": ${FORMAT_VERSION}\n}\n`;

/** The persistent settings. A file that cannot be read is never written. */
export class SettingsStore {
  constructor(readonly path = join(ownFolders().settings, 'config.json')) {}

  read(): SettingsFile {
    let bytes = new Uint8Array(0);
    try {
      bytes = readFileSync(this.path);
    } catch (error) {
      if (!['ENOENT', 'ENOTDIR'].includes(errorCode(error) ?? '')) throw this.#accessError('read', error);
    }
    return parseSettingsFile(bytes, this.path);
  }

  /** Stores the options named in `changes`; undefined removes one. Transient options are ignored. */
  async save(changes: Partial<Settings>): Promise<void> {
    const persistent = withConflictsUnset(
      Object.fromEntries(Object.entries(changes).filter(([key]) => STORED_KEYS.some((each) => each === key))),
    );
    const keys = STORED_KEYS.filter((key) => key in persistent);
    if (keys.length === 0) return;
    const write = await loadSettingsWriter();
    let text = withEntry(this.read().text, 'version', FORMAT_VERSION);
    for (const key of keys)
      text = withEntry(
        text,
        optionName(key),
        formatOption(key, persistent),
        (name) => findOption(name) === key,
      );
    // Throws rather than replace a good file with one that would not open.
    parseSettingsFile(Buffer.from(text), this.path);
    try {
      write(this.path, text);
    } catch (error) {
      throw this.#accessError('written', error);
    }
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
    try {
      if (lstatSync(this.path).isSymbolicLink()) {
        const write = await loadSettingsWriter();
        writeFileSync(backup, readFileSync(this.path), { flag: 'wx', mode: 0o600 });
        write(this.path, EMPTY_FILE);
      } else renameSync(this.path, backup);
    } catch (error) {
      throw this.#accessError('moved', error);
    }
    return backup;
  }

  #accessError(verb: string, error: unknown): KrutError {
    const cause = errorCode(error) ?? 'unknown error';
    const remedy = ['ENOSPC', 'EDQUOT', 'EFBIG'].includes(cause)
      ? 'Free some space'
      : cause === 'ELOOP'
        ? 'Mend its link'
        : 'Check its permissions';
    return new KrutError(
      `The settings file ${quoted(this.path)} cannot be ${verb} (${cause}). ${remedy}, or use --no-config.`,
    );
  }
}
