import { PassThrough } from 'node:stream';
import { expect, test } from 'vitest';
import { drawGreyRow } from '../../src/ui/draw/greys.js';
import { cellsOf } from '../../src/ui/terminal/cells.js';
import { GraphicsProbe } from '../../src/ui/terminal/graphics-probe.js';
import { listenForKeys } from '../../src/ui/terminal/keys.js';
import { backgroundOfEnvironment, recolour } from '../../src/ui/terminal/theme.js';

const XTERM = {
  31: 0xcd0000,
  32: 0x00cd00,
  33: 0xcdcd00,
  34: 0x0000ee,
  35: 0xcd00cd,
  36: 0x00cdcd,
  91: 0xff0000,
  94: 0x5c5cff,
};

/** WCAG's relative luminance, of a colour as xterm shows it. */
function luminance(code) {
  const index = Number(code.split(';')[2]) - 16;
  const channels =
    code in XTERM
      ? [16, 8, 0].map((shift) => (XTERM[code] >> shift) & 0xff)
      : [36, 6, 1].map((size) => [0, 95, 135, 175, 215, 255][Math.floor(index / size) % 6]);
  const [red, green, blue] = channels.map((value) => value && ((value / 255 + 0.055) / 1.055) ** 2.4);
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

const shown = (line, background, colourBits) =>
  recolour(cellsOf(line), background, { colourBits, unicode: true, isRemote: false })[0].style.foreground;

test.each([
  ['light', [1], 4.5],
  ['dark', [0], 4],
  ['unknown', [0, 1], 3.5],
] as const)('every colour of text can be read on a background that is %s', (background, papers, least) => {
  for (const colourBits of [4, 8, 24])
    for (let code = 31; code <= 36; code++)
      for (const paper of papers) {
        const colour = shown(`\x1b[${code}ma`, background, colourBits);
        const ink = colour === '' ? 1 - paper : luminance(colour);
        const contrast = (Math.max(ink, paper) + 0.05) / (Math.min(ink, paper) + 0.05);
        expect(contrast, `${code} in ${colourBits} bits`).toBeGreaterThanOrEqual(least);
      }
});

test('the header and the bar of a meter keep their colours', () => {
  expect([shown('\x1b[7;40;36ma', 'light', 8), shown('\x1b[32m■', 'light', 4)]).toEqual(['36', '32']);
});

test.each([
  ['rgb:ffff/ffff/dddd\x1b\\', 'light'],
  ['rgb:1e/22/2a\x07', 'dark'],
  ['?\x07', 'unknown'],
])('the answer %j means %s, and types nothing', (answer, background) => {
  const input = new PassThrough();
  const heard = [];
  const terminal = { write: () => {}, useBackground: (each) => heard.push(each) };
  const probe = new GraphicsProbe(terminal as never, { graphics: false, background: true });
  const stop = listenForKeys(input, ({ name }) => heard.push(name), probe);
  probe.start();
  for (const character of `\x1b]11;${answer}\x1b[?62;4c`) input.emit('data', character);
  stop();
  expect([heard, probe.isWaiting]).toEqual([[background], false]);
});

test('COLORFGBG stands in for an answer', () => {
  const values = ['0;15', '15;default;0', 'default;default', undefined];
  expect(values.map((COLORFGBG) => backgroundOfEnvironment({ COLORFGBG }))).toEqual([
    'light',
    'dark',
    'unknown',
    'unknown',
  ]);
});

test('with 16 colours a ramp has 13 tones of grey, and an edge stays sharp', () => {
  const ramp = Int32Array.from({ length: 256 }, (_, level) => level * 0x010101);
  const tones = cellsOf(drawGreyRow(ramp, ramp, true)).map(({ text, style }) => text + style.background);
  expect(new Set(tones).size).toBe(13);
  expect(drawGreyRow(Int32Array.of(0xffffff), Int32Array.of(0), true)).toBe('\x1b[40m\x1b[97m▀');
});
