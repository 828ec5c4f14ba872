import type { Rect, Size } from '../../../screen-data/geometry.js';
import { isTransform, type Transform } from '../transform.js';
import type { Global, WaylandConnection } from './connection.js';

const OUTPUT_EVENTS = { geometry: 0, mode: 1, scale: 3, name: 4 };
const MODE_IS_CURRENT = 1;
const GET_XDG_OUTPUT = 1;
const XDG_OUTPUT_DESTROY = 0;
const XDG_OUTPUT_EVENTS = { logicalPosition: 0, logicalSize: 1, name: 3 };

export const XDG_OUTPUT_MANAGER = 'zxdg_output_manager_v1';

/** A monitor, as the compositor describes it. */
export interface Output {
  /** Its `wl_output`. */
  id: number;
  name: string;
  /** In real pixels, before the transform. */
  mode: Size;
  /** Rounded up to a whole number. Mutter can leave the logical size as it is when this changes. */
  scale: number;
  transform: Transform;
  /** Its place among the others, in the logical pixels that windows and slurp use. */
  logical: Rect;
}

/** Follows the compositor's outputs. */
export class OutputList {
  readonly #manager: number;
  readonly #bound = new Map<Global, { output: Output; xdgOutput: number }>();
  #hasNewValue = false;
  #seenGlobalChanges = 0;

  constructor(private readonly wayland: WaylandConnection) {
    this.#manager = wayland.bind(wayland.find(XDG_OUTPUT_MANAGER)!, 3);
  }

  /** True from the first event of a change, without waiting for its `done`: the next frame may already show it. */
  get hasChanged(): boolean {
    return this.#hasNewValue || this.#seenGlobalChanges !== this.wayland.globalChanges;
  }

  /** The outputs that show something, once the compositor has told all of a change. */
  read(): Output[] {
    do {
      const offered = [...this.wayland.globals.values()].filter((global) => global.interface === 'wl_output');
      for (const global of offered) if (!this.#bound.has(global)) this.#bind(global);
      for (const [global, { xdgOutput }] of this.#bound) {
        if (offered.includes(global)) continue;
        this.wayland.destroy(xdgOutput, XDG_OUTPUT_DESTROY);
        this.#bound.delete(global);
      }
      this.#hasNewValue = false;
      this.#seenGlobalChanges = this.wayland.globalChanges;
      this.wayland.roundTrip();
    } while (this.hasChanged && !this.wayland.lost);
    return [...this.#bound.values()]
      .map(({ output }) => ({ ...output }))
      .filter(({ mode, logical }) => Math.min(mode.width, mode.height, logical.width, logical.height) > 0);
  }

  #bind(global: Global): void {
    const { wayland } = this;
    const output: Output = {
      id: 0,
      name: `output-${global.name}`,
      mode: { width: 0, height: 0 },
      scale: 1,
      transform: 0,
      logical: { x: 0, y: 0, width: 0, height: 0 },
    };
    const update = (changes: Partial<Output>): void => {
      const before = JSON.stringify(output);
      if (JSON.stringify(Object.assign(output, changes)) !== before) this.#hasNewValue = true;
    };
    output.id = wayland.bind(global, 4, {
      [OUTPUT_EVENTS.geometry]: (args) => {
        // The place, the size in millimetres, the subpixel order, the make and the model come first.
        for (const skip of ['rect', 'int', 'string', 'string'] as const) args[skip]();
        const transform = args.int();
        if (isTransform(transform)) update({ transform });
      },
      [OUTPUT_EVENTS.mode]: (args) => {
        if (args.uint() & MODE_IS_CURRENT) update({ mode: { width: args.int(), height: args.int() } });
      },
      [OUTPUT_EVENTS.scale]: (args) => update({ scale: args.int() }),
      [OUTPUT_EVENTS.name]: (args) => update({ name: args.string() }),
    });
    const xdgOutput = wayland.newObject({
      [XDG_OUTPUT_EVENTS.logicalPosition]: (args) =>
        update({ logical: { ...output.logical, x: args.int(), y: args.int() } }),
      [XDG_OUTPUT_EVENTS.logicalSize]: (args) =>
        update({ logical: { ...output.logical, width: args.int(), height: args.int() } }),
      [XDG_OUTPUT_EVENTS.name]: (args) => update({ name: args.string() }),
    });
    wayland.send(this.#manager, GET_XDG_OUTPUT, [xdgOutput, output.id]);
    this.#bound.set(global, { output, xdgOutput });
  }
}
