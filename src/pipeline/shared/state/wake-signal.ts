import { closeWakeFd, createWakeFd, signalWakeFd } from '../../../devices/system/native/libc.js';
import { Signal } from './signal.js';

export interface WakeSignalMemory {
  buffer: SharedArrayBuffer;
  wakeFd: number | undefined;
}

/**
 * A signal that also wakes a thread which sleeps in poll() on a device. That thread polls an eventfd along
 * with the device, and the eventfd is written to only while it does.
 */
export class WakeSignal extends Signal {
  readonly #isPolling: Int32Array;

  /** Undefined where the system has no eventfd. Then `waitOnDevice` can only end by its timeout. */
  readonly wakeFd: number | undefined;

  static allocate(): WakeSignalMemory {
    return { buffer: new SharedArrayBuffer(8), wakeFd: createWakeFd() };
  }

  constructor({ buffer, wakeFd }: WakeSignalMemory) {
    super(buffer);
    this.#isPolling = new Int32Array(buffer, 4, 1);
    this.wakeFd = wakeFd;
  }

  override raise(): void {
    super.raise();
    this.wakeDeviceWait();
  }

  /** Wakes a thread in `waitOnDevice`, but not one that is only waiting for its next frame. */
  wakeDeviceWait(): void {
    if (this.wakeFd !== undefined && this.#clearPolling()) signalWakeFd(this.wakeFd);
  }

  /** `sleep` must check for work once more before it blocks: a `wakeDeviceWait` before this call did nothing. */
  waitOnDevice(seenCount: number, sleep: () => void): void {
    Atomics.store(this.#isPolling, 0, 1);
    if (this.count === seenCount) sleep();
    this.#clearPolling();
  }

  /** For the thread that allocated it, once the others have ended. */
  dispose(): void {
    this.#clearPolling();
    if (this.wakeFd !== undefined) closeWakeFd(this.wakeFd);
  }

  /** Returns whether a thread was polling. */
  #clearPolling(): boolean {
    return Atomics.exchange(this.#isPolling, 0, 0) === 1;
  }
}
