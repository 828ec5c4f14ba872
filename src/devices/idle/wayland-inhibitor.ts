/* A compositor heeds an idle inhibitor only on a surface that is shown. Ours is one transparent pixel of the background. */
import { openDisplay, WaylandConnection } from '../screen/wlroots/connection.js';
import { createShmBuffer } from '../screen/wlroots/shm-buffer.js';
import { ARGB8888 } from '../screen/wlroots/shm-formats.js';

const INTERFACES = ['wl_compositor', 'wl_shm', 'zwlr_layer_shell_v1', 'zwp_idle_inhibit_manager_v1'];
const COMPOSITOR = { createSurface: 0, createRegion: 1 };
const SURFACE = { attach: 1, setInputRegion: 5, commit: 6 };
const GET_LAYER_SURFACE = 0;
const LAYER_SURFACE = { setSize: 0, ackConfigure: 6 };
const CONFIGURE = 0;
const CREATE_INHIBITOR = 1;
const BACKGROUND_LAYER = 0;
const TIMEOUT_MS = 1000;

/** Returns a function that lets go. It does nothing on a compositor without these protocols, such as Mutter. */
export function inhibitOnCompositor(): () => void {
  const wayland = new WaylandConnection(openDisplay(), (waitedMs) => waitedMs > TIMEOUT_MS);
  wayland.roundTrip();
  const globals = INTERFACES.flatMap((name) => wayland.find(name) ?? []);
  if (globals.length < INTERFACES.length) return () => wayland.socket.close();
  const [compositor = 0, shm = 0, shell = 0, manager = 0] = globals.map((global) => wayland.bind(global, 1));
  const surface = wayland.newObject();
  wayland.send(compositor, COMPOSITOR.createSurface, [surface]);
  const nowhere = wayland.newObject();
  wayland.send(compositor, COMPOSITOR.createRegion, [nowhere]);
  wayland.send(surface, SURFACE.setInputRegion, [nowhere]);
  let isConfigured = false;
  const layer: number = wayland.newObject({
    [CONFIGURE]: (args) => {
      wayland.send(layer, LAYER_SURFACE.ackConfigure, [args.uint()]);
      isConfigured = true;
    },
  });
  wayland.send(shell, GET_LAYER_SURFACE, [layer, surface, 0, BACKGROUND_LAYER, 'krut-tui']);
  wayland.send(layer, LAYER_SURFACE.setSize, [1, 1]);
  wayland.send(surface, SURFACE.commit, []);
  wayland.waitUntil(() => isConfigured);
  const buffer = createShmBuffer(wayland, shm, { code: ARGB8888, width: 1, height: 1, stride: 4 });
  wayland.send(surface, SURFACE.attach, [buffer.id, 0, 0]);
  wayland.send(surface, SURFACE.commit, []);
  wayland.send(manager, CREATE_INHIBITOR, [wayland.newObject(), surface]);
  wayland.flush();
  return () => {
    buffer.release();
    wayland.socket.close();
  };
}
