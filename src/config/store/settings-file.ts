/* The settings file: a JSON object with a format version, and each stored option as it would be typed. */
import type * as Jsonc from 'jsonc-parser';
import { KrutError, toKrutError } from '../../messages/errors.js';
import { quoted } from '../../messages/text.js';
import { findOption, optionOf } from '../options.js';
import { parseOption, withConflictsUnset, type Settings } from '../settings.js';
import { parseJsonc } from './jsonc.js';

export const FORMAT_VERSION = 1;

export interface SettingsFile {
  /** With its comments, and the entries that this release does not know. */
  text: string;
  settings: Partial<Settings>;
  warnings: string[];
}

/** Builds the error for an offset in the file's text. */
type Fault = (offset: number, cause: string) => KrutError;

function encodingOf(bytes: Uint8Array): string {
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || bytes[1] === 0) return 'utf-16le';
  return (bytes[0] === 0xfe && bytes[1] === 0xff) || bytes[0] === 0 ? 'utf-16be' : 'utf-8';
}

/** The file's entries. One that holds only comments has none. */
function parseEntries(text: string, fault: Fault): Jsonc.Node[] {
  const { code, tree, error } = parseJsonc(text);
  if (code.trim() === '') return [];
  if (error) {
    const [number] =
      /-?\d+(,\d+)+$/.exec(code.slice(0, error.offset) + /^\d*/.exec(code.slice(error.offset))![0]) ?? [];
    throw fault(
      error.offset,
      number ? `a number with a comma needs quotes, like "${number}".` : `${error.cause}.`,
    );
  }
  if (tree?.type !== 'object') throw fault(0, 'it must hold one JSON object.');
  return tree.children!;
}

export function parseSettingsFile(bytes: Uint8Array, path: string): SettingsFile {
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes);
  const fault: Fault = (offset, cause) => {
    const lines = text.slice(0, offset).split(/\r\n|\r|\n/);
    const remedy = 'Mend it, set it aside with "krut-tui config reset", or ignore it with --no-config.';
    return new KrutError(
      `The settings file ${quoted(path)} is broken at line ${lines.length}, column ${lines.at(-1)!.length + 1}: ${cause} ${remedy}`,
    );
  };
  const file: SettingsFile = { text, settings: {}, warnings: [] };
  if (text.includes('\ufffd'))
    throw fault(text.indexOf('\ufffd'), 'it is saved neither as UTF-8 nor as UTF-16.');

  const pairs = parseEntries(text, fault).map(({ children }) => ({
    name: String(children![0]!.value),
    node: children![1]!,
  }));
  const version = pairs.find(({ name }) => name === 'version')?.node;
  if (version && Number(version.value) !== FORMAT_VERSION) {
    throw fault(
      version.offset,
      `this release reads format version ${FORMAT_VERSION} only, so a newer krut-tui may be needed.`,
    );
  }
  for (const { name, node } of pairs) {
    const key = findOption(name);
    if (name === 'version' || node.type === 'null') continue;
    if (!key || optionOf(key).transient) {
      file.warnings.push(
        `${quoted(name)} in ${quoted(path)} is not a stored setting, and is ignored. See "krut-tui config list".`,
      );
      continue;
    }
    if (key in file.settings) throw fault(node.offset, `${name} is set twice.`);
    const isNested = node.type === 'object' || node.type === 'array';
    const typed = isNested
      ? text.slice(node.offset, node.offset + node.length).replace(/\s+/g, ' ')
      : String(node.value);
    try {
      Object.assign(file.settings, parseOption(key, typed, name));
      withConflictsUnset(file.settings);
    } catch (error) {
      throw fault(node.offset, toKrutError(error).message);
    }
  }
  return file;
}
