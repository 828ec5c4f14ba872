import { closest } from 'fastest-levenshtein';
import { parseValue } from '../../config/settings.js';
import { usageError } from '../../messages/errors.js';
import { quoted } from '../../messages/text.js';
import { EDIT_KEYS, editField, editName, type Edit, type EditKey } from './description.js';

export const EDIT_VERSION = 1;

/** Takes a flag's name, or the same in camel case. */
export function editKeyOf(name: string): EditKey {
  const key = EDIT_KEYS.find((each) => [each, editName(each)].includes(name));
  if (key) return key;
  throw usageError(
    `An edit has no ${quoted(name)}. The nearest is "${closest(name, EDIT_KEYS.map(editName))}".`,
  );
}

/** An edit of one field. `true` stands for the flag with no value. */
export function parseField(key: EditKey, values: readonly (string | true)[], label: string): Edit {
  const { type, isList, bare } = editField(key);
  const parsed = values.map((text) => parseValue(type, text === true ? (bare ?? 'true') : text, label));
  if (!isList && parsed.length > 1) throw usageError(`${label} takes one value, and not a list.`);
  return parsed.length > 0 ? { [key]: isList ? parsed : parsed[0] } : {};
}
