// Usage: node scripts/screenshots.js [FOLDER]
// Photographs the real TUI in xterm. With a folder it takes every view at three sizes; without, the README's picture.
import { resolve } from 'node:path';
import sharp from 'sharp';
import { Desktop } from '../test/support/desktop.js';
import { cleanUp, until } from '../test/support/processes.js';
import { Terminal } from '../test/support/terminal.js';

const COLOURS = ['1e222a', 'e06c75', '98c379', 'e5c07b', '61afef', 'c678dd', '56b6c2', 'dcdfe4'];
const LOOK = ['-fa', 'DejaVu Sans Mono', '-fs', 11, '-bg', '#1e222a', '-fg', '#dcdfe4', '-b', 10];
const THEME = COLOURS.flatMap((colour, i) => [i, i + 8].flatMap((n) => ['-xrm', `*color${n}: #${colour}`]));

/** A desktop with something on it and something to hear. */
async function stage() {
  const desktop = await (await new Desktop().withScreen('1920x1080x24')).withSound();
  desktop.run('xsetroot', '-solid', '#2b4a6f');
  desktop.start('mpv', [
    '--no-config',
    '--vo=x11',
    '--really-quiet',
    '--geometry=900x506+940+80',
    'av://lavfi:mandelbrot=s=480x270:r=10',
  ]);
  desktop.start(
    'xterm',
    ['-geometry', '78x44+60+60', ...LOOK, ...THEME, '-hold', '-e', 'ls', '-l', '--color', '/etc'].map(String),
  );
  desktop.start('xclock', ['-geometry', '380x380+1200+640', '-update', '1']);
  await desktop.scene('tone', 'room', 440, 'steady');
  desktop.pointAt(1100, 700);
  return desktop;
}

/** Returns a function that saves what the terminal shows. */
async function camera(terminal, [columns, rows]) {
  const studio = await new Desktop().withScreen('1920x1200x24');
  const attach = ['tmux', '-u', '-S', `${terminal.name}.socket`, 'attach'];
  studio.start(
    'xterm',
    [
      '-T',
      'shot',
      '-tn',
      'xterm-256color',
      '-geometry',
      `${columns}x${rows}`,
      ...LOOK,
      ...THEME,
      '-e',
      ...attach,
    ].map(String),
  );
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
  const terminal = await Terminal.open(desktop, ['--no-config', '--area', '1280x720+600+40'], { size });
  const shoot = await camera(terminal, size);
  const views = [
    ['ready', [], /READY/],
    ['area', ['a'], /Area/],
    ['settings', ['Escape', 'o', 'Down', 'Down'], /Settings/],
    ['timer', ['Escape', 't', 'Enter'], /delay ▸/],
    ['help', ['Escape', 'Escape', '?'], /Keys/],
    ['recording', ['Escape', 's', 'r'], /00:04/],
    ['discard', ['Space', 'x'], /Delete/],
    ['saved', ['n', 'r'], /READY/],
  ];
  for (const [name, keys, sign] of views) {
    for (const key of keys) terminal.press(key);
    await terminal.shows(sign);
    await shoot(resolve(folder, `${size.join('x')}-${name}.png`));
  }
  await terminal.close();
}

async function readmePicture(desktop) {
  const size = [110, 30];
  const terminal = await Terminal.open(desktop, ['--no-config'], { size });
  const shoot = await camera(terminal, size);
  terminal.press('s', 'r');
  await terminal.shows(/00:24/).catch(() => terminal.shows(/00:24/));
  await shoot(resolve(import.meta.dirname, '../docs/tui.png'));
}

try {
  const desktop = await stage();
  const [folder] = process.argv.slice(2);
  if (folder)
    for (const size of [
      [40, 10],
      [80, 24],
      [160, 50],
    ])
      await everyView(desktop, size, folder);
  else await readmePicture(desktop);
} finally {
  await cleanUp();
}
