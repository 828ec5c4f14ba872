import type { Size } from '../../../screen-data/geometry.js';
import { lazy, loadLibrary, type Pointer } from '../native/library.js';

const TIOCGWINSZ = process.platform === 'linux' ? 0x5413 : 0x40087468;

const ioctl = lazy(() =>
  loadLibrary(null)<(fd: number, request: number, type: 'void *', argument: Pointer) => number>(
    'int ioctl(int, unsigned long, ...)',
  ),
);

/** The size of a terminal's window in pixels, which Node.js does not pass on. Undefined if the terminal set none. */
export function terminalPixels(fd: number): Size | undefined {
  // No library can be loaded into a 32-bit Node.js, which can still show the demo and its recordings.
  if (process.platform === 'win32' || !/64/.test(process.arch)) return undefined;
  // struct winsize: rows, columns, width, height.
  const winsize = new Uint16Array(4);
  if (ioctl()(fd, TIOCGWINSZ, 'void *', winsize) !== 0) return undefined;
  const [, , width, height] = winsize;
  return width && height ? { width, height } : undefined;
}
