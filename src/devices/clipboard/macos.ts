import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { KrutError } from '../../messages/errors.js';
import { COPY_TIMEOUT_MS, type CopyFiles } from './clipboard.js';

/**
 * AppleScript's own "set the clipboard" takes only one file. The items are given as data and not as NSURL objects,
 * which the pasteboard could ask for after osascript has ended.
 */
const SCRIPT = `ObjC.import('AppKit');
function run(paths) {
  const items = $.NSMutableArray.array;
  for (const path of paths) {
    const item = $.NSPasteboardItem.alloc.init;
    item.setStringForType($.NSURL.fileURLWithPath(path).absoluteString, 'public.file-url');
    items.addObject(item);
  }
  const board = $.NSPasteboard.generalPasteboard;
  board.clearContents;
  if (!board.writeObjects(items)) throw new Error('refused');
}`;

export const copyOnMacOs: CopyFiles = async (paths) => {
  try {
    await promisify(execFile)('osascript', ['-l', 'JavaScript', '-e', SCRIPT, ...paths], {
      timeout: COPY_TIMEOUT_MS,
    });
  } catch {
    throw new KrutError('osascript could not use the clipboard. Run this in a terminal on the desktop.');
  }
};
