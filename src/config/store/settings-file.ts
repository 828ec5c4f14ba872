/* The settings file: a JSON object with a format version, and each stored option as it would be typed. */
import { accessSync, appendFileSync, constants, readFileSync, statSync } from 'node:fs';
import { dirname, basename } from 'node:path';
import Conf from 'conf';
import { legacyHookDecode } from '../decode-text.js';
import { KrutError, toKrutError } from '../../messages/errors.js';
import { quoted } from '../../messages/text.js';
import { findOption, optionName, optionOf, STORED_KEYS, suggestOption } from '../options.js';
import { formatOption, parseOption, withConflictsUnset, type Settings } from '../settings.js';
import { withEntry } from './jsonc-edit.js';
import { ANNOTATION, lineAndColumn, parseEntries, type Fault } from './jsonc-entries.js';

const FORMAT_VERSION = 1;

/** An entry that is not understood is an error, since it may be a mask or `audio: none`. */
export function parseSettings(text: string, path: string): Partial<Settings> {
  const fault: Fault = (offset, cause) => {
    const remedy = 'Mend it, set it aside with "krut-tui config reset", or ignore it with --no-config.';
    return new KrutError(
      `The settings file ${quoted(path)} is broken at ${lineAndColumn(text, offset)}: ${cause} ${remedy}`,
    );
  };
  const entries = parseEntries(text, fault);
  const [, version] = entries.find(([name]) => name.value === 'version') ?? [];
  if (version && Number(version.value) !== FORMAT_VERSION) {
    throw fault(
      version.offset,
      `this release reads format version ${FORMAT_VERSION} only, so a newer krut-tui may be needed.`,
    );
  }
  const settings: Partial<Settings> = {};
  for (const [{ value, offset }, node] of entries) {
    const name = String(value);
    if (name === 'version' || ANNOTATION.test(name)) continue;
    const key = findOption(name);
    if (!key)
      throw fault(
        offset,
        `there is no setting ${quoted(name)}. The nearest is "${optionName(suggestOption(name, STORED_KEYS))}".`,
      );
    if (node.type === 'null') continue;
    if (optionOf(key).transient)
      throw fault(
        offset,
        `${quoted(name)} concerns one run, so it can only be given as --${optionName(key)}.`,
      );
    if (key in settings) throw fault(node.offset, `${name} is set twice.`);
    const isNested = node.type === 'object' || node.type === 'array';
    const typed = isNested
      ? text.slice(node.offset, node.offset + node.length).replace(/\s+/g, ' ')
      : String(node.value);
    try {
      Object.assign(settings, parseOption(key, typed, name));
      withConflictsUnset(settings);
    } catch (error) {
      throw fault(node.offset, toKrutError(error).message);
    }
  }
  return settings;
}

/** `text`, changed only where it differs from `settings`, so that its comments and spellings stay. */
function editSettings(text: string, path: string, settings: Partial<Settings>): string {
  const before = parseSettings(text, path);
  return STORED_KEYS.filter((key) => formatOption(key, before) !== formatOption(key, settings)).reduce(
    (edited, key) =>
      withEntry(edited, optionName(key), formatOption(key, settings), (name) => findOption(name) === key),
    withEntry(text, 'version', FORMAT_VERSION),
  );
}

/** Throws if the file is broken. With `isEmptied` its content is not read, and a save drops all of it. */
export function openSettingsFile(path: string, isEmptied = false): Conf<Partial<Settings>> {
  const file = statSync(path, { throwIfNoEntry: false });
  let text = '';
  return new Conf({
    cwd: dirname(path),
    configName: basename(path),
    fileExtension: '',
    ...(file && { configFileMode: file.mode & 0o777 }),
    // conf passes the file as UTF-8, and Windows tools save UTF-16. This is the web's decoding, by the byte order mark.
    deserialize: () => parseSettings((text = isEmptied ? '' : legacyHookDecode(readFileSync(path))), path),
    serialize(settings) {
      // conf saves by a rename, which would replace a read-only file too.
      if (file) accessSync(path, constants.W_OK);
      // And a link whose target is not there yet.
      else appendFileSync(path, '');
      return editSettings(text, path, settings);
    },
  });
}
