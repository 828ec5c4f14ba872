/* A list of files, in the forms that clipboards carry. The paths are absolute. */

const DROPFILES_BYTES = 20;

/** For Unix paths. All that a reader could take for something else is escaped. */
export const fileUri = (path: string): string =>
  `file://${path.split('/').map(encodeURIComponent).join('/')}`;

/** `text/uri-list`, of RFC 2483. */
export const uriList = (paths: readonly string[]): string =>
  paths.map((path) => `${fileUri(path)}\r\n`).join('');

/** `x-special/gnome-copied-files`. Nautilus refuses it if it ends in a line break. */
export const gnomeCopiedFiles = (paths: readonly string[]): string =>
  ['copy', ...paths.map(fileUri)].join('\n');

/** Windows' `CF_HDROP`: a DROPFILES structure, and then the names, ended by an empty one. */
export function dropFiles(paths: readonly string[]): Buffer {
  const header = Buffer.alloc(DROPFILES_BYTES);
  header.writeUInt32LE(DROPFILES_BYTES, 0); // pFiles
  header.writeUInt32LE(1, 16); // fWide
  return Buffer.concat([header, Buffer.from(`${paths.join('\0')}\0\0`, 'utf16le')]);
}
