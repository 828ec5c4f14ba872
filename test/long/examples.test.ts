import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { BIN, Desktop } from '../support/desktop.js';
import { atLeast } from '../support/measure.js';
import { frames } from '../support/media.js';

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

test('the Playwright example keeps the film of a real Chromium window only on failure', async () => {
  const desktop = await new Desktop().withScreen('800x600x24');
  const example = (expected) =>
    desktop.start(process.execPath, [`${ROOT}examples/film-playwright.js`, expected]).exited;
  expect([(await example('3')).code, readdirSync(desktop.path('films'))]).toEqual([0, []]);
  expect((await example('4')).code).toBe(1);
  expect(
    frames(desktop.path('films', readdirSync(desktop.path('films'))[0]))
      .at(-1)
      .at(300, 400),
  ).toEqual([0x20, 0xa0, 0x60]);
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
