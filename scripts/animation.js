// Makes the README's animation: one krut-tui records another, which runs in xterm with sixel images.
import { resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { BIN, Desktop, resultOf } from '../test/support/desktop.js';
import { cleanUp, pollEvery } from '../test/support/processes.js';
import { XTERM_STYLE } from './stage.js';

const SIXEL = ['-ti', 'vt340', '-xrm', '*numColorRegisters: 256'];

try {
  const desktop = await (await new Desktop().withScreen('1280x720x24')).withSound();
  const studio = await new Desktop().withScreen('1280x800x24');
  /** Presses keys in the TUI, and then waits. */
  const press = async (seconds, ...keys) => {
    studio.run('xdotool', 'key', '--delay', '120', ...keys);
    await setTimeout(1000 * seconds);
  };
  /** Types a command on the desktop that is being recorded. */
  const type = async (seconds, line) => {
    desktop.run('xdotool', 'type', '--delay', '45', `${line}\n`);
    await setTimeout(1000 * seconds);
  };
  desktop.run('xsetroot', '-solid', '#2b4a6f');
  const shell = ['-fs', '30', '-geometry', '46x12+70+60', '-e', 'env', 'PS1=$ ', 'sh'];
  desktop.start('xterm', [...XTERM_STYLE, ...shell]);
  await desktop.scene('tone', 'room');
  desktop.pointAt(1000, 550);
  const tui = ['env', `DISPLAY=${desktop.env.DISPLAY}`, 'COLORTERM=truecolor', process.execPath, BIN];
  const window = ['-T', 'tui', '-xrm', '*allowTitleOps: false', '-geometry', '100x30+0+0'];
  desktop.start('xterm', [...window, ...XTERM_STYLE, ...SIXEL, '-e', ...tui], {
    env: { DISPLAY: studio.env.DISPLAY },
  });
  await pollEvery(500, 'the TUI', async () => (await desktop.krut('ctl', 'status').exited).code === 0);
  await setTimeout(2000);
  studio.pointAt(100, 100);
  const recorder = await studio.recording(
    ...['--window', 'tui', '--audio', 'none', '--cursor', 'none', '--show-keys', 'all'],
    ...['--overwrite', '-o', resolve(import.meta.dirname, '../docs/tui.gif')],
  );
  await setTimeout(1000);

  await press(0.7, 'r');
  await type(0.4, 'daet');
  await type(0.3, 'clear');
  await type(0.3, 'echo KEY=9fK2mQ7xB4vN8');
  await type(3.3, 'sleep 3; echo deployed');
  await press(1.2, 'r');
  await press(1.2, 'l');
  await press(0.7, 'i', 'Right', 'Right', 'o');
  await press(1, 'x');
  await press(0.5, '6', 'i', '8', 'o');
  await press(1, 'greater', 'greater');
  await press(0.7, 'R');
  await press(0.5, 'Up', 'Up', 'Up', 'Up', 'Up', 'Up', 'Up', 'Up', 'Up', 'Up', 'Up');
  await press(0.5, ...Array(15).fill('Left'));
  await press(0.7, 'shift+Down', 'shift+Right');
  await press(1.5, 'Return');
  await press(1.5, 'y');
  await press(4, 'Return');
  recorder.kill('SIGINT');
  console.log((await resultOf(recorder)).files[0]);
} finally {
  await cleanUp();
}
