import { usageError } from '../../messages/errors.js';
import { quoted } from '../../messages/text.js';

interface Titled {
  title: string;
  isShowing: boolean;
}

/** By its whole title, else by a part of it, in any letter case. `idOf` gives what the user can type in its place. */
export function matchWindow<Window extends Titled>(
  open: readonly Window[],
  wanted: string,
  idOf: (window: Window) => string,
): Window {
  const list = (windows: readonly Window[]): string =>
    windows.map((each) => `${idOf(each)} ${quoted(each.title)}`).join(', ');
  const byId = open.find((each) => idOf(each) === wanted);
  if (byId) return byId;
  // Skip our own terminal: its title may show this command line, and so contain the wanted title.
  const windows = open.filter(({ title }) => title !== '' && !title.includes('--window'));
  const partial = windows.filter(({ title }) => title.toLowerCase().includes(wanted.toLowerCase()));
  const exact = partial.filter(({ title }) => title.toLowerCase() === wanted.toLowerCase());
  const matches = exact.length > 0 ? exact : partial;
  const showing = matches.filter((window) => window.isShowing);
  if (showing.length > 1)
    throw usageError(`Several windows match ${quoted(wanted)}. Give the id of one: ${list(showing)}.`);
  const match = showing[0] ?? matches[0];
  if (match) return match;
  throw usageError(
    `No window matches ${quoted(wanted)}. ${windows.length > 0 ? `These are open: ${list(windows)}.` : 'Open it first.'}`,
  );
}

export const notShowing = (title: string): Error =>
  usageError(
    `The window ${quoted(title)} is minimised or on another workspace. Bring it to the front first.`,
  );
