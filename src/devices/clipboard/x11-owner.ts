/*
 * A process of its own, since an X11 clipboard is empty once its owner has gone. It offers the files that its arguments
 * name, and ends when something else is copied or the display closes.
 */
import { toKrutError } from '../../messages/errors.js';
import { XConnection } from '../screen/x11/connection.js';
import { listen } from '../screen/x11/listen.js';
import { gnomeCopiedFiles, uriList } from './file-lists.js';
import { ClipboardSelection } from './x11-selection.js';

/** The one message to the parent. It is empty once the files can be pasted. */
export interface OwnerReport {
  fault?: string;
}

function own(paths: string[]): OwnerReport {
  try {
    const x = new XConnection();
    const selection = new ClipboardSelection(x, {
      'text/uri-list': uriList(paths),
      'x-special/gnome-copied-files': gnomeCopiedFiles(paths),
      'x-special/mate-copied-files': gnomeCopiedFiles(paths),
    });
    const close = listen(
      x,
      (event) => selection.handle(event) || close(),
      // The display has gone, and its clipboard with it.
      () => {},
    );
    return {};
  } catch (error) {
    return { fault: toKrutError(error).message };
  }
}

const report = own(process.argv.slice(2));
process.title = 'krut-tui clipboard';
// The callback keeps a parent that has gone from being an error.
process.send!(report, () => {});
