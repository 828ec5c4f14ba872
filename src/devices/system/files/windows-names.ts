/* The file names that Windows does not allow. */
import { win32 } from 'node:path';
import { quoted } from '../../../messages/text.js';

const FORBIDDEN_CHARACTERS = '<>:"|?*';
/** With any extension too. */
const DEVICE = /^(con|prn|aux|nul|(com|lpt)[1-9¹²³]) *(\.|$)/i;

/**
 * Why an absolute path is no good on Windows, if it is not. Node.js would not refuse them all: after a colon it writes
 * a hidden stream of another file, and with the rest it makes files that Explorer cannot open or delete.
 */
export function windowsNameFault(path: string): string | undefined {
  for (const name of path.slice(win32.parse(path).root.length).split(/[\\/]/)) {
    const character = [...name].find((each) => each < ' ' || FORBIDDEN_CHARACTERS.includes(each));
    if (character) return `Windows allows no ${quoted(character)} in a name`;
    if (DEVICE.test(name)) return `Windows keeps the name ${quoted(name)} for a device`;
    if (/[. ]$/.test(name)) return 'Windows allows no dot or space at the end of a name';
  }
  return undefined;
}
