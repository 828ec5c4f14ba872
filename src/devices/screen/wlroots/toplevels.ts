/* One window's own pixels: ext-foreign-toplevel-list-v1 names it, and ext-image-copy-capture-v1 copies it. */
import { KrutError, usageError } from '../../../messages/errors.js';
import { formatSize, type Size } from '../../../screen-data/geometry.js';
import type { WindowInfo } from '../screen.js';
import { matchWindow, notShowing } from '../window-match.js';
import type { CompositorClient } from './client.js';
import type { WaylandConnection } from './connection.js';
import { bindImageCopy, MANAGER } from './image-copy-capture.js';
import type { Output } from './outputs.js';

const LIST = 'ext_foreign_toplevel_list_v1';
const WINDOW_SOURCES = 'ext_foreign_toplevel_image_capture_source_manager_v1';
const HANDLE_EVENTS = { closed: 0, title: 2, identifier: 4 };
const SIZE_TIMEOUT_MS = 2000;

interface Toplevel {
  /** Its handle. */
  id: number;
  identifier: string;
  title: string;
  isShowing: boolean;
}

export const windowFault = (wayland: WaylandConnection): string | undefined =>
  [MANAGER, LIST, WINDOW_SOURCES].every((name) => wayland.find(name))
    ? undefined
    : 'This compositor does not hand over single windows, as sway does from 1.12. Try --share window for its portal, or film a place with --select or --area.';

/** A window that closes later is marked as not showing. */
export function listToplevels(wayland: WaylandConnection): Toplevel[] {
  const fault = windowFault(wayland);
  if (fault) throw usageError(fault);
  const toplevels: Toplevel[] = [];
  wayland.bind(wayland.find(LIST)!, 1, [
    (args) => {
      const toplevel = { id: args.uint(), identifier: '', title: '', isShowing: true };
      toplevels.push(toplevel);
      wayland.listen(toplevel.id, {
        [HANDLE_EVENTS.closed]: () => (toplevel.isShowing = false),
        [HANDLE_EVENTS.title]: (args) => (toplevel.title = args.string()),
        [HANDLE_EVENTS.identifier]: (args) => (toplevel.identifier = args.string()),
      });
    },
  ]);
  wayland.roundTrip();
  return toplevels.filter(({ isShowing }) => isShowing);
}

/** The compositor as if this window were its one output, which changes its size and goes when the window closes. */
function asOutput(client: CompositorClient, toplevel: Toplevel): CompositorClient {
  const { wayland } = client;
  const openSession = bindImageCopy(wayland, WINDOW_SOURCES);
  let mode: Size | undefined;
  // This session asks for no frames. It is there to hear of the window's size.
  openSession(toplevel, false, {
    resized: (size) => void (mode = size.width * size.height > 0 ? size : mode),
    stopped: () => void (toplevel.isShowing = false),
    bufferFor: () => 0,
    ready() {},
    failed() {},
  });
  wayland.waitUntil(
    () => mode !== undefined || !toplevel.isShowing,
    (waitedMs) => waitedMs > SIZE_TIMEOUT_MS,
  );
  const state = (): string => (mode && toplevel.isShowing ? formatSize(mode) : '');
  let known: string | undefined;
  const outputs = {
    get hasChanged() {
      return state() !== known;
    },
    read(): Output[] {
      known = state();
      const { id, title: name } = toplevel;
      return known
        ? [{ id, name, mode: mode!, scale: 1, transform: 0, logical: { x: 0, y: 0, ...mode! } }]
        : [];
    },
  };
  return { ...client, openSession, outputs };
}

export function findToplevel(client: CompositorClient, wanted: string): WindowInfo {
  const toplevel = matchWindow(listToplevels(client.wayland), wanted, ({ identifier }) => identifier);
  const [output] = asOutput(client, toplevel).outputs.read();
  if (!output) throw notShowing(toplevel.title);
  return { id: 0, identifier: toplevel.identifier, title: toplevel.title, rect: output.logical };
}

/** It closes the client if it throws. */
export function windowClient(client: CompositorClient, { identifier }: WindowInfo): CompositorClient {
  const toplevel = listToplevels(client.wayland).find((each) => each.identifier === identifier);
  if (toplevel) return asOutput(client, toplevel);
  client.wayland.socket.close();
  throw new KrutError('The window was closed before it could be captured. Open it again.');
}
