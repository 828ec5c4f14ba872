/*
 * Wayland tells no program of clicks in other windows. The kernel's mousedev does, to whoever may read it, and has nothing
 * of the keyboard. It knows nothing of a tap on a touchpad, or of swapped buttons.
 */
import { accessSync, constants, openSync, readSync } from 'node:fs';
import { errorCode } from '../../messages/errors.js';

const PATH = '/dev/input/mice';
/** Of PS/2: the buttons, and then the motion. */
const PACKET_BYTES = 3;
/** Each bit's button, numbered as in X11. */
const BUTTONS = [1, 3, 2];

export const MOUSE_DEVICE_REMEDY = `To read them from the mouse itself, run: sudo setfacl -m "u:$USER:r" ${PATH}`;

export function canReadMouseDevice(): boolean {
  try {
    accessSync(PATH, constants.R_OK);
    return true;
  } catch {
    return false;
  }
}

/** It is closed when its thread ends. */
export class MouseDevice {
  readonly #fd = openSync(PATH, constants.O_RDONLY | constants.O_NONBLOCK);
  readonly #packet = Buffer.alloc(PACKET_BYTES);
  readonly #presses: number[] = [];
  #down = 0;

  get hasPresses(): boolean {
    try {
      while (readSync(this.#fd, this.#packet) === PACKET_BYTES) {
        const pressed = this.#packet[0]! & ~this.#down;
        this.#presses.push(...BUTTONS.filter((_, bit) => pressed & (1 << bit)));
        this.#down = this.#packet[0]!;
      }
    } catch (error) {
      if (errorCode(error) !== 'EAGAIN') throw error;
    }
    return this.#presses.length > 0;
  }

  takePresses(): number[] {
    return this.hasPresses ? this.#presses.splice(0) : [];
  }
}
