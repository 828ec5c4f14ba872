// A private wlroots desktop: headless sway, drawing in software.
import { chownSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { WaylandConnection } from '../../dist/devices/screen/wlroots/connection.js';
import { createShmBuffer } from '../../dist/devices/screen/wlroots/shm-buffer.js';
import { connectSocket } from '../../dist/devices/screen/wlroots/socket.js';
import { Desktop } from './desktop.js';
import { Image } from './media.js';
import { bgrxOf } from './patterns.js';
import { later, run, scratch, until } from './processes.js';
import { BUS } from './wayland.js';

const NOBODY = 65534;
const XRGB8888 = 1;
const BTN_LEFT = 0x110;
const TOP_LAYER = 2;
const ANCHOR_TOP_LEFT = 5;

export class SwayDesktop extends Desktop {
  /** Each of `outputs` is what follows `output HEADLESS-N` in sway's settings. */
  static async open(outputs, { hasXWayland = false, config = [], files = {}, hasBus = false } = {}) {
    const desktop = new SwayDesktop();
    const folder = scratch();
    // sway refuses to run as root.
    const user = process.getuid() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
    if (user.uid) chownSync(folder, NOBODY, NOBODY);
    const settings = [
      'swaybg_command -',
      `xwayland ${hasXWayland ? 'force' : 'disable'}`,
      ...outputs.map((each, i) => `output HEADLESS-${i + 1} ${each}`),
      ...config,
      // XWayland admits only the user who started it.
      `exec ${hasXWayland ? 'xhost +si:localuser:root && ' : ''}echo "ready $DISPLAY."`,
    ];
    writeFileSync(join(folder, 'config'), settings.join('\n'), { mode: 0o644 });
    for (const [name, text] of Object.entries(files))
      writeFileSync(join(folder, name), text, { mode: 0o644 });
    desktop.folder = folder;
    if (hasBus) {
      writeFileSync(join(folder, 'bus.conf'), BUS.replace('<allow own', '<allow user="*"/><allow own'));
      const options = { cwd: folder, env: { XDG_RUNTIME_DIR: folder }, ...user };
      await desktop
        .start('dbus-daemon', ['--config-file=bus.conf', '--print-address'], options)
        .says(/unix:/);
      desktop.env.DBUS_SESSION_BUS_ADDRESS = `unix:path=${folder}/bus`;
    }
    const env = {
      HOME: folder,
      XDG_RUNTIME_DIR: folder,
      WLR_BACKENDS: 'headless',
      WLR_RENDERER: 'pixman',
      WLR_HEADLESS_OUTPUTS: String(outputs.length),
    };
    desktop.compositor = desktop.start('sway', ['-c', 'config'], { cwd: folder, env, ...user });
    const [, display] = await desktop.compositor.says(/ready (\S*)\./);
    const socket = (pattern) =>
      join(
        folder,
        readdirSync(folder).find((name) => pattern.test(name)),
      );
    Object.assign(desktop.env, {
      WAYLAND_DISPLAY: socket(/^wayland-\d+$/),
      SWAYSOCK: socket(/^sway-ipc/),
      XDG_SESSION_TYPE: 'wayland',
      ...(hasXWayland && { DISPLAY: display, BARE_SCENES: '1' }),
    });
    return desktop;
  }

  connect() {
    return connectSocket(this.env.WAYLAND_DISPLAY);
  }

  /** Plugs in a mouse. Places are logical pixels on a desktop of this logical size. */
  mouse(width, height) {
    const wayland = new WaylandConnection(this.connect(), (waitedMs) => waitedMs > 60_000);
    later(() => wayland.socket.close());
    wayland.roundTrip();
    const manager = wayland.bind(wayland.find('zwlr_virtual_pointer_manager_v1'), 1);
    const pointer = wayland.newObject();
    wayland.send(manager, 0, [0, pointer]);
    wayland.roundTrip();
    const act = (opcode, ...args) => {
      wayland.send(pointer, opcode, [Date.now(), ...args]);
      wayland.send(pointer, 4, []);
      wayland.roundTrip();
    };
    const mouse = {
      moveTo: (x, y) => act(1, x, y, width, height),
      drag([x, y], [toX, toY]) {
        mouse.moveTo(x, y);
        act(2, BTN_LEFT, 1);
        if (x !== toX) mouse.moveTo(toX, toY);
        act(2, BTN_LEFT, 0);
      },
    };
    return mouse;
  }

  /** Changes the settings of the output with this number. */
  setOutput(number, settings) {
    this.run('swaymsg', '--', `output HEADLESS-${number} ${settings}`);
  }

  /** The true picture. */
  grim(...args) {
    const ppm = run('grim', [...args, '-t', 'ppm', '-'], { env: this.env });
    const [head, width, height] = ppm.toString('latin1', 0, 32).match(/^P6\s(\d+) (\d+)\s255\s/);
    return new Image(ppm.subarray(head.length), Number(width), Number(height));
  }

  /**
   * Shows a pattern in a rectangle of logical pixels, counted from the corner of one output. Returns a function that
   * shows another there.
   */
  async show(pattern, { x, y, width, height }, number = 1) {
    const wayland = new WaylandConnection(this.connect(), (waitedMs) => waitedMs > 60_000);
    const buffers = [];
    later(() => {
      for (const buffer of buffers) buffer.release();
      wayland.socket.close();
    });
    wayland.roundTrip();
    const outputs = new Map();
    for (const global of wayland.globals.values()) {
      if (global.interface !== 'wl_output') continue;
      const id = wayland.bind(global, 4, { 4: (args) => outputs.set(args.string(), id) });
    }
    const [compositor, shm, shell] = ['wl_compositor', 'wl_shm', 'zwlr_layer_shell_v1'].map((name) =>
      wayland.bind(wayland.find(name), 1),
    );
    wayland.roundTrip();
    const surface = wayland.newObject();
    wayland.send(compositor, 0, [surface]);
    let serial;
    const layer = wayland.newObject({ 0: (args) => (serial = args.uint()) });
    wayland.send(shell, 0, [layer, surface, outputs.get(`HEADLESS-${number}`), TOP_LAYER, 'scene']);
    wayland.send(layer, 0, [width, height]);
    wayland.send(layer, 1, [ANCHOR_TOP_LEFT]);
    wayland.send(layer, 3, [y, 0, 0, x]);
    wayland.send(surface, 6, []);
    await until(
      'sway to place the scene',
      () => (wayland.roundTrip(), wayland.throwIfLost(), serial !== undefined),
    );
    wayland.send(layer, 6, [serial]);
    const paint = (shown) => {
      const buffer = createShmBuffer(wayland, shm, { code: XRGB8888, width, height, stride: 4 * width });
      buffers.push(buffer);
      buffer.bytes.set(bgrxOf(shown, width, height));
      wayland.send(surface, 1, [buffer.id, 0, 0]);
      wayland.send(surface, 2, [0, 0, width, height]);
      wayland.send(surface, 6, []);
      wayland.roundTrip();
      wayland.throwIfLost();
    };
    paint(pattern);
    return paint;
  }
}
