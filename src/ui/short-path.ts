import { homedir } from 'node:os';
import { printable } from '../config/text.js';

/** A path as it is shown, with `~` for the home folder. */
export function shortPath(path: string): string {
  const home = homedir();
  return printable(
    home.length > 1 && `${path}/`.startsWith(`${home}/`) ? `~${path.slice(home.length)}` : path,
  );
}
