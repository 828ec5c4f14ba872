import { KrutError } from '../../../messages/errors.js';
import { addressOf, lazy, loadLibrary, type Pointer } from './library.js';

const PIXELS_BGRX = 3;
/** TJSAMP_420 and TJSAMP_444. */
const SAMPLING = { half: 2, full: 0 };
const NO_REALLOC = 1024;
const ACCURATE_DCT = 4096;

/** macOS searches neither of Homebrew's folders for a program built since late 2023. */
const FILES: Partial<Record<NodeJS.Platform, string>> = {
  darwin: `${process.arch === 'arm64' ? '/opt/homebrew' : '/usr/local'}/lib/libturbojpeg.0.dylib`,
  win32: 'turbojpeg.dll',
};

type Compress = (
  handle: bigint,
  pixels: Pointer,
  width: number,
  stride: number,
  height: number,
  pixelFormat: number,
  target: Pointer,
  targetSize: Pointer,
  sampling: number,
  quality: number,
  flags: number,
) => number;

const turbo = lazy(() => {
  const bind = loadLibrary(FILES[process.platform] ?? 'libturbojpeg.so.0', 'libturbojpeg0');
  return {
    handle: bind<() => bigint>('void *tjInitCompress()')(),
    compress: bind<Compress>(
      'int tjCompress2(void *, void *, int, int, int, int, void *, void *, int, int, int)',
    ),
    largestSize: bind<(width: number, height: number, sampling: number) => number>(
      'unsigned long tjBufSize(int, int, int)',
    ),
    lastError: bind<(handle: bigint) => string>('const char *tjGetErrorStr2(void *)'),
    target: new BigUint64Array(1),
    // An unsigned long. On Windows that is only the low half.
    targetSize: new BigUint64Array(1),
  };
});

/** Why the system's libturbojpeg cannot be used, or undefined if it can. */
export function turboJpegFault(): string | undefined {
  // The library obeys these, and each makes a kind of JPEG whose bands do not join.
  const variable = ['TJ_OPTIMIZE', 'TJ_ARITHMETIC', 'TJ_PROGRESSIVE', 'TJ_RESTART'].find(
    (each) => process.env[each],
  );
  if (variable) return `The variable ${variable} changes what libturbojpeg writes. Unset it.`;
  try {
    turbo();
    return undefined;
  } catch (error) {
    return error instanceof Error ? error.message : String(error);
  }
}

/** Encodes BGRX as a baseline JPEG into `target`, which must fit the largest result. Returns the size. */
export function turboJpeg(
  { pixels, width, height }: { pixels: Uint8Array; width: number; height: number },
  quality: number,
  target: Uint8Array,
  chroma: keyof typeof SAMPLING = 'half',
): number {
  const api = turbo();
  // With NO_REALLOC the library ignores the size that it is given, and writes up to this one.
  if (target.length < api.largestSize(width, height, SAMPLING[chroma]))
    throw new RangeError(`${target.length} bytes may not hold a JPEG of ${width}x${height}.`);
  api.target[0] = addressOf(target);
  api.targetSize[0] = BigInt(target.length);
  const flags = NO_REALLOC | ACCURATE_DCT;
  if (
    api.compress(
      api.handle,
      pixels,
      width,
      0,
      height,
      PIXELS_BGRX,
      api.target,
      api.targetSize,
      SAMPLING[chroma],
      quality,
      flags,
    )
  ) {
    throw new KrutError(`libturbojpeg failed (${api.lastError(api.handle)}). Try --jpeg-library builtin.`);
  }
  return Number(api.targetSize[0]);
}

/** For the codecs, which load no library themselves. */
export const SYSTEM_LIBRARIES = { turboJpegFault, turboJpeg };
