// What filming adds to a Playwright suite on real pages, beside Playwright's own video. See docs/performance.md.
import { mkdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { Desktop } from '../test/support/desktop.js';
import { median } from '../test/support/measure.js';
import { makeProject, PLAYWRIGHT, resultsOf } from '../test/support/playwright-project.js';
import { cleanUp } from '../test/support/processes.js';
import { writeArticle } from './programs.js';
import { machine, printHead, printRow } from './usage.js';

const { values } = parseArgs({ options: { rounds: { type: 'string', default: '3' } } });
const SIZE = { width: 1280, height: 720 };
const PAGES = [
  '/usr/share/doc/libjs-underscore/index.html',
  '/usr/share/doc/xterm/xterm.faq.html',
  'page.html',
];

/** The other way to film: a headed browser on a virtual screen for each worker, and a recording for each test. */
const ON_VIRTUAL_SCREEN = `base.extend({
  display: [async ({}, use) => { const display = await openVirtualScreen('1300x860'); await use(display); await display.close(); }, { scope: 'worker' }],
  browser: [async ({ playwright, launchOptions, display }, use) => {
    const browser = await playwright.chromium.launch({ ...launchOptions, headless: false, env: display.env });
    await use(browser);
    await browser.close();
  }, { scope: 'worker' }],
  film: [async ({ display }, use, info) => {
    const recording = await display.record({ output: info.outputPath('film.mp4') });
    await use();
    await (info.status === 'passed' ? recording.abort() : recording.stop());
  }, { auto: true }],
})`;

/** Each has its `test`, and its part of the configuration. */
const WAYS = {
  'no film': ['base', {}],
  "Playwright's video": ['base', { video: { mode: 'retain-on-failure', size: SIZE } }],
  'krut-tui/playwright': ['filmed(base)', {}],
  'a virtual screen': [ON_VIRTUAL_SCREEN, {}],
};

/** Each page has three tests, of which the last fails. That one takes a screenshot half way, to compare the film with. */
const specOf = (test) => `
import { resolve } from 'node:path';
import { test as base, expect } from '@playwright/test';
import { openVirtualScreen } from 'krut-tui';
import { filmed } from 'krut-tui/playwright';
const test = ${test};
for (const [n, path] of ${JSON.stringify(PAGES)}.entries())
  for (const part of [1, 2, 3])
    test(n + '-' + part, async ({ page }) => {
      await page.goto('file://' + resolve(path));
      await page.mouse.move(800, 400);
      for (let step = 0; step < 4; step++) {
        await page.mouse.wheel(0, 200 * part);
        await page.waitForTimeout(400);
        if (part === 3 && step === 1) await page.screenshot({ path: n + '.png' });
      }
      await page.locator('a[href^="#"]:visible').nth(4 * part).click();
      await page.waitForTimeout(400);
      expect(part).toBeLessThan(3);
    });`;

/** Of the whole machine, since an encoder may outlast its parent. */
function busySeconds() {
  const [user, nice, system] = readFileSync('/proc/stat', 'utf8').split(/\s+/).slice(1).map(Number);
  return (user + nice + system) / 100;
}

/** Playwright's own ffmpeg is a download, so the system's stands in for it, with Playwright's arguments. */
function provideFfmpeg(desktop) {
  const { browsers } = JSON.parse(
    readFileSync(new URL('../node_modules/playwright-core/browsers.json', import.meta.url)),
  );
  const folder = desktop.path(`browsers/ffmpeg-${browsers.find(({ name }) => name === 'ffmpeg').revision}`);
  mkdirSync(folder, { recursive: true });
  symlinkSync(desktop.run('which', 'ffmpeg').trim(), `${folder}/ffmpeg-linux`);
  desktop.env.PLAYWRIGHT_BROWSERS_PATH = desktop.path('browsers');
}

/** In RGB, of the frame that is most like the screenshot. */
function psnrOf(desktop, film, screenshot) {
  const graph =
    '[0]scale=flags=accurate_rnd+full_chroma_int,format=gbrp[a];[1]format=gbrp[b];[a][b]psnr=stats_file=-';
  const lines = desktop.run(
    'ffmpeg',
    '-v',
    'error',
    '-i',
    film,
    '-i',
    screenshot,
    '-lavfi',
    graph,
    '-f',
    'null',
    '/dev/null',
  );
  return Math.max(...[...lines.matchAll(/psnr_avg:([\d.]+)/g)].map(([, dB]) => Number(dB)));
}

async function measure([test, use]) {
  const desktop = new Desktop();
  writeArticle(desktop);
  provideFfmpeg(desktop);
  makeProject(
    desktop,
    { 'a.spec.mjs': specOf(test) },
    { workers: 2, fullyParallel: true, use: { viewport: SIZE, ...use } },
  );
  const before = busySeconds();
  await desktop.start(process.execPath, PLAYWRIGHT).exited;
  const [cpu, results] = [busySeconds() - before, resultsOf(desktop)];
  const failed = Object.keys(results).filter((title) => results[title][0].status !== 'passed');
  const hasFaults = Object.values(results).some(([{ annotations }]) => annotations.length > 0);
  if (hasFaults || failed.join() !== '0-3,1-3,2-3')
    throw new Error(
      `The suite went wrong: ${readFileSync(desktop.path('results.json'), 'utf8').slice(-3000)}`,
    );
  const films = failed.flatMap((title) =>
    results[title][0].attachments.filter(({ name }) => name === 'video').map(({ path }) => path),
  );
  const kB = films.reduce((sum, path) => sum + statSync(path).size / 1000, 0);
  const dB = films.map((path, n) => psnrOf(desktop, path, `${n}.png`));
  await cleanUp();
  return { cpu, kB, dB: dB.length > 0 ? median(dB) : 0 };
}

try {
  const names = Object.keys(WAYS);
  const runs = names.map(() => []);
  for (let round = 0; round < values.rounds; round++)
    for (const [i, name] of names.entries()) runs[i].push(await measure(WAYS[name]));
  const typical = (i, key) => median(runs[i].map((run) => run[key]));
  const added = (i) => typical(i, 'cpu') - typical(0, 'cpu');
  console.log(machine());
  printHead('way', 'CPU s', 'added', 'ratio', 'kB', 'dB');
  for (const [i, name] of names.entries())
    printRow(
      name,
      typical(i, 'cpu').toFixed(1),
      added(i).toFixed(1),
      (added(i) / added(1)).toFixed(2),
      typical(i, 'kB').toFixed(0),
      typical(i, 'dB').toFixed(1),
    );
} finally {
  await cleanUp();
}
