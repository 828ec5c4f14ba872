/*
 * A change of a monitor's scale moves what is on it, but not the size of its stream, and the portal tells nothing of it.
 * So a masked share also asks the compositor for its monitors.
 */
import { usageError } from '../../../messages/errors.js';
import { formatSize, type Rect } from '../../../screen-data/geometry.js';
import type { WaitLimit } from '../screen.js';
import { openDisplay, WaylandConnection } from '../wlroots/connection.js';
import { OutputList, XDG_OUTPUT_MANAGER, type Output } from '../wlroots/outputs.js';

/** By each monitor's name: all that decides where a logical pixel falls in its picture. */
export type Scales = Record<string, string>;

const scaleOf = ({ mode, scale, transform, logical }: Output): string =>
  [formatSize(mode), scale, transform, formatSize(logical)].join();

export class ScaleWatch {
  readonly #wayland: WaylandConnection;
  readonly #list: OutputList;
  #outputs: Output[];

  /** Throws if the compositor cannot be asked. */
  constructor(isWaitOver: WaitLimit) {
    try {
      this.#wayland = new WaylandConnection(openDisplay(), isWaitOver);
    } catch {
      throw cannotWatch();
    }
    this.#wayland.roundTrip();
    if (!this.#wayland.find(XDG_OUTPUT_MANAGER)) {
      this.close();
      throw cannotWatch();
    }
    this.#list = new OutputList(this.#wayland);
    this.#outputs = this.#list.read();
  }

  /** Those of the monitor at this place, or of all where it is not known which one is shared. */
  scalesAt(place: Rect | undefined): Scales {
    const there = this.#outputs.filter(({ logical }) => logical.x === place?.x && logical.y === place.y);
    return Object.fromEntries(
      (there.length > 0 ? there : this.#outputs).map((each) => [each.name, scaleOf(each)]),
    );
  }

  /** The compositor tells of a change before it draws it, so a true answer holds for every picture received so far. */
  stillHas(scales: Scales): boolean {
    this.#wayland.roundTrip();
    if (this.#list.hasChanged) this.#outputs = this.#list.read();
    const isSame = (output: Output): boolean => (scales[output.name] ?? scaleOf(output)) === scaleOf(output);
    return !this.#wayland.lost && this.#outputs.every(isSame);
  }

  close(): void {
    this.#wayland.socket.close();
  }
}

const cannotWatch = (): Error =>
  usageError(
    'The compositor does not tell the scale of its monitors, so a mask might come to cover the wrong place. ' +
      'Check WAYLAND_DISPLAY, or add --no-mask and choose an --area without what is private.',
  );
