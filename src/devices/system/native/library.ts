import koffi from 'koffi';
import { KrutError } from '../../../messages/errors.js';

/** A C pointer: an address, or a typed array whose memory is passed. */
export type Pointer = bigint | ArrayBufferView | null;

/** Binds a C function by its prototype. The caller states the matching TypeScript type. */
export type Binder = <Signature extends (...args: never[]) => unknown>(prototype: string) => Signature;

/** `file` null is the running program, which holds the C library. */
export function loadLibrary(file: string | null, debianPackage?: string): Binder {
  if (koffi.sizeof('void *') !== 8)
    throw new KrutError('Capture needs a 64-bit Node.js. Install one and try again.');
  try {
    const library = koffi.load(file);
    return <Signature>(prototype: string) => library.func(prototype) as Signature;
  } catch {
    const where = debianPackage ? `; on Debian and Ubuntu it is in ${debianPackage}` : '';
    throw new KrutError(`The library ${file} is missing. Install it${where}.`);
  }
}

/** Defers `make` to first use, so that importing a module loads no native code. */
export function lazy<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

export const addressOf = (view: ArrayBufferView): bigint => koffi.address(view);
