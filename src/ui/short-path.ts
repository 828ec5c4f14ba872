import { homedir } from 'node:os';
import { sep } from 'node:path';
import { printable } from '../messages/text.js';

/** A path as it is shown, with `~` for the home folder. */
export function shortPath(path: string): string {
  const home = homedir();
  return printable(
    home.length > 1 && (path + sep).startsWith(home + sep) ? `~${path.slice(home.length)}` : path,
  );
}
