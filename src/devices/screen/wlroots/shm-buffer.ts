import { KrutError } from '../../../messages/errors.js';
import { createSharedMemory } from '../../system/native/libc.js';
import type { WaylandConnection } from './connection.js';
import type { BufferFormat } from './shm-formats.js';

const SHM_CREATE_POOL = 0;
const POOL_REQUESTS = { createBuffer: 0, destroy: 1 };
const BUFFER_DESTROY = 0;

/** A `wl_buffer` in memory that we share with the compositor. */
export interface ShmBuffer {
  id: number;
  format: BufferFormat;
  bytes: Buffer;
  /** `bytes` must not be touched afterwards. */
  release(): void;
}

/** `shm` is the bound `wl_shm`. */
export function createShmBuffer(wayland: WaylandConnection, shm: number, format: BufferFormat): ShmBuffer {
  const { code, width, height, stride } = format;
  const memory = createSharedMemory(stride * height);
  if (!memory) {
    throw new KrutError(
      'No memory can be shared with the compositor. Raise the limit on file size (ulimit -f), or free some memory.',
    );
  }
  const pool = wayland.newObject();
  wayland.send(shm, SHM_CREATE_POOL, [pool, stride * height], memory.fd);
  const id = wayland.newObject();
  wayland.send(pool, POOL_REQUESTS.createBuffer, [id, 0, width, height, stride, code]);
  wayland.destroy(pool, POOL_REQUESTS.destroy);
  const release = (): void => {
    wayland.destroy(id, BUFFER_DESTROY);
    memory.release();
  };
  return { id, format, bytes: memory.bytes, release };
}
