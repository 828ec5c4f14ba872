// A private desktop on which the built program runs as on Windows.
import { spawnSync } from 'node:child_process';
import { closeSync, existsSync, openSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { expect, inject } from 'vitest';
import { BIN, Desktop } from '../support/desktop.js';
import { colourError } from '../support/measure.js';
import { ffmpeg } from '../support/media.js';
import { later, until } from '../support/processes.js';
import { NODE, program, toWindows, WINE, WINE_SERVER, wineEnvironment } from './wine-paths.js';

export const [RED, GREEN, BLUE, GREY, BLACK, WHITE, YELLOW] = [
  [255, 0, 0],
  [0, 255, 0],
  [0, 0, 255],
  [128, 128, 128],
  [0, 0, 0],
  [255, 255, 255],
  [255, 255, 0],
];

export function expectColours(picture, points) {
  for (const [x, y, colour] of points)
    expect(colourError(picture.at(x, y), colour), `${x},${y} is ${picture.at(x, y)}`).toBeLessThan(8);
}

/** The four quarters of the painter's window, if that is at this place in the picture. */
export const quarters = (x, y, last = GREY) => [
  [x + 80, y + 60, RED],
  [x + 240, y + 60, GREEN],
  [x + 80, y + 180, BLUE],
  [x + 240, y + 180, last],
];

export class WineDesktop extends Desktop {
  #count = 0;
  #nodeOptions = '';

  /** `prepare` can change the X server before Wine first reads it. */
  static async open(prepare = () => {}) {
    const desktop = await new WineDesktop().withScreen();
    Object.assign(desktop.env, wineEnvironment(inject('winePrefix')));
    desktop.preload('pad-koffi-stack.cjs');
    await prepare(desktop);
    const server = desktop.start(WINE_SERVER, ['--foreground', '--persistent']);
    later(async () => {
      // This ends the prefix's own processes, and no others.
      spawnSync(WINE_SERVER, ['--kill'], { env: desktop.env });
      await server.exited;
      rmSync(desktop.onDriveC('users', userInfo().username, 'AppData/Roaming/krut-tui'), {
        recursive: true,
        force: true,
      });
    });
    await until(
      'the Wine server',
      () => spawnSync(WINE_SERVER, ['--kill=0'], { env: desktop.env }).status === 0,
    );
    return desktop;
  }

  /** For Node.js under Wine alone, since its paths are Windows'. */
  get nodeEnv() {
    return { NODE_OPTIONS: this.#nodeOptions };
  }

  onDriveC(...parts) {
    return join(this.env.WINEPREFIX, 'drive_c', ...parts);
  }

  /** Node.js for Windows cannot write to a Unix pipe, so its output goes through files. */
  node(...args) {
    const paths = ['out', 'err'].map((name) => this.path(`.${this.#count++}.${name}`));
    const fds = paths.map((path) => openSync(path, 'w'));
    const handle = this.start(WINE, [NODE, ...args.map(String)], {
      stdio: ['ignore', ...fds],
      env: this.nodeEnv,
    });
    fds.forEach((fd) => closeSync(fd));
    for (const [i, name] of ['stdout', 'stderr'].entries())
      Object.defineProperty(handle, name, { get: () => readFileSync(paths[i], 'utf8'), set() {} });
    return handle;
  }

  krut(...args) {
    return this.node(toWindows(BIN), ...args);
  }

  /** Has each later program load a file of programs/ first, in every thread. */
  preload(name) {
    this.#nodeOptions += ` --require ${JSON.stringify(program(name))}`;
  }

  /** Wine sends a window's pixels to the X server some time after they are painted. */
  shows(x, y, colour) {
    const grab = [
      '-f',
      'x11grab',
      '-draw_mouse',
      0,
      '-video_size',
      '1x1',
      '-i',
      `${this.env.DISPLAY}+${x},${y}`,
    ];
    const pixel = () => ffmpeg([...grab, '-frames:v', 1, '-f', 'rawvideo', '-pix_fmt', 'rgb24', '-']);
    return until(`${x},${y} to be ${colour}`, () => colourError(pixel(), colour) === 0);
  }

  /** Opens the painter's window. Returns a function that has it carry out an action, and waits for that. */
  async painter(x, y, title = '') {
    const painter = this.node(program('painter.js'), x, y, title);
    const order = (...action) => {
      writeFileSync(this.path('order.new'), JSON.stringify(action));
      renameSync(this.path('order.new'), this.path('order'));
      return until(
        () => `the painter to ${action[0]}. ${painter.stderr}`,
        () => !existsSync(this.path('order')),
      );
    };
    await order('paint', GREY);
    return order;
  }
}
