/* The interface is drawn once, in colour and Unicode. What a terminal lacks is taken out here, on the way to it. */
import stringWidth from 'string-width';
import type { Capabilities } from './capabilities.js';

const STAND_INS: [string, string][] = [
  ['╭╮╰╯┌┐└┘├┤┬┴┼', '+'],
  ['─━', '-'],
  ['│┃‖', '|'],
  ['█▇▆■', '#'],
  ['▅▄▀▒', '='],
  ['▃▂', '-'],
  ['▁', '_'],
  ['·░', '.'],
  ['●', '*'],
  ['○', 'o'],
  ['…', '~'],
  ['▸→', '>'],
  ['←◂', '<'],
  ['↑', '^'],
  ['↓', 'v'],
];
const ASCII = new Map(
  STAND_INS.flatMap(([shapes, standIn]) => [...shapes].map((shape) => [shape, standIn] as const)),
);
/** Sets a foreground or background colour. Bold, dim and inverse are not colours. */
const COLOUR = new RegExp(String.raw`\x1b\[(?:[349]\d|10\d)(?:;[\d;]+)?m`, 'g');

export function degrade(text: string, { colourBits, unicode }: Capabilities): string {
  const plain = colourBits === 0 ? text.replace(COLOUR, '') : text;
  return unicode
    ? plain
    : plain.replace(/\P{ASCII}/gu, (shape) => ASCII.get(shape) ?? '?'.repeat(stringWidth(shape)));
}
