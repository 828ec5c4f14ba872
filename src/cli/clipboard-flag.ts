import { KrutError, toKrutError } from '../messages/errors.js';
import { plural } from '../messages/text.js';
import { tell } from './terminal.js';

/** It returns its error, so that the caller can print the paths before it fails. */
type CopySaved = (paths: readonly string[]) => Promise<KrutError | undefined>;

/** Throws if `--clipboard` cannot work, which is best known before any work is done. */
export async function clipboardForFlag(): Promise<CopySaved> {
  const { openClipboard } = await import('../pipeline/tools/clipboard.js');
  let clipboard;
  try {
    clipboard = openClipboard();
  } catch (error) {
    throw new KrutError(`${toKrutError(error).message} Or leave out --clipboard.`);
  }
  return async (paths) => {
    if (paths.length === 0) return void tell('No file was kept, so the clipboard is as it was.');
    try {
      await clipboard.copy(paths);
      tell(`Copied ${plural(paths.length, 'file')} to the clipboard.`);
    } catch (error) {
      return new KrutError(`Saved, but not copied to the clipboard. ${toKrutError(error).message}`);
    }
  };
}
