// The logic of the Windows source. The calls themselves are tested under Wine, in test/wine.
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { chooseBackend, SCREEN_BACKENDS } from '../../src/devices/screen/backends.js';
import { ButtonPoller } from '../../src/devices/screen/gdi/buttons.js';
import { cursorShape } from '../../src/devices/screen/gdi/cursor-shape.js';
import { parseDesktop } from '../../src/devices/screen/gdi/monitor-info.js';
import { windowsNameFault } from '../../src/devices/system/files/windows-names.js';

const [BLACK, WHITE, SET] = [0xff000000, 0xffffffff, 0xffffff];
const bitmap = (width, ...pixels) => ({
  width,
  height: pixels.length / width,
  pixels: Uint32Array.from(pixels),
});
const hotspot = { x: 1, y: 0 };

test('a monochrome cursor is its AND mask above its XOR mask', () => {
  const mask = bitmap(3, 0, 0, SET, 0, SET, 0);
  expect(cursorShape({ hotspot, mask })).toEqual({ hotspot, ...bitmap(3, BLACK, WHITE, 0) });
});

test('a colour cursor is cut out by its mask, unless it has alpha', () => {
  const mask = bitmap(3, 0, 0, SET);
  const pixelsOf = (...colours) => [...cursorShape({ hotspot, mask, colour: bitmap(3, ...colours) }).pixels];
  expect(pixelsOf(0x123456, 0, 0)).toEqual([0xff123456, BLACK, 0]);
  expect(pixelsOf(0x00ffffff, 0x80ff4000, 0xff123456)).toEqual([0, 0x80802000, 0xff123456]);
});

test('inverting pixels become black, outlined in white where the cursor is clear', () => {
  const bit = fc.constantFrom(0, SET);
  const cursors = fc
    .tuple(fc.integer({ min: 1, max: 5 }), fc.integer({ min: 1, max: 5 }))
    .chain(([width, height]) =>
      fc
        .array(bit, { minLength: 2 * width * height, maxLength: 2 * width * height })
        .map((bits) => bitmap(width, ...bits)),
    );
  fc.assert(
    fc.property(cursors, (mask) => {
      const [width, height] = [mask.width, mask.height / 2];
      const kindAt = (x, y) => {
        if (x < 0 || y < 0 || x >= width || y >= height) return 'clear';
        const [and, xor] = [y, y + height].map((row) => mask.pixels[row * width + x]);
        return and ? (xor ? 'inverts' : 'clear') : xor ? 'white' : 'black';
      };
      const shape = cursorShape({ hotspot, mask });
      const drawnAt = (x, y) => {
        const [column, row] = [x + shape.hotspot.x - hotspot.x, y + shape.hotspot.y - hotspot.y];
        return (column >= 0 && column < shape.width && shape.pixels[row * shape.width + column]) || 0;
      };
      const [drawn, wanted] = [[], []];
      for (let y = -1; y <= height; y++) {
        for (let x = -1; x <= width; x++) {
          const around = [kindAt(x - 1, y), kindAt(x + 1, y), kindAt(x, y - 1), kindAt(x, y + 1)];
          const clear = around.includes('inverts') ? WHITE : 0;
          wanted.push({ black: BLACK, inverts: BLACK, white: WHITE, clear }[kindAt(x, y)]);
          drawn.push(drawnAt(x, y));
        }
      }
      expect(drawn).toEqual(wanted);
    }),
  );
});

/** A MONITORINFOEXW. Its work area, which leaves out the taskbar, and the end of its name are filled with ones. */
function monitorInfo(name, edges, flags = 0) {
  const info = Buffer.alloc(104, 1);
  edges.forEach((edge, i) => info.writeInt32LE(edge, 4 + 4 * i));
  info.writeUInt32LE(flags, 36);
  info.write(`\\\\.\\${name}\0`, 40, 'utf16le');
  return info;
}

test('monitors are counted from the left, may be at negative places, and a mirror is left out', () => {
  expect(
    parseDesktop([
      monitorInfo('DISPLAYV1', [0, 0, 2560, 1440]),
      monitorInfo('DISPLAY1', [0, 0, 2560, 1440], 1),
      monitorInfo('DISPLAY2', [-1080, -300, 0, 1620]),
    ]),
  ).toEqual({
    bounds: { x: -1080, y: -300, width: 3640, height: 1920 },
    monitors: [
      { name: 'DISPLAY2', primary: false, x: -1080, y: -300, width: 1080, height: 1920 },
      { name: 'DISPLAY1', primary: true, x: 0, y: 0, width: 2560, height: 1440 },
    ],
  });
  expect(parseDesktop([monitorInfo('WinDisc', [0, 0, 0, 0])])).toBeUndefined();
});

test.each([
  ['held over several polls', [0, 0x8001, 0x8000, 0], false, [1]],
  ['whose press bit another program took', [0, 0x8000, 0x8000, 0, 0x8000], false, [1, 1]],
  ['between two polls', [0, 1, 0], false, [1]],
  ['again between two polls', [0, 0x8001, 0x8001], false, [1, 1]],
  ['before the start', [0x8001, 0x8000, 0], false, []],
  ['with the buttons swapped', [0, 0x8001], true, [3]],
])('a press of the left button %s', (_, states, isSwapped, clicks) => {
  const left = [...states];
  const poller = new ButtonPoller(
    (key) => (key === 1 ? left.shift() : 0),
    () => isSwapped,
  );
  expect(states.slice(1).flatMap(() => poller.takePresses())).toEqual(clicks);
});

afterEach(() => void vi.restoreAllMocks());

test('on Windows auto takes gdi before ffmpeg, and ffmpeg when gdi fails', () => {
  vi.spyOn(process, 'platform', 'get').mockReturnValue('win32');
  vi.spyOn(SCREEN_BACKENDS.ffmpeg, 'suits').mockReturnValue(true);
  // There is no user32.dll here.
  expect(chooseBackend('auto')).toBe('ffmpeg');
  vi.spyOn(SCREEN_BACKENDS.gdi, 'suits').mockReturnValue(true);
  expect(chooseBackend('auto')).toBe('gdi');
});

test('elsewhere --source gdi says where it works', () =>
  expect(SCREEN_BACKENDS.gdi.access()).rejects.toThrow('works only on Windows'));

test('names that Windows does not allow are told from those that it does', () => {
  for (const path of [
    'C:\\Vidéos 日本\\a b.avi',
    '\\\\server\\share\\console.avi',
    '\\\\?\\C:\\a\\com10.avi',
  ])
    expect(windowsNameFault(path), path).toBeUndefined();
  for (const name of [
    '12:30.avi',
    'why?.avi',
    'a|b\\c.avi',
    'a\nb.avi',
    'NUL.avi',
    'com1\\a.avi',
    'a.\\b.avi',
  ])
    expect(windowsNameFault(`C:\\${name}`), name).toMatch(/^Windows/);
});
