// Real programs, driven as a person would. Each starts on a desktop and returns what it started.
import { readFileSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { ffmpeg } from '../test/support/media.js';
import { later } from '../test/support/processes.js';

const fromRoot = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
export const XTERM_FONT = ['-fa', 'DejaVu Sans Mono', '-fs', '11'];
const DARK = ['-bg', '#1e1e1e', '-fg', '#d4d4d4'];

/** Starts a program, and resolves with the id of its window once that is on the screen. */
async function open(desktop, title, command, args) {
  desktop.start(command, args);
  const { stdout } = await desktop.start('xdotool', ['search', '--sync', '--onlyvisible', '--name', title])
    .exited;
  return stdout.trim().split('\n').at(-1);
}

const xterm = (desktop, title, ...args) =>
  open(desktop, title, 'xterm', ['-T', title, ...XTERM_FONT, ...args]);

/** Has xdotool run these commands over and over. */
function repeat(desktop, commands) {
  writeFileSync(desktop.path('input.xdotool'), `${commands.join('\n')}\n`);
  let isOver = false;
  later(() => void (isOver = true));
  void (async () => {
    while (!isOver && (await desktop.start('xdotool', ['input.xdotool']).exited).code === 0);
  })();
}

const times = (count, commands) => Array(count).fill(commands).flat();

async function openVim(desktop) {
  const code = [
    'src/threads/screen/grabber.ts',
    'src/pipeline/session/recorder-core.ts',
    'src/ui/actions.ts',
  ];
  writeFileSync(
    desktop.path('code.ts'),
    times(
      10,
      code.map((path) => readFileSync(fromRoot(path), 'utf8')),
    ).join(''),
  );
  const vim = ['vim', '--clean', '-n', '-c', 'set number background=dark regexpengine=2 | vsplit', 'code.ts'];
  return xterm(desktop, 'editor', '-maximized', ...DARK, '-e', ...vim);
}

/** Vim with coloured code: a line is typed, then the view moves on, by lines and by pages. */
async function editor(desktop) {
  await openVim(desktop);
  repeat(desktop, [
    'type --delay 200 "oconst frames = slots * rate;"',
    'key Escape',
    ...times(20, ['key ctrl+e', 'sleep 0.04']),
    'key ctrl+f',
    'sleep 0.7',
  ]);
}

/** Vim as a teacher uses it: the pointer goes to one side, a line is typed and undone, and then to the other side. */
async function lesson(desktop) {
  await openVim(desktop);
  const visit = (stepX) => [
    ...times(15, [`mousemove_relative -- ${stepX} ${stepX / 4}`, 'sleep 0.033']),
    'type --delay 200 "oslots * rate;"',
    'key --delay 400 Escape u ctrl+r u',
    'sleep 0.5',
  ];
  desktop.pointAt(300, 200);
  repeat(desktop, [...visit(60), ...visit(-60)]);
}

/** As `page.html` in the desktop's home. */
export function writeArticle(desktop) {
  ffmpeg([
    '-f',
    'lavfi',
    '-i',
    'mandelbrot=720x320',
    '-frames:v',
    1,
    '-update',
    1,
    desktop.path('figure.png'),
  ]);
  const escaped = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  const blocks = ['usage', 'tui', 'platforms'].flatMap((page) =>
    readFileSync(fromRoot(`docs/${page}.md`), 'utf8').split('\n\n'),
  );
  const article = times(8, blocks).map((text, i) => {
    const tag = text.startsWith('#') ? 'h2' : /^[|`]/.test(text) ? 'pre' : 'p';
    return `<${tag}>${escaped(text)}</${tag}>${i % 15 === 7 ? '<img src="figure.png">' : ''}`;
  });
  const links = blocks
    .filter((text) => text.startsWith('#'))
    .map((text) => `<p><a href="#">${escaped(text)}</a></p>`);
  const style = `body { font: 17px/1.5 sans-serif; margin: 0 25% 0 22% } h2 { color: #b03030 } pre { background: #f0f2f5; color: #205080; overflow: hidden }
    nav { position: fixed; inset: 0 auto 0 0; width: 16%; padding: 1em; background: linear-gradient(#e0e8f8, #fff) }`;
  writeFileSync(
    desktop.path('page.html'),
    `<meta charset="utf-8"><title>article</title><style>${style}</style><nav>${links.join('')}</nav>${article.join('')}`,
  );
}

async function openArticle(desktop) {
  writeArticle(desktop);
  const flags = [
    '--no-first-run',
    '--disable-gpu',
    '--disable-quic',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
  ];
  if (process.getuid() === 0) flags.push('--no-sandbox');
  return open(desktop, 'article', 'chromium', [
    ...flags,
    '--start-maximized',
    `--user-data-dir=${desktop.path('browser')}`,
    'page.html',
  ]);
}

/** The same article as one reads it: a few lines further every two seconds, and now and then a look back. */
async function reading(desktop) {
  const window = await openArticle(desktop);
  desktop.run('xdotool', 'mousemove', '--window', window, 1700, 900);
  const scroll = (button) => [...times(2, [`click ${button}`, 'sleep 0.05']), 'sleep 2'];
  repeat(desktop, [...times(3, scroll(5)), ...scroll(4), ...scroll(5)]);
}

/** Chromium with an article that is scrolled with the wheel, in bursts, beside a sidebar that stays. */
async function web(desktop) {
  const window = await openArticle(desktop);
  desktop.run('xdotool', 'mousemove', '--window', window, 900, 1000);
  repeat(desktop, [...times(4, ['click 5', 'sleep 0.05']), 'sleep 0.5']);
}

/** A terminal that prints a coloured listing, some 200 lines a second. It repeats, so that every recorder gets the same. */
async function terminal(desktop) {
  const print =
    'ls -lR --color=always /usr/share | head -800 > listing; while :; do cat listing; done | while IFS= read -r line; do echo "$line"; ((++n % 8)) || sleep 0.035; done';
  await xterm(desktop, 'terminal', '-maximized', ...DARK, '-e', 'bash', '-c', print);
}

/** 720p at 20 fps from a hand-held camera, which Debian's python3-imageio holds. */
export const FOOTAGE = '/usr/lib/python3/dist-packages/imageio/resources/images/cockatoo.mp4';

const showing = (path) => ['-e', 'vim', '--clean', '-nR', '-c', 'set regexpengine=2', fromRoot(path)];

/** One window is dragged in circles over two others and a patterned desktop. */
async function windows(desktop) {
  desktop.run('xsetroot', '-mod', 12, 12, '-fg', '#406080', '-bg', '#305070');
  await xterm(desktop, 'left', '-geometry', '100x45+20+30', ...DARK, ...showing('src/ui/actions.ts'));
  await xterm(desktop, 'right', '-geometry', '100x45+970+100', ...showing('docs/usage.md'));
  await dragInCircles(desktop);
}

/** The same window over a photograph, from Debian's mate-backgrounds. */
async function wallpaper(desktop) {
  desktop.run('feh', '--no-fehbg', '--bg-fill', '/usr/share/backgrounds/mate/nature/Dune.jpg');
  await dragInCircles(desktop);
}

/** A browser, an editor and a manual, each brought to the front in turn. */
async function switching(desktop) {
  const ids = [
    await openArticle(desktop),
    await openVim(desktop),
    await xterm(desktop, 'manual', '-geometry', '140x50+300+60', ...showing('docs/usage.md')),
  ];
  repeat(
    desktop,
    [0, 1, 2, 1, 0, 2].flatMap((index) => [`windowactivate ${ids[index]}`, 'sleep 1.2']),
  );
}

async function dragInCircles(desktop) {
  const moved = await xterm(desktop, 'moved', '-geometry', '80x24', ...showing('src/cli/program.ts'));
  const steps = Array.from({ length: 90 }, (_, step) => (2 * Math.PI * step) / 90);
  const place = (angle) =>
    `${Math.round(550 + 400 * Math.cos(angle))} ${Math.round(250 + 200 * Math.sin(angle))}`;
  repeat(
    desktop,
    steps.flatMap((angle) => [`windowmove --sync ${moved} ${place(angle)}`, 'sleep 0.033']),
  );
}

/** The footage of a hand-held camera, played over the whole screen. */
async function footage(desktop, { width, height }) {
  const frames = ['-i', FOOTAGE, '-t', 3, '-s', `${width}x${height}`, '-pix_fmt', 'bgr0', '-c:v', 'rawvideo'];
  // Uncompressed and at its final size, so that playing it leaves the cores to the recorder.
  ffmpeg([...frames, desktop.path('footage.nut')]);
  const play = ['--vo=x11', '--fs', '--loop', '--no-audio', '--no-osc', '--speed=1.5', '--title=footage'];
  await open(desktop, 'footage', 'mpv', ['--no-config', '--really-quiet', ...play, 'footage.nut']);
}

const PROGRAMS = { footage, editor, lesson, web, reading, terminal, windows, wallpaper, switching };
export const PROGRAM_NAMES = Object.keys(PROGRAMS);

export async function runProgram(desktop, name, { width, height }) {
  desktop.start('openbox', []);
  desktop.pointAt(width - 100, height - 100);
  await setTimeout(1000);
  await PROGRAMS[name](desktop, { width, height });
  await setTimeout(3000);
}
