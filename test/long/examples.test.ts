import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { BIN, Desktop } from '../support/desktop.js';
import { atLeast, colourError } from '../support/measure.js';
import { frames } from '../support/media.js';
import { until } from '../support/processes.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** Runs a program that has the package installed. It must end by itself. */
function runProgram(desktop, source, ...nodeArgs) {
  mkdirSync(desktop.path('node_modules'), { recursive: true });
  if (readdirSync(desktop.path('node_modules')).length === 0)
    symlinkSync(ROOT, desktop.path('node_modules/krut-tui'));
  writeFileSync(desktop.path('program.mjs'), source);
  return desktop.start(process.execPath, [...nodeArgs, 'program.mjs']).exited;
}

const blocksOf = (page, language) =>
  [
    ...readFileSync(`${ROOT}docs/${page}.md`, 'utf8').matchAll(
      new RegExp('```' + language + '\\n([^]*?)```', 'g'),
    ),
  ].map(([, code]) => code);

test('the Selenium example keeps the film of a real Chromium window only on failure', async () => {
  const desktop = new Desktop();
  const example = (expected) =>
    desktop.start(process.execPath, [`${ROOT}examples/film-selenium.js`, expected]).exited;
  expect([(await example('1')).code, readdirSync(desktop.path('films'))]).toEqual([0, []]);
  expect((await example('2')).code).toBe(1);
  const film = desktop.path('films', readdirSync(desktop.path('films'))[0]);
  expect(colourError(frames(film).at(-1).at(300, 400), [0, 128, 128])).toBeLessThan(8);
});

test('the Vitest example keeps the film of a terminal only on failure', async () => {
  const desktop = new Desktop();
  mkdirSync(desktop.path('node_modules'));
  symlinkSync(ROOT, desktop.path('node_modules/krut-tui'));
  symlinkSync(`${ROOT}node_modules/vitest`, desktop.path('node_modules/vitest'));
  writeFileSync(desktop.path('a.test.mjs'), readFileSync(`${ROOT}examples/film-vitest.test.js`));
  const example = (EXPECTED) =>
    desktop.start(process.execPath, ['node_modules/vitest/vitest.mjs', 'run'], { env: { EXPECTED } }).exited;
  expect([(await example('0')).code, readdirSync(desktop.path('films'))]).toEqual([0, []]);
  expect((await example('1')).code).toBe(1);
  const film = desktop.path('films', readdirSync(desktop.path('films'))[0]);
  expect(frames(film).some((frame) => frame.at(400, 250)[0] > 240)).toBe(true);
});

test('virtual screens run side by side, tell of a film that shows nothing, and end with their program', async () => {
  const desktop = new Desktop();
  const program = `import { execFileSync, spawn } from 'node:child_process';
    import { openVirtualScreen } from 'krut-tui';
    const film = async (colour, hasWindow) => {
      const screen = await openVirtualScreen('320x240');
      execFileSync('xsetroot', ['-solid', colour], { env: screen.env });
      if (hasWindow) {
        spawn('xterm', ['-geometry', '20x8+0+0'], { env: screen.env, stdio: 'ignore' }).unref();
        execFileSync('xdotool', ['search', '--sync', '--onlyvisible', '--class', 'xterm'], { env: screen.env });
      }
      const recording = await screen.record({ output: colour + '.mp4' });
      if (!hasWindow) await screen.close();
      const { warnings } = await recording.stop();
      return [screen.env.XAUTHORITY, warnings.filter((text) => /one flat colour.*headless/.test(text)).length];
    };
    console.log(JSON.stringify(await Promise.all([film('red', false), film('blue', true)])), process.env.DISPLAY ?? '');`;
  const results = JSON.parse((await runProgram(desktop, program)).stdout);
  expect(results.map(([, flat]) => flat)).toEqual([1, 0]);
  const cornerOf = (name) => frames(desktop.path(name)).at(-1).at(310, 230);
  expect(colourError([...cornerOf('red.mp4'), ...cornerOf('blue.mp4')], [255, 0, 0, 0, 0, 255])).toBeLessThan(
    8,
  );
  await until('the screens to end', () => results.every(([cookie]) => !existsSync(cookie)));
  expect((await desktop.krut('record', '--virtual', '320x240', '--', 'true').exited).stderr).toContain(
    'one flat colour',
  );
});

test('the programs and commands in the docs run', async () => {
  const desktop = await (await new Desktop().withScreen('1280x720x24')).withSound();
  for (const program of atLeast(2, blocksOf('library', 'js')))
    expect(await runProgram(desktop, program)).toMatchObject({ code: 0, stderr: '' });
  // These open the TUI or wait for minutes; other tests do the same in less time.
  const isLeftOut = /^krut-tui( --.*)?$|--start-at|--duration (1:30|10m)/;
  const lines = ['usage', 'editing', 'reliability']
    .flatMap((page) => blocksOf(page, 'sh'))
    .flatMap((block) => block.split('\n'))
    .filter((line) => !isLeftOut.test(line));
  const script = `set -e\nkrut-tui() { '${process.execPath}' '${BIN}' "$@"; }\n${atLeast(10, lines).join('\n')}`;
  const { code, stderr } = await desktop.start('bash', ['-c', script]).exited;
  expect([code, stderr.match(/^krut-tui: .*/m)]).toEqual([0, null]);
}, 400_000);
