// Prints the files on the clipboard as JSON, read in the way that Explorer reads them.
import { createRequire } from 'node:module';

const koffi = createRequire(import.meta.url)('koffi');
const CF_HDROP = 15;
const COUNT = 0xffffffff;
const user = koffi.load('user32.dll');
const query = koffi.load('shell32.dll').func('uint32_t DragQueryFileW(void *, uint32_t, void *, uint32_t)');

user.func('int OpenClipboard(void *)')(null);
const drop = user.func('void *GetClipboardData(uint32_t)')(CF_HDROP);
const name = Buffer.alloc(2048);
const paths = Array.from({ length: query(drop, COUNT, null, 0) }, (_, i) =>
  name.toString('utf16le', 0, 2 * query(drop, i, name, name.length / 2)),
);
user.func('int CloseClipboard()')();
console.log(JSON.stringify(paths));
