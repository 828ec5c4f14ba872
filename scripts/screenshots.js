// Usage: node scripts/screenshots.js FOLDER
// Photographs every view of the real TUI in xterm, at three sizes, and a recording in each theme and depth of colour.
import { resolve } from 'node:path';
import sharp from 'sharp';
import { Desktop } from '../test/support/desktop.js';
import { cleanUp, until } from '../test/support/processes.js';
import { Terminal } from '../test/support/terminal.js';
import { LIGHT_XTERM_STYLE, stage, XTERM_STYLE } from './stage.js';

/** Returns a function that saves what the terminal shows. */
async function camera(terminal, [columns, rows], style = XTERM_STYLE) {
  const studio = await new Desktop().withScreen('1920x1200x24');
  const attach = ['tmux', '-u', '-S', `${terminal.name}.socket`, 'attach'];
  studio.start('xterm', ['-T', 'shot', '-geometry', `${columns}x${rows}`, ...style, '-e', ...attach]);
  await until('xterm to attach', () => terminal.tmux('list-clients'));
  return async (path) => {
    const { code, stderr } = await studio.krut(
      'snapshot',
      '--window',
      'shot',
      '--cursor',
      'none',
      '--delay',
      0.5,
      '--overwrite',
      '-o',
      path,
    ).exited;
    if (code !== 0) throw new Error(stderr);
    await sharp(await sharp(path).toBuffer())
      .png({ compressionLevel: 9 })
      .toFile(path);
  };
}

async function everyView(desktop, size, folder) {
  const terminal = await Terminal.open(desktop, ['--no-config', '--area', '960x540+300+40'], {
    size,
    env: { COLORFGBG: '15;0' },
  });
  const shoot = await camera(terminal, size);
  const views = [
    ['ready', [], /READY/],
    ['area', ['a'], /Area/],
    ['settings', ['Escape', 'o', 'Down', 'Down'], /Settings/],
    ['timer', ['Escape', 't', 'Enter'], /delay ▸/],
    ['help', ['Escape', 'Escape', '?'], /Keys/],
    ['recording', ['Escape', 's', 'r'], /00:04/],
    ['details', ['v'], /Details/],
    ['discard', ['v', 'Space', 'x'], /Delete/],
    ['saved', ['n', 'r'], /READY/],
    ['recordings', ['l'], /Recordings/],
  ];
  for (const [name, keys, sign] of views) {
    for (const key of keys) terminal.press(key);
    await terminal.shows(sign);
    await shoot(resolve(folder, `${size.join('x')}-${name}.png`));
  }
  await terminal.close();
}

const THEMES = { dark: [XTERM_STYLE, '15;0'], light: [LIGHT_XTERM_STYLE, '0;15'] };
const DEPTHS = { 16: { TERM: 'tmux', COLORTERM: '' }, 256: { COLORTERM: '' }, true: {} };

async function everyTheme(desktop, folder) {
  for (const [theme, [style, COLORFGBG]] of Object.entries(THEMES))
    for (const [depth, env] of Object.entries(DEPTHS)) {
      const terminal = await Terminal.open(desktop, ['--no-config'], { env: { ...env, COLORFGBG } });
      const shoot = await camera(terminal, [80, 24], style);
      terminal.press('s', 'r');
      await terminal.shows(/RECORDING +00:0[1-9]/);
      terminal.press('a');
      await terminal.shows('stop before');
      await shoot(resolve(folder, `${theme}-${depth}.png`));
      await terminal.close();
    }
}

const [folder] = process.argv.slice(2);
if (!folder) throw new Error('Name the folder for the pictures: npm run screenshots -- FOLDER');
try {
  const desktop = await stage();
  for (const size of [
    [40, 10],
    [80, 24],
    [160, 50],
  ])
    await everyView(desktop, size, folder);
  await everyTheme(desktop, folder);
} finally {
  await cleanUp();
}
