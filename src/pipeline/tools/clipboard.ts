/* Files on the desktop's clipboard, to be pasted into a chat, a browser or a file manager. */
import { openSystemClipboard } from '../../devices/clipboard/systems.js';
import { existingPath } from '../../devices/system/files/existing-path.js';

export interface FileClipboard {
  /** The files stay on the clipboard after krut-tui has ended. */
  copy(paths: readonly string[]): Promise<void>;
}

/** Throws if there is no clipboard, so a caller can find that out before it makes the file. */
export function openClipboard(): FileClipboard {
  const copyFiles = openSystemClipboard();
  return { copy: async (paths) => copyFiles(paths.map(existingPath)) };
}

export async function copyFileToClipboard(path: string): Promise<void> {
  await openClipboard().copy([path]);
}
