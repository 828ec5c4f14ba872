/* What the sway of the long tests never does, played by a model of a compositor with one output of 2x3 pixels. */
import { writeSync } from 'node:fs';
import { expect, test } from 'vitest';
import { connectToCompositor } from '../../src/devices/screen/wlroots/client.js';
import { placeOutputs } from '../../src/devices/screen/wlroots/layout.js';
import { WlrootsScreen } from '../../src/devices/screen/wlroots/screen-source.js';
import type { Socket } from '../../src/devices/screen/wlroots/socket.js';
import {
  encodeMessage,
  splitMessages,
  type WireArgument,
  type ArgumentReader,
  type WaylandMessage,
} from '../../src/devices/screen/wlroots/wire.js';
import { later, until } from '../support/processes.js';

const WLR = ['zwlr_screencopy_manager_v1'];
const EXT = ['ext_image_copy_capture_manager_v1', 'ext_output_image_capture_source_manager_v1'];
const [WIDTH, HEIGHT] = [2, 3];

class ModelCompositor implements Socket {
  /** The blue of each pixel, in the order of the buffer. */
  pixels = [1, 2, 3, 4, 5, 6];
  transform = 0;
  format = 1;
  isInverted = false;
  isOff = false;
  hasCursor: boolean | undefined;
  session = 0;
  registry = 0;
  /** Answers the request that waits for a change. */
  sendFrame: (() => void) | undefined;
  readonly #kinds = new Map([[1, 'wl_display']]);
  readonly #fds = new Map<number, number>();
  readonly #events: Buffer[] = [];
  #attached = 0;
  #isFirstFrame = false;

  constructor(private readonly offers: string[]) {}

  emit(object: number, opcode: number, ...args: WireArgument[]): void {
    this.#events.push(encodeMessage(object, opcode, args));
  }

  receive = (): Buffer => Buffer.concat(this.#events.splice(0));
  wait = (): void => {};
  close = (): void => {};

  send(bytes: Buffer, fd?: number): boolean {
    for (const message of splitMessages(bytes)!.messages) this.#handle(message, fd);
    return true;
  }

  #handle({ object, opcode, args }: WaylandMessage, fd: number | undefined): void {
    const create = (kind: string, id = args.uint()): number => (this.#kinds.set(id, kind), id);
    const requests: Record<string, () => unknown> = {
      'wl_display 0': () => this.emit(args.uint(), 0, 0),
      'wl_display 1': () => {
        const registry = (this.registry = create('wl_registry'));
        const globals = ['wl_shm', 'wl_output', 'zxdg_output_manager_v1', ...this.offers];
        globals.forEach((name, i) => this.emit(registry, 0, i + 1, name, 3));
      },
      'wl_registry 0': () => {
        const [, kind, , id] = [args.uint(), args.string(), args.uint(), args.uint()];
        create(kind, id);
        if (kind !== 'wl_output') return;
        this.emit(id, 0, 0, 0, 0, 0, 0, 'make', 'model', this.transform);
        this.emit(id, 1, 1, WIDTH, HEIGHT, 60_000);
      },
      'zxdg_output_manager_v1 1': () => {
        const id = create('xdg_output');
        this.emit(id, 1, 1, 1);
        this.emit(id, 3, 'DP-1');
      },
      'wl_shm 0': () => this.#fds.set(create('pool'), fd!),
      'pool 0': () => this.#fds.set(create('buffer'), this.#fds.get(object)!),
      [`${WLR[0]} 0`]: () => {
        const frame = create('wlr_frame');
        this.hasCursor = args.int() === 1;
        if (this.isOff) return this.emit(frame, 3);
        this.emit(frame, 0, this.format, WIDTH, HEIGHT, 4 * WIDTH);
        this.emit(frame, 6);
      },
      'wlr_frame 0': () => this.#copyWlr(object, args)(),
      'wlr_frame 2': () => (this.sendFrame = this.#copyWlr(object, args)),
      [`${EXT[0]} 0`]: () => {
        this.session = create('session');
        this.hasCursor = [args.uint(), args.uint()][1] === 1;
        this.#isFirstFrame = true;
        this.emit(this.session, 1, this.format);
        this.emit(this.session, 0, WIDTH, HEIGHT);
        this.emit(this.session, 4);
      },
      'session 0': () => create('ext_frame'),
      'ext_frame 1': () => (this.#attached = args.uint()),
      'ext_frame 3': () => {
        this.sendFrame = () => {
          this.#fill(this.#attached);
          this.emit(object, 0, this.transform);
          this.emit(object, 1, 1, 0, 1, 1);
          this.emit(object, 3);
        };
        if (this.#isFirstFrame) this.sendFrame();
        this.#isFirstFrame = false;
      },
    };
    requests[`${this.#kinds.get(object)} ${opcode}`]?.();
  }

  #copyWlr(frame: number, args: ArgumentReader): () => void {
    const buffer = args.uint();
    return () => {
      this.#fill(buffer);
      this.emit(frame, 1, Number(this.isInverted));
      this.emit(frame, 2, 0, 0, 0);
    };
  }

  #fill(buffer: number): void {
    const rows = [0, 2, 4].map((at) => this.pixels.slice(at, at + WIDTH));
    const words = Uint32Array.from((this.isInverted ? rows.reverse() : rows).flat());
    writeSync(this.#fds.get(buffer)!, words, 0, words.byteLength, 0);
  }
}

function open(offers: string[], changes: Partial<ModelCompositor> = {}) {
  const model = Object.assign(new ModelCompositor(offers), changes);
  const client = connectToCompositor((waitedMs) => waitedMs > 60_000, model);
  const handle = placeOutputs(client.outputs.read());
  const area = handle[0]!.rect;
  const screen = new WlrootsScreen(client, { area, handle, maxFps: 30, settings: { fps: 30, cursor: true } });
  later(() => screen.close());
  const blues = (bytes: Buffer): number[] => [...bytes].filter((_, i) => i % 4 === 0);
  const grab = (): Buffer => (screen.takeChanges(), screen.grab([area])[0]!.bytes);
  return { model, screen, grab, blues, picture: () => blues(grab()) };
}

test('a compositor with neither protocol is left to the portal', () => {
  expect(() => open([])).toThrow(/does not let programs copy the screen.*--source wayland/);
});

test.each([0, 1, 2, 3, 4, 5, 6, 7])(
  'inverted rows, and the newer protocol, give one picture under transform %i',
  (transform) => {
    const plain = open(WLR, { transform }).picture();
    expect(plain.toSorted()).toEqual([1, 2, 3, 4, 5, 6]);
    expect(open(WLR, { transform, isInverted: true }).picture()).toEqual(plain);
    expect(open(EXT, { transform }).picture()).toEqual(plain);
  },
);

test.each([[WLR], [EXT]])(
  'with %s, patches last until the next grab, and the pointer can be left out',
  (offers) => {
    const { model, screen, grab, blues, picture } = open(offers);
    const lent = grab();
    model.pixels = [9, 9, 9, 9, 9, 9];
    model.sendFrame!();
    expect(screen.takeChanges()).not.toEqual([]);
    expect(model.hasCursor).toBe(true);
    screen.configure({ fps: 30, cursor: false });
    expect(model.hasCursor).toBe(false);
    expect(blues(lent)).toEqual([1, 2, 3, 4, 5, 6]);
    expect(picture()).toEqual(model.pixels);
  },
);

test('the newer protocol is preferred, and a session that the compositor ends is not opened again', () => {
  const { model, screen } = open([...WLR, ...EXT]);
  const { session } = model;
  model.emit(session, 5);
  screen.refresh();
  expect([screen.method, screen.lost, model.session]).toEqual([
    'Wayland (ext-image-copy-capture)',
    'The compositor ended the screen capture',
    session,
  ]);
});

test('a monitor that is off is refused at the start, and later holds its picture until it is on', async () => {
  expect(() => open(WLR, { isOff: true })).toThrow(/no picture of DP-1. Switch that monitor on/);
  const { model, screen, picture } = open(WLR);
  picture();
  Object.assign(model, { isOff: true, pixels: [9, 9, 9, 9, 9, 9] });
  screen.refresh();
  expect([picture(), screen.warning]).toEqual([
    [1, 2, 3, 4, 5, 6],
    expect.stringMatching(/no picture of DP-1/),
  ]);
  model.isOff = false;
  await until('the new picture', () => picture()[0] === 9);
  expect(screen.warning).toBeUndefined();
});

test('an unplugged monitor turns black, though its session is stopped too', () => {
  const { model, screen, picture } = open(EXT);
  picture();
  model.emit(model.session, 5);
  model.emit(model.registry, 1, 2);
  expect(new Set(picture())).toEqual(new Set([0]));
  expect([screen.lost, screen.desktop().monitors]).toEqual([undefined, []]);
});

test('a format that cannot be read, and a protocol error, are named', () => {
  expect(() => open(EXT, { format: Buffer.from('XB4H').readUInt32LE() })).toThrow(
    /no pixel format.*\(XB4H\)/,
  );
  const { model, screen } = open(WLR);
  model.emit(1, 0, 7, 1, 'invalid buffer');
  screen.takeChanges();
  expect(screen.lost).toMatch(/refused a request.*invalid buffer/);
});
