import { loadLibrary } from './library.js';

const M_TRIM_THRESHOLD = -1;
const M_TOP_PAD = -2;
const M_MMAP_THRESHOLD = -3;
/** Just under the blocks that V8's compiler works in. */
const OWN_PAGES_FROM_BYTES = 32_000;

/**
 * Has glibc give freed memory back to the system, now and from now on. It would keep some 15 MB that V8 needs only while
 * it compiles. This holds for the whole process, so the library must not call it. It throws with another C library.
 */
export function returnFreedMemory(): void {
  const bind = loadLibrary(null);
  const mallopt = bind<(option: number, value: number) => number>('int mallopt(int, int)');
  const trim = bind<(keptBytes: number) => number>('int malloc_trim(size_t)');
  mallopt(M_MMAP_THRESHOLD, OWN_PAGES_FROM_BYTES);
  mallopt(M_TRIM_THRESHOLD, 2 * OWN_PAGES_FROM_BYTES);
  mallopt(M_TOP_PAD, 0);
  trim(0);
}
