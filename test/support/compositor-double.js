// A compositor on a real socket, for what Debian's sway lacks: windows and cursors by ext-image-copy-capture, as in
// wlroots 0.20; whole damage, as in Hyprland; and one screencopy queue for each manager, as in niri.
import { once } from 'node:events';
import { closeSync, writeSync } from 'node:fs';
import { createServer } from 'node:net';
import koffi from 'koffi';
import { encodeMessage, splitMessages } from '../../dist/devices/screen/wlroots/wire.js';
import { Desktop } from './desktop.js';
import { bgrxOf } from './patterns.js';
import { later } from './processes.js';

const recvmsg = koffi.load(null).func('long recvmsg(int, void *, int)');
const MSG_DONTWAIT_CLOEXEC = 0x40000040;
const [ARGB, XRGB] = [0, 1];
const FIRST_SERVER_ID = 0xff000000;
const EXT = [
  'ext_image_copy_capture_manager_v1',
  'ext_output_image_capture_source_manager_v1',
  'ext_foreign_toplevel_list_v1',
  'ext_foreign_toplevel_image_capture_source_manager_v1',
];

/** Node's own reading would drop the descriptors. Undefined at the end. */
function receive(fd, fds) {
  const [data, control] = [Buffer.alloc(65_536), Buffer.alloc(256)];
  const iovec = BigUint64Array.of(koffi.address(data), BigInt(data.length));
  const header = BigUint64Array.of(0n, 0n, koffi.address(iovec), 1n, koffi.address(control), 256n, 0n);
  const length = recvmsg(fd, header, MSG_DONTWAIT_CLOEXEC);
  for (let at = 16; length > 0 && header[5] > 0n && at < control.readUInt32LE(0); at += 4)
    fds.push(control.readInt32LE(at));
  return length > 0 && iovec[1] > 0n ? data.subarray(0, length) : undefined;
}

/** Something that can be copied: an output, a window or the cursor. */
class Source {
  sessions = new Set();

  constructor(details, pattern, width, height) {
    Object.assign(this, details).paint(pattern, width, height);
  }

  paint(pattern, width = this.width, height = this.height) {
    const isResized = width !== this.width || height !== this.height;
    Object.assign(this, {
      width,
      height,
      pixels: bgrxOf(pattern, width, height).map((value, i) => (i % 4 === 3 ? 255 : value)),
    });
    for (const session of this.sessions) session.changed(isResized);
  }
}

export class DoubleDesktop extends Desktop {
  outputs = [];
  windows = [];
  cursor = new Source({ format: ARGB }, () => [0, 255, 0], 6, 6);
  /** wlroots tells nothing of a cursor that it draws in software. */
  hasHardwareCursor = true;
  /** It answers each request for a frame at once, changed or not. */
  isAlwaysDamaged = false;
  #pointer;
  #cursorSessions = new Set();
  #handles = new Set();

  static async open(outputs, { protocols = EXT, ...details } = {}) {
    const desktop = Object.assign(new DoubleDesktop(), details);
    let x = 0;
    for (const [pattern, width, height] of outputs)
      desktop.outputs.push(
        new Source(
          { x: (x += width) - width, name: `DP-${desktop.outputs.length + 1}` },
          pattern,
          width,
          height,
        ),
      );
    const server = createServer({ pauseOnConnect: true }, (socket) => desktop.#serve(socket, protocols));
    await once(server.listen(desktop.path('wayland-0')), 'listening');
    later(() => void server.close());
    desktop.env.WAYLAND_DISPLAY = 'wayland-0';
    return desktop;
  }

  addWindow(title, ...picture) {
    this.windows.push(new Source({ title, identifier: `w${this.windows.length}` }, ...picture));
    return this.windows.at(-1);
  }

  closeWindow(window) {
    this.windows.splice(this.windows.indexOf(window), 1);
    for (const session of window.sessions) session.stop();
    for (const handle of this.#handles) if (handle.window === window) handle.close();
  }

  pointAt(x, y) {
    this.#pointer = { x, y };
    this.#tellPointer();
  }

  #tellPointer() {
    for (const session of this.#cursorSessions) {
      const { output, emit } = session;
      // Painting the cursor into a capture makes it a software cursor.
      const isSeen =
        this.#pointer &&
        this.hasHardwareCursor &&
        ![...output.sessions].some(({ paintsCursor }) => paintsCursor);
      const isOn =
        Boolean(isSeen) && this.#pointer.x >= output.x && this.#pointer.x < output.x + output.width;
      if (isOn !== session.isOn) emit(isOn ? 0 : 1);
      session.isOn = isOn;
      if (isOn) {
        emit(2, this.#pointer.x - output.x, this.#pointer.y);
        emit(3, 1, 2);
      }
    }
  }

  #serve(socket, protocols) {
    const { fd } = socket._handle;
    const globals = [
      ...['wl_shm', 'wl_seat', 'zxdg_output_manager_v1', ...protocols].map((kind) => ({ kind })),
      ...this.outputs.map((source) => ({ kind: 'wl_output', source })),
    ];
    const objects = new Map([[1, { kind: 'wl_display' }]]);
    const fds = [];
    let usedFds = 0;
    let [unread, serverId, isOpen] = [Buffer.alloc(0), FIRST_SERVER_ID, true];
    const emitter =
      (id) =>
      (opcode, ...args) => {
        try {
          if (isOpen) writeSync(fd, encodeMessage(id, opcode, args));
        } catch (error) {
          if (!['EPIPE', 'ECONNRESET'].includes(error.code)) throw error;
        }
      };
    const make = (id, kind, details = {}) => {
      if (objects.has(id)) throw new Error(`The id ${id} of a new ${kind} is in use`);
      return objects.set(id, Object.assign(details, { id, kind, emit: emitter(id) })).get(id);
    };
    const destroy = (object) => {
      object.onDestroy?.();
      objects.delete(object.id);
      emitter(1)(1, object.id);
    };
    const fill = ({ memory, width, height }, source) =>
      width === source.width &&
      height === source.height &&
      writeSync(memory, source.pixels, 0, source.pixels.length, 0);
    const openSession = (id, source, paintsCursor) => {
      const session = make(id, 'session', {
        source,
        paintsCursor,
        isDamaged: true,
        stop: () => session.emit(5),
      });
      session.changed = (isResized) => {
        if (isResized) {
          session.emit(1, source.format ?? XRGB);
          session.emit(0, source.width, source.height);
          session.emit(4);
        }
        session.isDamaged = true;
        session.answer();
      };
      session.answer = () => {
        const { frame } = session;
        if (!frame?.isWanted || !(session.isDamaged || this.isAlwaysDamaged)) return;
        frame.isWanted = false;
        if (!fill(frame.buffer, source)) return frame.emit(4, 1);
        session.isDamaged = false;
        frame.emit(0, 0);
        frame.emit(1, 0, 0, source.width, source.height);
        frame.emit(3);
      };
      session.onDestroy = () => (source.sessions.delete(session), this.#tellPointer());
      source.sessions.add(session);
      session.changed(true);
      this.#tellPointer();
    };
    const copyWlr = (frame) => (fill(frame.buffer, frame.source), frame.emit(1, 0), frame.emit(2, 0, 0, 0));
    const createSource = (_, args) =>
      make(args.uint(), 'source', { source: objects.get(args.uint()).source });

    const requests = {
      wl_display: [
        (_, args) => emitter(args.uint())(0, 0),
        (_, args) => {
          const { emit } = make(args.uint(), 'wl_registry');
          globals.forEach(({ kind }, i) => emit(0, i + 1, kind, 3));
        },
      ],
      wl_registry: [
        (_, args) => {
          const [{ kind, source }, , , id] = [
            globals[args.uint() - 1],
            args.string(),
            args.uint(),
            args.uint(),
          ];
          const { emit } = make(id, kind, { source, queue: [] });
          if (kind === 'wl_seat') emit(0, 1);
          if (kind === 'wl_output') emit(1, 1, source.width, source.height, 60_000);
          for (const window of kind === EXT[2] ? this.windows : []) {
            const handle = make(serverId++, 'handle', { source: window });
            emit(0, handle.id);
            handle.emit(2, window.title);
            handle.emit(4, window.identifier);
            handle.emit(1);
            this.#handles.add({ window, close: () => handle.emit(0) });
          }
        },
      ],
      wl_seat: [(_, args) => make(args.uint(), 'wl_pointer')],
      zxdg_output_manager_v1: {
        1(_, args) {
          const [{ emit }, { source }] = [make(args.uint(), 'xdg_output'), objects.get(args.uint())];
          emit(0, source.x, 0);
          emit(1, source.width, source.height);
          emit(3, source.name);
        },
      },
      wl_shm: [(_, args) => make(args.uint(), 'pool', { memory: fds[usedFds++] })],
      pool: [
        ({ memory }, args) =>
          make(args.uint(), 'buffer', { memory, offset: args.int(), width: args.int(), height: args.int() }),
        destroy,
      ],
      buffer: [destroy],
      [EXT[1]]: [createSource],
      [EXT[3]]: [createSource],
      source: [destroy],
      [EXT[0]]: [
        (_, args) => openSession(args.uint(), objects.get(args.uint()).source, args.uint() === 1),
        (_, args) => {
          const session = make(args.uint(), 'cursor_session', {
            output: objects.get(args.uint()).source,
            isOn: false,
          });
          if (objects.get(args.uint()).kind !== 'wl_pointer')
            throw new Error('A cursor session needs a pointer');
          session.onDestroy = () => this.#cursorSessions.delete(session);
          this.#cursorSessions.add(session);
        },
      ],
      cursor_session: [destroy, (_, args) => openSession(args.uint(), this.cursor, false)],
      session: [
        (session, args) => {
          if (session.frame) throw new Error('A session may have only one frame');
          session.frame = make(args.uint(), 'frame', {
            session,
            onDestroy: () => (session.frame = undefined),
          });
        },
        destroy,
      ],
      frame: [
        destroy,
        (frame, args) => (frame.buffer = objects.get(args.uint())),
        () => {},
        (frame) => ((frame.isWanted = true), frame.session.answer()),
      ],
      zwlr_screencopy_manager_v1: [
        ({ queue }, args) => {
          const [id, , { source }] = [args.uint(), args.int(), objects.get(args.uint())];
          const frame = make(id, 'wlr_frame', { source, queue });
          frame.changed = () => queue[0] === frame && copyWlr(queue.shift());
          frame.onDestroy = () => (
            source.sessions.delete(frame),
            queue.includes(frame) && queue.splice(queue.indexOf(frame), 1)
          );
          source.sessions.add(frame);
          frame.emit(0, XRGB, source.width, source.height, 4 * source.width);
          frame.emit(6);
        },
      ],
      wlr_frame: [
        (frame, args) => copyWlr(Object.assign(frame, { buffer: objects.get(args.uint()) })),
        destroy,
        (frame, args) => frame.queue.push(Object.assign(frame, { buffer: objects.get(args.uint()) })),
      ],
    };

    const close = () => {
      if (!isOpen) return;
      isOpen = false;
      watcher.close();
      socket.destroy();
      for (const object of objects.values()) object.onDestroy?.();
      for (const each of fds) closeSync(each);
    };
    const watcher = koffi.node.poll(fd, { readable: true }, () => {
      const bytes = receive(fd, fds);
      if (!bytes) return close();
      const { messages, rest } = splitMessages(Buffer.concat([unread, bytes]));
      unread = rest;
      for (const { object: id, opcode, args } of messages)
        requests[objects.get(id).kind][opcode](objects.get(id), args);
    });
    later(close);
  }
}
