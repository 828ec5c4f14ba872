import { fstatSync } from 'node:fs';
import koffi from 'koffi';
import { addressOf, lazy, loadLibrary, type Pointer } from './library.js';

const POLLIN = 1;
const AF_UNIX = 1;
const SOCK_STREAM_CLOEXEC = 0x80001;
const EFD_CLOEXEC_NONBLOCK = 0x80800;
const MFD_CLOEXEC = 1;
const F_SETFD = 2;
const F_DUPFD_CLOEXEC = 1030;
const PROT_READ = 1;
const PROT_READ_WRITE = 3;
const MAP_SHARED = 1;
const MAP_FIXED = 0x10;
const MAP_FAILED = 2n ** 64n - 1n;

export const libc = lazy(() => {
  const bind = loadLibrary(null);
  return {
    free: bind<(memory: bigint) => void>('void free(void *)'),
    memcpy: bind<(to: Pointer, from: Pointer, bytes: number) => void>('void memcpy(void *, void *, size_t)'),
    poll: bind<(fds: Pointer, count: number, timeoutMs: number) => number>(
      'int poll(void *, unsigned long, int)',
    ),
    close: bind<(fd: number) => number>('int close(int)'),
    fcntl: bind<(fd: number, command: number, value: number) => number>('int fcntl(int, int, int)'),
    getsockname: bind<(fd: number, address: Pointer, size: Pointer) => number>(
      'int getsockname(int, void *, void *)',
    ),
  };
});

const mapping = lazy(() => {
  const bind = loadLibrary(null);
  return {
    memfdCreate: bind<(name: string, flags: number) => number>(
      'int memfd_create(const char *, unsigned int)',
    ),
    fchmod: bind<(fd: number, mode: number) => number>('int fchmod(int, unsigned int)'),
    ftruncate: bind<(fd: number, bytes: number) => number>('int ftruncate(int, long)'),
    mmap: bind<
      (
        at: bigint | null,
        bytes: number,
        protection: number,
        flags: number,
        fd: number,
        offset: number,
      ) => bigint
    >('void *mmap(void *, size_t, int, int, int, long)'),
    munmap: bind<(address: bigint, bytes: number) => number>('int munmap(void *, size_t)'),
  };
});

/** Unlike one from `dup`, it is not inherited by the programs that we start. Linux only. */
export const duplicateFd = (fd: number): number => libc().fcntl(fd, F_DUPFD_CLOEXEC, 0);

/** A copy of C memory. */
export function copyOf(address: bigint, bytes: number): Buffer {
  const copy = Buffer.allocUnsafe(bytes);
  libc().memcpy(copy, address, bytes);
  return copy;
}

const eventfd = lazy(() => {
  const bind = loadLibrary(null);
  return {
    create: bind<(count: number, flags: number) => number>('int eventfd(unsigned int, int)'),
    write: bind<(fd: number, count: number) => number>('int eventfd_write(int, uint64_t)'),
    read: bind<(fd: number, count: Pointer) => number>('int eventfd_read(int, void *)'),
  };
});

/** An eventfd by which one thread can end another's `waitReadable`. Undefined where the system has none. */
export function createWakeFd(): number | undefined {
  const fd = process.platform === 'linux' ? eventfd().create(0, EFD_CLOEXEC_NONBLOCK) : -1;
  return fd < 0 ? undefined : fd;
}

export const signalWakeFd = (wakeFd: number): void => void eventfd().write(wakeFd, 1);

export const closeWakeFd = (wakeFd: number): void => void libc().close(wakeFd);

/** Two struct pollfd. `revents` is the high half of each one's second word. */
const pollRequest = new Int32Array(4);
const wakeCount = new BigUint64Array(1);

export const clearWakeFd = (wakeFd: number): void => void eventfd().read(wakeFd, wakeCount);

/** Sleeps until `fd` has input, `wakeFd` is signalled, or the time is over. */
export function waitReadable(fd: number, timeoutMs: number, wakeFd = -1): void {
  pollRequest[0] = fd;
  pollRequest[2] = wakeFd;
  pollRequest[1] = pollRequest[3] = POLLIN;
  libc().poll(pollRequest, 2, Math.max(0, Math.ceil(timeoutMs)));
  if (pollRequest[3] >> 16) clearWakeFd(wakeFd);
}

export function isLocalSocket(fd: number): boolean {
  const address = new Uint16Array(64);
  return libc().getsockname(fd, address, Uint32Array.of(address.byteLength)) === 0 && address[0] === AF_UNIX;
}

const socketpair = lazy(() =>
  loadLibrary(null)<(domain: number, type: number, protocol: number, fds: Pointer) => number>(
    'int socketpair(int, int, int, void *)',
  ),
);

/** Two connected descriptors. Undefined on systems other than Linux. */
export function createSocketPair(): [number, number] | undefined {
  const fds = new Int32Array(2);
  if (process.platform !== 'linux' || socketpair()(AF_UNIX, SOCK_STREAM_CLOEXEC, 0, fds) !== 0)
    return undefined;
  return [fds[0]!, fds[1]!];
}

export interface Mapping {
  bytes: Buffer;
  /** `bytes` must not be touched afterwards. */
  release(): void;
}

export interface SharedMemory extends Mapping {
  fd: number;
}

/** A whole file, which stays open. Undefined if it cannot be mapped. */
export function mapForReading(fd: number): Mapping | undefined {
  const { mmap, munmap } = mapping();
  const size = fd < 0 ? 0 : fstatSync(fd).size;
  const address = mmap(null, size, PROT_READ, MAP_SHARED, fd, 0);
  if (address === MAP_FAILED) return undefined;
  return { bytes: Buffer.from(koffi.view(address, size)), release: () => void munmap(address, size) };
}

/**
 * A mapped memfd, shared by passing its descriptor. It has no name, so no other user can open it, and it is freed
 * however the process ends. Undefined if it cannot be created.
 *
 * With `inPlaceOf`, which must have whole pages to itself, it takes over that array's addresses and starts as zeros.
 * The array's owner unmaps it.
 */
export function createSharedMemory(size: number, inPlaceOf?: Uint8Array): SharedMemory | undefined {
  let calls;
  try {
    calls = mapping();
  } catch {
    // This system has no memfd.
    return undefined;
  }
  const { memfdCreate, fchmod, ftruncate, mmap, munmap } = calls;
  const { close } = libc();
  const fd = memfdCreate('krut-tui', MFD_CLOEXEC);
  if (fd < 0) return undefined;
  // Sizing fails under a file size limit below `size`.
  const isSized = fchmod(fd, 0o600) === 0 && ftruncate(fd, size) === 0;
  const [at, flags] = inPlaceOf ? [addressOf(inPlaceOf), MAP_SHARED | MAP_FIXED] : [null, MAP_SHARED];
  const address = isSized ? mmap(at, size, PROT_READ_WRITE, flags, fd, 0) : MAP_FAILED;
  if (address === MAP_FAILED) {
    close(fd);
    return undefined;
  }
  const release = (): void => {
    if (!inPlaceOf) munmap(address, size);
    close(fd);
  };
  const bytes = inPlaceOf
    ? Buffer.from(inPlaceOf.buffer, inPlaceOf.byteOffset, size)
    : Buffer.from(koffi.view(address, size));
  return { fd, bytes, release };
}

/** Runs another program in place of this one, with these descriptors still open. It returns only if that fails. */
export function replaceProcess(words: readonly string[], keptFds: readonly number[]): void {
  const bind = loadLibrary(null);
  // Node.js marks the descriptors that it inherits to be closed on exec.
  for (const fd of keptFds) libc().fcntl(fd, F_SETFD, 0);
  bind<(path: string, words: (string | null)[]) => number>('int execv(const char *, const char **)')(
    words[0]!,
    [...words, null],
  );
}
