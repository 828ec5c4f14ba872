import { inflateSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { iterm2 } from '../../src/ui/graphics/image-layer.js';
import { sixel } from '../../src/ui/graphics/sixel.js';
import { BLANK, cellsOf, changeRow } from '../../src/ui/terminal/cells.js';
import { Display, PictureBudget } from '../../src/ui/terminal/display.js';
import { run } from '../support/processes.js';

const CELL = { width: 4, height: 8 };
const MOVE = new RegExp(String.raw`\x1b\[\d+;(\d+)H`);
const KITTY = new RegExp(String.raw`\x1b\[(\d+);(\d+)H|\x1b_G([^;]*);([^\x1b]*)\x1b\\`, 'g');

const noise = (width, height) => ({
  width,
  height,
  serial: 0,
  pixels: Int32Array.from({ length: width * height }, (_, i) => Math.imul(i * i, 0x9e3779b1) >>> 8),
});

function opened(columns, rows) {
  let sent = '';
  const output = { columns, rows, write: (text) => (sent += text) };
  const display = new Display(output, { colourBits: 24, unicode: true, isRemote: false });
  display.pictureBudget.allows = () => true;
  display.open();
  return { display, paint: () => ((sent = ''), display.paint(), sent) };
}

test('only the cells that changed are sent, and text is never cleared', () => {
  const { display, paint } = opened(20, 3);
  const show = (frame) => (display.inkStream.write(frame), paint());
  expect(show('one\n\x1b[1mclock 00:09\x1b[22m 名前\nthree')).not.toContain('[2J');
  expect(show('one\n\x1b[1mclock 00:09\x1b[22m 名前\nthree')).toBe('');
  expect(show('one\n\x1b[1mclock 00:10\x1b[22m 名前\nthree')).toBe(
    '\x1b[?2026h\x1b[2;10H\x1b[0;1m10\x1b[0m\x1b[?2026l',
  );
});

test('the changes of a row turn any row into any other', () => {
  const styles = ['1', '2', '22', '7', '27', '31', '39', '0', '48;2;1;2;3', '38;5;0', '49'];
  const token = fc.constantFrom(
    'a',
    'b',
    ' ',
    '▀',
    '名',
    'e\u0301',
    ...styles.map((each) => `\x1b[${each}m`),
  );
  const row = fc
    .array(token, { maxLength: 12 })
    .map((tokens) => [...cellsOf(tokens.join('')), ...Array(24).fill(BLANK)].slice(0, 24));
  fc.assert(
    fc.property(row, row, (before, after) => {
      const [screen, parts] = [[...before], changeRow(0, before, after).split(MOVE)];
      // A style lasts across moves of the cursor, so each run is read together with those before it.
      for (let i = 1, text = ''; i < parts.length; i += 2) {
        const start = cellsOf(text).length;
        const written = cellsOf((text += parts[i + 1])).slice(start);
        screen.splice(parts[i] - 1, written.length, ...written);
      }
      expect(screen).toEqual(after);
    }),
  );
});

/** Keeps the images as kitty does, and gives the pixels of the screen. */
function kittyScreen(width, height) {
  const images = new Map();
  let [cursor, keys, data] = [[0, 0], {}, ''];
  return (output) => {
    for (const [, row, column, control, payload] of output.matchAll(KITTY)) {
      if (row) cursor = [(column - 1) * CELL.width, (row - 1) * CELL.height];
      if (row) continue;
      expect(payload.length).toBeLessThanOrEqual(4096);
      keys = { ...keys, ...Object.fromEntries(control.split(',').map((pair) => pair.split('='))) };
      data += payload;
      if (keys.m === '1') continue;
      if (keys.a === 'd') images.delete(keys.i);
      else images.set(keys.i, { ...keys, cursor, rgba: inflateSync(Buffer.from(data, 'base64')) });
      [keys, data] = [{}, ''];
    }
    const screen = new Int32Array(width * height).fill(-1);
    for (const { s, cursor, rgba } of [...images.values()].sort((a, b) => a.z - b.z))
      for (let i = 0; i < rgba.length / 4; i++)
        if (rgba[4 * i + 3])
          screen[(cursor[1] + Math.floor(i / s)) * width + cursor[0] + (i % s)] = rgba.readUIntBE(4 * i, 3);
    return { count: images.size, pixels: screen.filter((rgb) => rgb >= 0).join() };
  };
}

test('an image follows its picture by small patches, and goes with its region', () => {
  const { display, paint } = opened(20, 10);
  const picture = noise(61, 43);
  const screen = kittyScreen(20 * CELL.width, 10 * CELL.height);
  display.useGraphics({ protocol: 'kitty', cell: CELL, colours: 16, keepsPatches: true });
  const rect = { x: 1, y: 1, width: 18, height: 7 };
  const remove = display.addRegion({ locate: () => rect, draw: () => [], picture: () => picture });
  expect(screen(paint())).toEqual({ count: 1, pixels: picture.pixels.join() });
  expect(paint()).toBe('');
  const lengths = Array.from({ length: 40 }, (_, step) => {
    picture.pixels[(step * 997) % picture.pixels.length] ^= 0xffff;
    picture.serial++;
    const output = paint();
    const { count, pixels } = screen(output);
    expect([count <= 33, pixels]).toEqual([true, picture.pixels.join()]);
    return output.length;
  });
  expect(lengths.filter((length) => length > 400)).toHaveLength(1);
  remove();
  expect(screen(paint()).count).toBe(0);
});

test('ffmpeg reads the file in an iTerm2 image', () => {
  const image = noise(9, 7);
  const output = iterm2.show(image, { cells: { width: 3, height: 1 }, id: 1 });
  const [, size, data] = output.match(/File=inline=1;size=(\d+);width=3;height=1;.*:([\w+/=]+)/);
  const input = Buffer.from(data, 'base64');
  const rgb = run('ffmpeg', ['-i', '-', '-f', 'rawvideo', '-pix_fmt', 'rgb24', '-'], { input });
  expect(input).toHaveLength(Number(size));
  expect(Array.from(image.pixels, (_, i) => rgb.readUIntBE(3 * i, 3))).toEqual([...image.pixels]);
});

test('a sixel image has runs, leaves out what is transparent, and keeps to the colours that there are', () => {
  const [red, white] = [0xff0000, 0xffffff];
  const pixels = Int32Array.from({ length: 6 * 7 }, (_, i) => (i % 6 === 5 ? -1 : i === 0 ? white : red));
  expect(sixel.show({ width: 6, height: 7, pixels }, {}, { colours: 16 })).toBe(
    '\x1bP0;1;0q"1;1;6;7#0;2;100;0;0#1;2;100;100;100#0}!4~$#1@-#0!5@\x1b\\',
  );
  expect(sixel.show(noise(40, 40), {}, { colours: 16 }).match(/#\d+;2;/g)).toHaveLength(16);
});

test('pictures are spaced by their time, more so while recording, and over ssh by their bytes', () => {
  const waitMs = (isRemote, isRecording) => {
    const budget = Object.assign(new PictureBudget(isRemote), { isRecording });
    budget.spend(-20, 0, 120_000);
    return Array.from({ length: 6000 }, (_, ms) => budget.allows(ms)).indexOf(true);
  };
  expect([waitMs(false, false), waitMs(false, true), waitMs(true, false)]).toEqual([10, 1000, 5000]);
});
