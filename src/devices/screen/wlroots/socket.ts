/* A Unix socket through libc, since Node's own can neither pass a descriptor nor be read without its event loop. */
import { constants } from 'node:os';
import koffi from 'koffi';
import { libc, waitReadable } from '../../system/native/libc.js';
import { addressOf, lazy, loadLibrary, type Pointer } from '../../system/native/library.js';

const AF_UNIX = 1;
const SOCK_STREAM_CLOEXEC_NONBLOCK = 0x80801;
const MSG_NOSIGNAL = 0x4000;
const SOL_SOCKET = 1;
const SCM_RIGHTS = 1;
const SOCKADDR_UN_BYTES = 110;
const RECEIVE_BYTES = 16_384;

const calls = lazy(() => {
  const bind = loadLibrary(null);
  type Transfer = (fd: number, bytes: Pointer, length: number, flags: number) => number;
  return {
    socket: bind<(domain: number, type: number, protocol: number) => number>('int socket(int, int, int)'),
    connect: bind<(fd: number, address: Pointer, size: number) => number>(
      'int connect(int, void *, unsigned int)',
    ),
    send: bind<Transfer>('long send(int, void *, size_t, int)'),
    recv: bind<Transfer>('long recv(int, void *, size_t, int)'),
    sendmsg: bind<(fd: number, header: Pointer, flags: number) => number>('long sendmsg(int, void *, int)'),
  };
});

/** No call but `wait` blocks. */
export interface Socket {
  /** Returns whether all of it was sent. The other end gets a copy of `passedFd`. */
  send(bytes: Buffer, passedFd?: number): boolean;
  /** What has arrived, which may be nothing. Undefined once the other end has closed. */
  receive(): Buffer | undefined;
  /** Sleeps until something arrives, `wakeFd` is signalled, or the time is over. */
  wait(timeoutMs: number, wakeFd?: number): void;
  close(): void;
}

function sendWithFd(fd: number, bytes: Buffer, passedFd: number): number {
  // One block holds a msghdr, its iovec, its cmsghdr and the data, so none of them can be freed during the call.
  const [iovecAt, controlAt, dataAt] = [56, 72, 96];
  const block = Buffer.alloc(dataAt + bytes.length);
  const at = (offset: number): bigint => addressOf(block) + BigInt(offset);
  const msghdr = [0n, 0n, at(iovecAt), 1n, at(controlAt), BigInt(dataAt - controlAt), 0n];
  new BigUint64Array(block.buffer, 0, controlAt / 8).set([...msghdr, at(dataAt), BigInt(bytes.length)]);
  const cmsgLength = 20;
  new Int32Array(block.buffer, controlAt).set([cmsgLength, 0, SOL_SOCKET, SCM_RIGHTS, passedFd]);
  bytes.copy(block, dataAt);
  return calls().sendmsg(fd, block, MSG_NOSIGNAL);
}

/** Undefined if nothing listens at `path`. */
export function connectSocket(path: string): Socket | undefined {
  if (process.platform !== 'linux' || Buffer.byteLength(path) > SOCKADDR_UN_BYTES - 3) return undefined;
  const { socket, connect, send, recv } = calls();
  const address = Buffer.alloc(SOCKADDR_UN_BYTES);
  address.writeUInt16LE(AF_UNIX);
  address.write(path, 2);
  const fd = socket(AF_UNIX, SOCK_STREAM_CLOEXEC_NONBLOCK, 0);
  if (fd < 0) return undefined;
  const close = (): void => void libc().close(fd);
  if (connect(fd, address, address.length) !== 0) return void close();
  const [inbox, nothing] = [Buffer.alloc(RECEIVE_BYTES), Buffer.alloc(0)];
  return {
    send: (bytes, passedFd) =>
      bytes.length ===
      (passedFd === undefined
        ? send(fd, bytes, bytes.length, MSG_NOSIGNAL)
        : sendWithFd(fd, bytes, passedFd)),
    receive() {
      const length = recv(fd, inbox, inbox.length, 0);
      if (length > 0) return Buffer.from(inbox.subarray(0, length));
      return length < 0 && koffi.errno() === constants.errno.EAGAIN ? nothing : undefined;
    },
    wait: (timeoutMs, wakeFd) => waitReadable(fd, timeoutMs, wakeFd),
    close,
  };
}
