import { FrameExchange } from '../../devices/system/native/frame-exchange.js';
import { copyInto } from '../../formats/io/copy.js';
import type { SharedState } from '../../pipeline/shared/state/shared-state.js';

/** Hands pictures to the screen thread, where the newest replaces any that it has not taken. */
export class PictureSender {
  readonly #exchange: FrameExchange;
  /** The picture that is shown. Its buffer is not written again until another has been sent. */
  #shown: Buffer | undefined;

  constructor(private readonly shared: Pick<SharedState, 'cameraPictures' | 'counters' | 'screenWake'>) {
    this.#exchange = new FrameExchange(shared.cameraPictures, 'writer');
  }

  /** A picture that equals the last is not sent, so it wakes no thread and costs no encoding. */
  send(next: Buffer): void {
    if (this.#shown?.equals(next)) return;
    const { picture } = this.#exchange;
    copyInto(picture, 0, next);
    this.#exchange.publish();
    this.#show(picture);
  }

  clear(): void {
    if (this.#shown) this.#show(undefined);
  }

  #show(picture: Buffer | undefined): void {
    this.#shown = picture;
    this.shared.counters.hasCameraPicture = Number(picture !== undefined);
    this.shared.screenWake.wakeDeviceWait();
  }
}
