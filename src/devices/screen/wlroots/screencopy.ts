/* wlr-screencopy-unstable-v1. */
import type { Rect } from '../../../screen-data/geometry.js';
import type { Transform } from '../transform.js';
import type { CopyProtocol } from './copy-protocol.js';
import type { BufferFormat } from './shm-formats.js';

const MANAGER = 'zwlr_screencopy_manager_v1';
const CAPTURE_OUTPUT = 0;
const FRAME_REQUESTS = { copy: 0, destroy: 1, copyWithDamage: 2 };
const FRAME_EVENTS = { buffer: 0, flags: 1, ready: 2, failed: 3, damage: 4, bufferDone: 6 };
const SINCE_VERSION = { damage: 2, bufferDone: 3 };
const Y_INVERT = 1;

/** What each transform becomes when the buffer's rows run from the bottom up. */
const Y_INVERTED: readonly Transform[] = [6, 5, 4, 7, 2, 1, 0, 3];

/** The protocol does not say whether damage is inverted along with the rows, so both readings count. */
const bothWaysUp = (damage: Rect[], height: number): Rect[] =>
  damage.flatMap((rect) => [rect, { ...rect, y: height - rect.y - rect.height }]);

export const screencopy: CopyProtocol = {
  name: 'wlr-screencopy',
  isOffered: (wayland) => (wayland.find(MANAGER)?.version ?? 0) >= SINCE_VERSION.damage,
  bind(wayland) {
    const global = wayland.find(MANAGER)!;
    // niri has one queue for each manager, in which a still output would hold up the others.
    const managers = new Map<number, number>();
    return (output, hasCursor, listener) => {
      const manager = managers.get(output.id) ?? wayland.bind(global, SINCE_VERSION.bufferDone);
      managers.set(output.id, manager);
      let frame: number | undefined;
      let copyRequest = FRAME_REQUESTS.copy;
      const close = (): void => {
        if (frame !== undefined) wayland.destroy(frame, FRAME_REQUESTS.destroy);
        frame = undefined;
      };
      const requestFrame = (): void => {
        const offers: BufferFormat[] = [];
        const damage: Rect[] = [];
        let isInverted = false;
        const copy = (): void => wayland.send(frame!, copyRequest, [listener.bufferFor(offers)]);
        frame = wayland.newObject({
          [FRAME_EVENTS.buffer]: (args) => {
            offers.push({ code: args.uint(), width: args.uint(), height: args.uint(), stride: args.uint() });
            if (global.version < SINCE_VERSION.bufferDone) copy();
          },
          [FRAME_EVENTS.bufferDone]: copy,
          [FRAME_EVENTS.flags]: (args) => (isInverted = (args.uint() & Y_INVERT) !== 0),
          [FRAME_EVENTS.damage]: (args) => damage.push(args.rect()),
          [FRAME_EVENTS.ready]: () => {
            close();
            copyRequest = FRAME_REQUESTS.copyWithDamage;
            listener.ready(
              isInverted
                ? { transform: Y_INVERTED[output.transform]!, damage: bothWaysUp(damage, output.mode.height) }
                : { transform: output.transform, damage },
            );
          },
          [FRAME_EVENTS.failed]: () => {
            close();
            listener.failed();
          },
        });
        wayland.send(manager, CAPTURE_OUTPUT, [frame, Number(hasCursor), output.id]);
      };
      return { requestFrame, close };
    };
  },
};
