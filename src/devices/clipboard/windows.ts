import { setTimeout } from 'node:timers/promises';
import { KrutError } from '../../messages/errors.js';
import { lazy, loadLibrary, type Pointer } from '../system/native/library.js';
import type { CopyFiles } from './clipboard.js';
import { dropFiles } from './file-lists.js';

const CF_HDROP = 15;
const GMEM_MOVEABLE = 2;
const HWND_MESSAGE = -3;
/** Clipboard managers hold it open for a moment after each change. */
const BUSY = { tries: 40, pauseMs: 50 };

const win32 = lazy(() => {
  const [user, kernel] = [loadLibrary('user32.dll'), loadLibrary('kernel32.dll')];
  return {
    createWindow: user<(exStyle: number, className: string, ...rest: (number | null)[]) => bigint | null>(
      'void *CreateWindowExW(uint32_t, const char16_t *, void *, uint32_t, int, int, int, int, intptr_t, void *, void *, void *)',
    ),
    destroyWindow: user<(window: Pointer) => number>('int DestroyWindow(void *)'),
    open: user<(window: Pointer) => number>('int OpenClipboard(void *)'),
    empty: user<() => number>('int EmptyClipboard()'),
    set: user<(format: number, memory: bigint) => bigint | null>('void *SetClipboardData(uint32_t, void *)'),
    close: user<() => number>('int CloseClipboard()'),
    allocate: kernel<(flags: number, size: number) => bigint | null>('void *GlobalAlloc(uint32_t, size_t)'),
    lock: kernel<(memory: bigint) => bigint>('void *GlobalLock(void *)'),
    unlock: kernel<(memory: bigint) => number>('int GlobalUnlock(void *)'),
    free: kernel<(memory: bigint) => bigint | null>('void *GlobalFree(void *)'),
    move: kernel<(to: bigint, from: Pointer, size: number) => void>(
      'void RtlMoveMemory(void *, void *, size_t)',
    ),
  };
});

/** The clipboard must be open. The memory becomes the system's, and so outlasts the process. */
function replaceContent(bytes: Buffer): boolean {
  const api = win32();
  const memory = api.allocate(GMEM_MOVEABLE, bytes.length);
  if (!memory) return false;
  api.move(api.lock(memory), bytes, bytes.length);
  api.unlock(memory);
  if (api.empty() && api.set(CF_HDROP, memory)) return true;
  api.free(memory);
  return false;
}

/** Setting the clipboard takes a window. It goes again at once, since nobody here would answer its messages. */
function tryToCopy(bytes: Buffer): boolean {
  const api = win32();
  const window = api.createWindow(0, 'STATIC', null, 0, 0, 0, 0, 0, HWND_MESSAGE, null, null, null);
  const isOpen = api.open(window) !== 0;
  try {
    return isOpen && replaceContent(bytes);
  } finally {
    if (isOpen) api.close();
    api.destroyWindow(window);
  }
}

export const copyOnWindows: CopyFiles = async (paths) => {
  for (let tries = 0; tries < BUSY.tries; tries++) {
    if (tryToCopy(dropFiles(paths))) return;
    await setTimeout(BUSY.pauseMs);
  }
  throw new KrutError('Another program keeps the clipboard open, or the screen is locked. Try again.');
};
