import { KrutError } from '../../../messages/errors.js';
import type { WaitLimit } from '../screen.js';
import { openDisplay, WaylandConnection } from './connection.js';
import type { CopyProtocol } from './copy-protocol.js';
import { imageCopyCapture } from './image-copy-capture.js';
import type { Copier } from './output-stream.js';
import { OutputList, XDG_OUTPUT_MANAGER } from './outputs.js';
import { screencopy } from './screencopy.js';
import { createShmBuffer } from './shm-buffer.js';

/** The newer comes first. */
const PROTOCOLS = [imageCopyCapture, screencopy];

/** A connection to a compositor that lets its clients copy the screen. */
export interface CompositorClient extends Copier {
  wayland: WaylandConnection;
  protocol: string;
  outputs: Pick<OutputList, 'hasChanged' | 'read'>;
}

/** The caller closes `wayland.socket`. */
export function connectToCompositor(
  isWaitOver: WaitLimit,
  socket = openDisplay(),
  protocols: readonly CopyProtocol[] = PROTOCOLS,
): CompositorClient {
  const wayland = new WaylandConnection(socket, isWaitOver);
  wayland.roundTrip();
  const protocol = protocols.find((each) => each.isOffered(wayland));
  const shmGlobal = wayland.find('wl_shm');
  if (wayland.lost || !protocol || !shmGlobal || !wayland.find(XDG_OUTPUT_MANAGER)) {
    socket.close();
    wayland.throwIfLost();
    throw new KrutError(
      'This compositor does not let programs copy the screen directly, as sway and Hyprland do. Use --source wayland.',
    );
  }
  const shm = wayland.bind(shmGlobal, 1);
  return {
    wayland,
    protocol: protocol.name,
    outputs: new OutputList(wayland),
    openSession: protocol.bind(wayland),
    createBuffer: (format) => createShmBuffer(wayland, shm, format),
  };
}
