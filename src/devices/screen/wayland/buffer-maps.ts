import { mapForReading, type Mapping } from '../../system/native/libc.js';

/**
 * Our own mappings of a stream's memfds. libpipewire 1.6 would map one unreadable unless the compositor has flagged
 * it readable, which the wlroots and Hyprland portals long did not.
 */
export class BufferMaps {
  readonly #byFd = new Map<number, Mapping>();

  /** The first `size` bytes of the file, valid until `release`. Undefined if it has fewer, or cannot be mapped. */
  bytesOf(fd: number, size: number): Buffer | undefined {
    let mapping = this.#byFd.get(fd);
    if (!mapping && (mapping = mapForReading(fd))) this.#byFd.set(fd, mapping);
    return mapping && mapping.bytes.length >= size ? mapping.bytes.subarray(0, size) : undefined;
  }

  release(): void {
    for (const mapping of this.#byFd.values()) mapping.release();
    this.#byFd.clear();
  }
}
