// The desktop and the terminal's colours that the pictures of the TUI are taken with.
import { Desktop } from '../test/support/desktop.js';

const COLOURS = ['1e222a', 'e06c75', '98c379', 'e5c07b', '61afef', 'c678dd', '56b6c2', 'dcdfe4'];

export const XTERM_STYLE = [
  ...[
    '-tn',
    'xterm-256color',
    '-fa',
    'DejaVu Sans Mono',
    '-fs',
    '11',
    '-bg',
    '#1e222a',
    '-fg',
    '#dcdfe4',
    '-b',
    '10',
  ],
  ...COLOURS.flatMap((colour, i) => [i, i + 8].flatMap((n) => ['-xrm', `*color${n}: #${colour}`])),
  ...['-xrm', '*color8: #5c6370'],
];

/** xterm's own colours on white, which are as hard to read as any. */
export const LIGHT_XTERM_STYLE = [...XTERM_STYLE.slice(0, 6), '-bg', 'white', '-fg', 'black', '-b', '10'];

/** A desktop with something on it and something to hear. */
export async function stage() {
  const desktop = await (await new Desktop().withScreen('1280x720x24')).withSound();
  desktop.run('xsetroot', '-solid', '#2b4a6f');
  const picture = ['--pause', '--geometry=560x315+690+40', 'av://lavfi:mandelbrot=s=560x315'];
  desktop.start('mpv', ['--no-config', '--vo=x11', '--really-quiet', '--no-osc', ...picture]);
  const listing = ['-hold', '-e', 'ls', '-gG', '--color', '/usr', '/usr/share/X11/xkb', '/var'];
  desktop.start('xterm', ['-geometry', '68x33+30+40', ...XTERM_STYLE, ...listing]);
  desktop.start('xclock', ['-geometry', '280x280+830+400', '-update', '1']);
  await desktop.scene('tone', 'room', 440, 'steady');
  desktop.pointAt(300, 200);
  return desktop;
}
