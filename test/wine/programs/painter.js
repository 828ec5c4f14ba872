// A Windows program: a window of 320x240 at X, Y, with any TITLE, whose quarters are red, green, blue and a colour that it is told.
// It carries out the file `order`, a JSON array of an action's name and its arguments, and then deletes it.
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import koffi from 'koffi';

const [user32, gdi32, kernel32] = ['user32.dll', 'gdi32.dll', 'kernel32.dll'].map((file) => koffi.load(file));
const call = (library, prototype, ...args) => library.func(prototype)(...args);
const peekMessage = user32.func('int PeekMessageW(void *, void *, uint, uint, uint)');
const dispatchMessage = user32.func('intptr_t DispatchMessageW(void *)');
const fillRect = user32.func('int FillRect(void *, void *, void *)');
const getPixel = gdi32.func('uint GetPixel(void *, int, int)');
const createBrush = gdi32.func('void *CreateSolidBrush(uint)');
const deleteObject = gdi32.func('int DeleteObject(void *)');

const PER_MONITOR_AWARE = -3;
const WS_EX_TOPMOST = 8;
const WS_POPUP_VISIBLE = 0x90000000;
const PM_REMOVE = 1;
const KEY_UP = 2;
const [GENERIC_READ, SHARE_READ_WRITE, OPEN_EXISTING] = [0x80000000, 3, 3];
const BUTTON_DOWN = { left: 2, right: 8 };

const [x, y] = process.argv.slice(2).map(Number);
const title = process.argv[4] ?? '';
call(user32, 'void *SetThreadDpiAwarenessContext(intptr_t)', PER_MONITOR_AWARE);
const window = call(
  user32,
  'void *CreateWindowExW(uint, str16, str16, uint, int, int, int, int, void *, void *, void *, void *)',
  ...[WS_EX_TOPMOST, 'STATIC', title, WS_POPUP_VISIBLE, x, y, 320, 240, null, null, null, null],
);
const context = call(user32, 'void *GetDC(void *)', window);
const colours = [
  [255, 0, 0],
  [0, 255, 0],
  [0, 0, 255],
  [128, 128, 128],
];
let held;

function paint() {
  for (const [i, [red, green, blue]] of colours.entries()) {
    const [left, top] = [160 * (i % 2), 120 * (i >> 1)];
    const brush = createBrush(red | (green << 8) | (blue << 16));
    fillRect(context, Int32Array.of(left, top, left + 160, top + 120), brush);
    deleteObject(brush);
  }
}

const createBitmap = (bitsPerPixel, height, bytes) =>
  call(gdi32, 'void *CreateBitmap(int, int, uint, uint, void *)', 32, height, 1, bitsPerPixel, bytes);

/** A cursor of 32x32 with its hotspot at 4, 6, made of four stripes. Each is `[mask bit, colour or XOR bit]`. */
function createCursor(stripes, isMonochrome) {
  const bits = (field) => Uint8Array.from({ length: 4 * 32 }, (_, i) => 0xff * stripes[i % 4][field]);
  const words = Uint32Array.from({ length: 32 * 32 }, (_, i) => stripes[(i >> 3) % 4][1]);
  const info = Buffer.alloc(32);
  info.writeUInt32LE(4, 4);
  info.writeUInt32LE(6, 8);
  const mask = isMonochrome ? Buffer.concat([bits(0), bits(1)]) : bits(0);
  info.writeBigUInt64LE(createBitmap(1, mask.length / 4, mask), 16);
  if (!isMonochrome) info.writeBigUInt64LE(createBitmap(32, 32, words), 24);
  return call(user32, 'void *CreateIconIndirect(void *)', info);
}

const ACTIONS = {
  paint: (colour) => (colours[3] = colour),
  point: (x, y) => call(user32, 'int SetCursorPos(int, int)', x, y),
  click(button) {
    for (const flags of [BUTTON_DOWN[button], 2 * BUTTON_DOWN[button]])
      call(user32, 'void mouse_event(uint, uint, uint, uint, uintptr_t)', flags, 0, 0, 0, 0);
  },
  /** Virtual keys, held together. */
  press(...keys) {
    const send = (key, flags) =>
      call(user32, 'void keybd_event(uint8_t, uint8_t, uint, uintptr_t)', key, 0, flags, 0);
    for (const key of keys) send(key, 0);
    for (const key of keys.reverse()) send(key, KEY_UP);
  },
  move: (x, y) => call(user32, 'int MoveWindow(void *, int, int, int, int, int)', window, x, y, 320, 240, 1),
  close: () => call(user32, 'int DestroyWindow(void *)', window),
  /** Null hides it. */
  cursor(stripes, isMonochrome) {
    call(user32, 'int SetForegroundWindow(void *)', window);
    call(user32, 'void *SetCursor(void *)', stripes && createCursor(stripes, isMonochrome));
  },
  /** Wine lets only a cursor's own process read its shape, so this one takes the picture. */
  async snapshot(output) {
    const { snapshot } = await import('../../../dist/index.js');
    await snapshot({ output });
  },
  /** Keeps a file open as most players do: others may read and write it, but not delete or rename it. */
  hold: (path) =>
    (held = call(
      kernel32,
      'void *CreateFileW(str16, uint, uint, void *, uint, uint, void *)',
      ...[path, GENERIC_READ, SHARE_READ_WRITE, null, OPEN_EXISTING, 0, null],
    )),
  release: () => call(kernel32, 'int CloseHandle(void *)', held),
};

const message = Buffer.alloc(48);
for (;;) {
  while (peekMessage(message, null, 0, 0, PM_REMOVE)) dispatchMessage(message);
  const hasOrder = existsSync('order');
  if (hasOrder) {
    const [name, ...args] = JSON.parse(readFileSync('order', 'utf8'));
    await ACTIONS[name](...args);
  }
  paint();
  // This finishes GDI's drawing, though the X server may not have the pixels yet.
  getPixel(context, 0, 0);
  if (hasOrder) rmSync('order');
  await setTimeout(50);
}
