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
  /** The picture's change count when the scales were last wrong. */
  #wrongAt: number | undefined;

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

  /**
   * Whether the picture that has had `changeCount` changes was drawn at these scales. The compositor tells of a new
   * scale before it draws at it, so after a change back the picture is wrong until it changes too.
   */
  holdsFor(scales: Scales, changeCount: number): boolean {
    this.#wayland.roundTrip();
    // Mutter replaces its outputs at each change, so a change and its undoing look like any other news of them.
    const { hasChanged } = this.#list;
    if (hasChanged) this.#outputs = this.#list.read();
    const isSame = (output: Output): boolean => (scales[output.name] ?? scaleOf(output)) === scaleOf(output);
    if (this.#wayland.lost || !this.#outputs.every(isSame)) this.#wrongAt = changeCount;
    return !hasChanged && changeCount !== this.#wrongAt;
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
