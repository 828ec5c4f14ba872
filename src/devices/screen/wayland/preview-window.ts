/* A full-screen Wayland window that shows a picture and tells of the pointer on it. */
import { KrutError } from '../../../messages/errors.js';
import { clamp, type Point, type Rect, type Size } from '../../../screen-data/geometry.js';
import { openDisplay, WaylandConnection } from '../wlroots/connection.js';
import { OutputList, XDG_OUTPUT_MANAGER } from '../wlroots/outputs.js';
import { createShmBuffer, type ShmBuffer } from '../wlroots/shm-buffer.js';
import { ARGB8888, packedFormat, XRGB8888 } from '../wlroots/shm-formats.js';
import type { ArgumentReader } from '../wlroots/wire.js';

const INTERFACES = ['wl_compositor', 'wl_shm', 'wl_seat', 'xdg_wm_base', 'wp_viewporter', XDG_OUTPUT_MANAGER];
const CREATE_SURFACE = 0;
const SURFACE = { attach: 1, damage: 2, commit: 6 };
const WM_BASE = { getXdgSurface: 2, pong: 3 };
const XDG_SURFACE = { getToplevel: 1, ackConfigure: 4 };
const TOPLEVEL = { setTitle: 2, setFullscreen: 11 };
const [GET_VIEWPORT, SET_DESTINATION] = [1, 2];
const SEAT = { getPointer: 0, getKeyboard: 1, hasPointer: 1, hasKeyboard: 2 };
const POINTER_EVENTS = { enter: 0, motion: 2, button: 3 };
const [SET_CURSOR, KEY_EVENT] = [0, 3];
const [KEY_ESC, BTN_LEFT] = [1, 0x110];
const FIXED_ONE = 256;
const CROSS_SIDE = 21;
const TIMEOUT_MS = 10_000;

export interface PreviewListener {
  /** In the picture's pixels. */
  motion(point: Point): void;
  leftButton(isDown: boolean): void;
  /** Esc, another button, or the closing of the window. */
  cancel(): void;
}

export class PreviewWindow {
  readonly wayland = new WaylandConnection(openDisplay(), (waitedMs) => waitedMs > TIMEOUT_MS);
  /** BGRX, to be drawn in before `show`. */
  readonly bytes: Buffer;
  readonly #buffers: [picture: ShmBuffer, cross: ShmBuffer];
  readonly #surface: number;
  readonly #viewport: number;
  /** The picture's size on the screen, in logical pixels. Undefined until the compositor has placed the window. */
  #shown: Size | undefined;

  /** It opens on the monitor at `place`, or else where the compositor likes. */
  constructor(
    private readonly size: Size,
    place: Rect | undefined,
    private readonly listener: PreviewListener,
  ) {
    const { wayland } = this;
    wayland.roundTrip();
    const missing = INTERFACES.find((name) => !wayland.find(name));
    if (missing) {
      wayland.socket.close();
      throw new KrutError(`The compositor lacks ${missing}, so no preview can be shown. Use --area.`);
    }
    const bind = (name: string): number => wayland.bind(wayland.find(name)!, 1);
    const [compositor, shm] = [bind('wl_compositor'), bind('wl_shm')];
    this.#buffers = [
      createShmBuffer(wayland, shm, packedFormat(XRGB8888, size)),
      createShmBuffer(wayland, shm, packedFormat(ARGB8888, { width: CROSS_SIDE, height: CROSS_SIDE })),
    ];
    this.bytes = this.#buffers[0].bytes;
    this.#surface = this.#create(compositor, CREATE_SURFACE);
    this.#viewport = this.#create(bind('wp_viewporter'), GET_VIEWPORT, {}, this.#surface);
    this.#listenToSeat(this.#crossSurface(compositor));
    const output = new OutputList(wayland)
      .read()
      .find(({ logical }) => logical.x === place?.x && logical.y === place.y);
    this.#makeFullScreen(output?.id ?? 0);
  }

  get isShown(): boolean {
    return this.#shown !== undefined;
  }

  show(): void {
    if (!this.#shown) return;
    const { width, height } = this.#shown;
    this.wayland.send(this.#viewport, SET_DESTINATION, [width, height]);
    this.#commit(this.#surface, this.#buffers[0], this.#shown);
  }

  close(): void {
    for (const buffer of this.#buffers) buffer.release();
    this.wayland.socket.close();
  }

  #create(parent: number, opcode: number, listener = {}, ...args: number[]): number {
    const id = this.wayland.newObject(listener);
    this.wayland.send(parent, opcode, [id, ...args]);
    return id;
  }

  #commit(surface: number, buffer: ShmBuffer, { width, height }: Size): void {
    this.wayland.send(surface, SURFACE.attach, [buffer.id, 0, 0]);
    this.wayland.send(surface, SURFACE.damage, [0, 0, width, height]);
    this.wayland.send(surface, SURFACE.commit, []);
  }

  #makeFullScreen(output: number): void {
    const { wayland, size } = this;
    const shell: number = wayland.bind(wayland.find('xdg_wm_base')!, 1, [
      (args) => wayland.send(shell, WM_BASE.pong, [args.uint()]),
    ]);
    let scale = 1;
    const onConfigure = (args: ArgumentReader): void => {
      wayland.send(xdgSurface, XDG_SURFACE.ackConfigure, [args.uint()]);
      this.#shown = {
        width: Math.max(1, Math.round(size.width * scale)),
        height: Math.max(1, Math.round(size.height * scale)),
      };
      this.show();
    };
    const xdgSurface = this.#create(shell, WM_BASE.getXdgSurface, [onConfigure], this.#surface);
    const onSize = (args: ArgumentReader): void =>
      void (scale = Math.min(args.int() / size.width, args.int() / size.height) || 1);
    const toplevel = this.#create(xdgSurface, XDG_SURFACE.getToplevel, [
      onSize,
      () => this.listener.cancel(),
    ]);
    wayland.send(toplevel, TOPLEVEL.setTitle, ['krut-tui: drag the area to record']);
    wayland.send(toplevel, TOPLEVEL.setFullscreen, [output]);
    wayland.send(this.#surface, SURFACE.commit, []);
  }

  /** A white cross with a black edge. */
  #crossSurface(compositor: number): number {
    const [, cross] = this.#buffers;
    for (let i = 0; i < CROSS_SIDE ** 2; i++) {
      const off = Math.min(
        ...[i % CROSS_SIDE, Math.floor(i / CROSS_SIDE)].map((at) => Math.abs(at - (CROSS_SIDE >> 1))),
      );
      cross.bytes.writeUInt32LE([0xffffffff, 0xff000000][off] ?? 0, 4 * i);
    }
    return this.#create(compositor, CREATE_SURFACE);
  }

  #listenToSeat(cross: number): void {
    const { wayland, listener, size } = this;
    const move = (args: ArgumentReader): void => {
      const along = (side: keyof Size): number =>
        clamp(Math.round((args.int() / FIXED_ONE) * (size[side] / this.#shown![side])), 0, size[side]);
      listener.motion({ x: along('width'), y: along('height') });
    };
    let [pointer, keyboard] = [0, 0];
    const pointerListener = {
      [POINTER_EVENTS.enter]: (args: ArgumentReader) => {
        const [serial] = [args.uint(), args.uint()];
        wayland.send(pointer, SET_CURSOR, [serial, cross, CROSS_SIDE >> 1, CROSS_SIDE >> 1]);
        this.#commit(cross, this.#buffers[1], this.#buffers[1].format);
        move(args);
      },
      [POINTER_EVENTS.motion]: (args: ArgumentReader) => (args.uint(), move(args)),
      [POINTER_EVENTS.button]: (args: ArgumentReader) => {
        const [, , button, state] = [args.uint(), args.uint(), args.uint(), args.uint()];
        if (button === BTN_LEFT) listener.leftButton(state !== 0);
        else if (state === 0) listener.cancel();
      },
    };
    const onKey = (args: ArgumentReader): void => {
      const [, , key] = [args.uint(), args.uint(), args.uint()];
      if (key === KEY_ESC) listener.cancel();
    };
    const onCapabilities = (args: ArgumentReader): void => {
      const has = args.uint();
      pointer = has & SEAT.hasPointer ? pointer || this.#create(seat, SEAT.getPointer, pointerListener) : 0;
      keyboard =
        has & SEAT.hasKeyboard ? keyboard || this.#create(seat, SEAT.getKeyboard, { [KEY_EVENT]: onKey }) : 0;
    };
    const seat: number = wayland.bind(wayland.find('wl_seat')!, 1, [onCapabilities]);
  }
}
