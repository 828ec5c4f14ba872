/* COMPOUND_TEXT is ISO 2022 with many character sets, which only Xlib knows. */
import koffi from 'koffi';
import { addressOf, lazy, loadLibrary, type Pointer } from '../../../system/native/library.js';

const xlib = lazy(() => {
  const bind = loadLibrary('libX11.so.6', 'libx11-6');
  return {
    open: bind<(name: string | null) => bigint | null>('void *XOpenDisplay(const char *)'),
    close: bind<(display: bigint) => number>('int XCloseDisplay(void *)'),
    toUtf8: bind<(display: bigint, property: Pointer, list: Pointer, count: Pointer) => number>(
      'int Xutf8TextPropertyToTextList(void *, void *, void *, void *)',
    ),
    freeList: bind<(list: bigint) => void>('void XFreeStringList(void *)'),
  };
});

/** `type` is the atom COMPOUND_TEXT. */
export function decodeCompoundText(bytes: Buffer, type: number): string {
  const display = xlib().open(process.env.DISPLAY ?? null);
  if (!display) return '';
  const value = Buffer.allocUnsafeSlow(bytes.length + 1).fill(0);
  bytes.copy(value);
  // An XTextProperty: its value, encoding, bits per item and count of items.
  const property = BigUint64Array.of(addressOf(value), BigInt(type), 8n, BigInt(bytes.length));
  const [list, count] = [new BigUint64Array(1), new Int32Array(1)];
  xlib().toUtf8(display, property, list, count);
  const text = count[0]! > 0 ? (koffi.decode(list[0]!, 'const char *') as string) : '';
  if (list[0]) xlib().freeList(list[0]);
  xlib().close(display);
  return text;
}
