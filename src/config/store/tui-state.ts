/* What the TUI remembers of its keys from one run to the next. It is apart from the settings, so no script meets it. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type Conf from 'conf';
import { errorCode, KrutError } from '../../messages/errors.js';
import { quoted } from '../../messages/text.js';
import { optionOf, STORED_KEYS, type OptionKey } from '../options.js';
import { formatOption, storedOnly, withConflictsUnset, type Settings } from '../settings.js';
import { ownFolders } from './own-folders.js';

const FILE_NAME = 'tui';

/** Both are text as it is typed, or null for no value. */
interface Entry {
  value: string | null;
  /** The stored setting that it was chosen over. Once that is changed, the entry no longer counts. */
  over: string | null;
}

/** The stored values that decide this option: its own, and those of the options that exclude it. */
function storedBehind(key: OptionKey, stored: Partial<Settings>): string | null {
  const keys = Object.keys(withConflictsUnset({ [key]: true })) as OptionKey[];
  return keys.flatMap((each) => formatOption(each, stored) ?? []).join() || null;
}

export class TuiState {
  constructor(private readonly folder = ownFolders().state) {}

  /** What is to be laid over these stored settings. Entries that cannot be read are left out. */
  async read(stored: Partial<Settings>): Promise<Partial<Settings>> {
    if (!existsSync(this.#path)) return {};
    const entries = await this.#use((conf) => conf.store);
    return Object.fromEntries(
      STORED_KEYS.flatMap((key) => {
        const { value, over } = entries[key] ?? {};
        const { type, unset } = optionOf(key);
        const parsed = typeof value === 'string' ? type.parse(value) : undefined;
        const isValid = parsed !== undefined || (value === null && unset !== undefined);
        return isValid && over === storedBehind(key, stored) ? [[key, parsed]] : [];
      }),
    );
  }

  async remember(changes: Partial<Settings>, stored: Partial<Settings>): Promise<void> {
    const persistent = withConflictsUnset(storedOnly(changes));
    const entries = (Object.keys(persistent) as OptionKey[]).map((key): [OptionKey, Entry] => [
      key,
      { value: formatOption(key, persistent) ?? null, over: storedBehind(key, stored) },
    ]);
    if (entries.length > 0) await this.#use((conf) => conf.set(Object.fromEntries(entries)));
  }

  /** Lets the stored settings show again, for these changes to them or else for every option. */
  async forget(changes?: Partial<Settings>): Promise<void> {
    const keys = changes ? Object.keys(withConflictsUnset(changes)) : STORED_KEYS;
    if (keys.length === 0 || !existsSync(this.#path)) return;
    await this.#use((conf) => {
      conf.store = Object.fromEntries([...conf].filter(([key]) => !keys.includes(key)));
    });
  }

  get #path(): string {
    return join(this.folder, `${FILE_NAME}.json`);
  }

  async #use<T>(work: (conf: Conf<Partial<Record<string, Entry>>>) => T): Promise<T> {
    const { default: Store } = await import('conf');
    try {
      return work(
        new Store({
          cwd: this.folder,
          configName: FILE_NAME,
          clearInvalidConfig: true,
          configFileMode: 0o600,
        }),
      );
    } catch (error) {
      throw new KrutError(
        `The TUI's state in ${quoted(this.#path)} cannot be used (${errorCode(error)}). Check that file and its disk, or use --no-config.`,
      );
    }
  }
}
