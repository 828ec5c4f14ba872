/* As much of COM as WASAPI needs. An object is its address, and a method is its place in the object's table. */
import koffi from 'koffi';
import { lazy, loadLibrary, type Pointer } from '../../system/native/library.js';

const MULTITHREADED = 0;
export const CLSCTX_ALL = 23;
const RELEASE = 2;

export class ComError extends Error {
  constructor(readonly result: number) {
    super(`error 0x${result.toString(16)}`);
  }
}

const ole32 = lazy(() => {
  const bind = loadLibrary('ole32.dll');
  // A thread that a host program has made single-threaded serves too.
  bind<(reserved: null, model: number) => number>('int CoInitializeEx(void *, uint32_t)')(
    null,
    MULTITHREADED,
  );
  return {
    create: bind<(type: Pointer, outer: null, context: number, face: Pointer, made: Pointer) => number>(
      'int CoCreateInstance(void *, void *, uint32_t, void *, void *)',
    ),
    free: bind<(memory: bigint) => void>('void CoTaskMemFree(void *)'),
  };
});

/** A GUID in memory: its first three groups are little-endian. */
export function guid(text: string): Buffer {
  const groups = text.split('-').map((group) => Buffer.from(group, 'hex'));
  return Buffer.concat(groups.map((group, i) => (i < 3 ? group.reverse() : group)));
}

type Argument = number | Pointer;
const prototypes = new Map<string, ReturnType<typeof koffi.proto>>();

/** Returns the HRESULT. On 64-bit Windows every integer argument takes a whole register, so one type serves for all. */
function invoke(object: bigint, method: number, args: Argument[]): number {
  const types = ['void *', ...args.map((each) => (typeof each === 'number' ? 'int64_t' : 'void *'))];
  if (!prototypes.has(types.join())) prototypes.set(types.join(), koffi.proto('int', types));
  const table = koffi.decode(object, 'void *') as bigint;
  const address = koffi.decode(table + BigInt(8 * method), 'void *') as bigint;
  return koffi.call(address, prototypes.get(types.join())!, object, ...args) as number;
}

function check(result: number): void {
  if (result < 0) throw new ComError(result >>> 0);
}

export const call = (object: bigint, method: number, ...args: Argument[]): void =>
  check(invoke(object, method, args));

/** Calls a method whose last argument receives its result. */
export function get(object: bigint, method: number, ...args: Argument[]): bigint {
  const result = new BigUint64Array(1);
  call(object, method, ...args, result);
  return result[0]!;
}

export const release = (object: bigint): void => void invoke(object, RELEASE, []);

export function using<T>(object: bigint, work: (object: bigint) => T): T {
  try {
    return work(object);
  } finally {
    release(object);
  }
}

export function create(type: Buffer, face: Buffer): bigint {
  const made = new BigUint64Array(1);
  check(ole32().create(type, null, CLSCTX_ALL, face, made));
  return made[0]!;
}

/** Reads memory that a method has allocated for us, and frees it. */
export function take<T>(memory: bigint, read: (memory: bigint) => T): T {
  try {
    return read(memory);
  } finally {
    ole32().free(memory);
  }
}

export const takeText = (memory: bigint): string =>
  take(memory, (text) => koffi.decode(text, 'char16_t', -1) as string);
