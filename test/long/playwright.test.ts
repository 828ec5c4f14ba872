import { existsSync, readdirSync } from 'node:fs';
import { chromium } from 'playwright-core';
import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import { probedChapters } from '../support/marked-movies.js';
import { colourError } from '../support/measure.js';
import { frames } from '../support/media.js';
import { browserOptions, makeProject, PLAYWRIGHT, resultsOf } from '../support/playwright-project.js';
import { until } from '../support/processes.js';

const SPEC = `
import { test as base, expect } from '@playwright/test';
import { filmed } from 'krut-tui/playwright';
const test = filmed(base);
const paint = (page, colour, more = '') => page.setContent('<body bgcolor="' + colour + '">' + more);
const painted = (page) => page.evaluate(() => new Promise((done) => setTimeout(() => requestAnimationFrame(done), 400)));

test('passes', async ({ page }) => {
  await paint(page, '#00ff00');
  expect(await page.evaluate(() => [innerWidth, devicePixelRatio, document.hasFocus(), '__krutInput' in window])).toEqual([400, 1, true, false]);
});
test('needs no browser', () => expect(1).toBe(2));
test('fails', async ({ page }) => {
  await base.step('Log <in> $(id)', async () => {
    await paint(page, '#0000ff', '<input type=password>');
    await page.fill('input', 'hunter2');
    await painted(page);
    await page.mouse.click(300, 100);
    await painted(page);
  });
  await test.step('Шаг 二', async () => {
    const [popup] = await Promise.all([page.waitForEvent('popup'), page.evaluate(() => void open(''))]);
    await paint(popup, '#00ffff');
    await painted(popup);
    await popup.close();
  });
  await paint(page, '#ff0000');
  expect(1).toBe(2);
});
test('has a context of its own', async ({ browser }) => {
  await paint(await browser.newPage({ viewport: { width: 200, height: 100 }, deviceScaleFactor: 2 }), '#ff00ff');
  expect(1).toBe(2);
});
test('hangs', async ({ page }) => {
  await paint(page, '#808080');
  await painted(page);
  test.setTimeout(1);
  await page.evaluate(() => { for (;;); });
});
test('crashes', async ({ page }) => {
  await paint(page, '#804000');
  await painted(page);
  await page.goto('chrome://crash');
});
test('is killed', async ({ page }) => {
  await paint(page, '#008080');
  await painted(page);
  process.kill(process.pid, 'SIGKILL');
});
`;

const filmOf = ({ attachments }) =>
  attachments.filter(({ contentType }) => contentType === 'video/mp4').map(({ path }) => path);
const isNear = (frame, x, y, colour) => colourError(frame.at(x, y), colour) < 12;

test('failed tests get a film of their own pages, however they end, and it plays in the report', async () => {
  const desktop = new Desktop();
  const reporter = [['html', { open: 'never' }]];
  const config = {
    workers: 2,
    fullyParallel: true,
    timeout: 90_000,
    reporter,
    use: { viewport: { width: 400, height: 300 } },
  };
  makeProject(desktop, { 'a.spec.ts': SPEC }, config);
  await desktop.start(process.execPath, PLAYWRIGHT).exited;
  const results = resultsOf(desktop);
  const summary = Object.entries(results).map(([title, [result]]) => [
    title,
    result.status,
    filmOf(result).length,
    ...result.annotations,
  ]);
  expect(summary).toEqual([
    ['passes', 'passed', 0],
    ['needs no browser', 'failed', 0],
    ['fails', 'failed', 1],
    ['has a context of its own', 'failed', 1],
    ['hangs', 'timedOut', 1],
    ['crashes', 'failed', 1],
    ['is killed', 'failed', 0],
  ]);
  expect(readdirSync(desktop.path('test-results')).filter((name) => name.includes('passes'))).toEqual([]);

  const [path] = filmOf(results.fails[0]);
  const all = frames(path);
  expect(probedChapters(path).flatMap(({ title }) => title || [])).toEqual([
    'Log <in> $(id)',
    'Шаг 二',
    'Failed',
  ]);
  const shows = (x, y, colour) => all.some((frame) => isNear(frame, x, y, colour));
  expect(
    [
      [0, 0, 255],
      [0, 255, 255],
      [0, 255, 0],
    ].map((colour) => shows(200, 150, colour)),
  ).toEqual([true, true, false]);
  // The ring of the click is yellow, and the caption's box is dark.
  expect(all.some((frame) => isNear(frame, 200, 150, [0, 0, 255]) && frame.at(312, 100)[0] > 150)).toBe(true);
  expect(all.some((frame) => isNear(frame, 200, 150, [0, 0, 255]) && frame.at(200, 263)[2] < 100)).toBe(true);
  expect([all[0].width, all[0].height, isNear(all.at(-1), 200, 150, [255, 0, 0])]).toEqual([400, 300, true]);

  const killed = desktop.path('test-results/a-is-killed/film.mp4');
  await until(
    'the encoders to end',
    () => existsSync(killed) && !desktop.run('ps', '-eo', 'args').includes('tools/film/main.js'),
  );
  const endsIn = (file, colour) => isNear(frames(file).at(-1), 20, 20, colour);
  expect([
    endsIn(filmOf(results['has a context of its own'][0])[0], [255, 0, 255]),
    endsIn(filmOf(results.hangs[0])[0], [128, 128, 128]),
    endsIn(filmOf(results.crashes[0])[0], [128, 64, 0]),
    endsIn(killed, [0, 128, 128]),
  ]).toEqual([true, true, true, true]);

  const browser = await chromium.launch(browserOptions(desktop));
  try {
    const page = await browser.newPage();
    await page.goto(`file://${desktop.path('playwright-report/index.html')}`);
    await page.getByRole('link', { name: 'fails', exact: true }).click();
    await page.locator('video').evaluate((video) => ((video.muted = true), video.play()));
    expect(await page.locator('video').evaluate((video) => video.videoWidth)).toBe(400);
  } finally {
    await browser.close();
  }
}, 300_000);

test('with keep always each attempt gets a film, and a fault in filming leaves the result as it is', async () => {
  const desktop = new Desktop();
  const spec = `
    import { mkdirSync } from 'node:fs';
    import { test as base, expect } from '@playwright/test';
    import { filmed } from 'krut-tui/playwright';
    const test = filmed(base, { keep: 'always' });
    test('is flaky', async ({ page }, { retry }) => expect(retry).toBe(1));
    test('has no room', async ({ page }, info) => void mkdirSync(info.outputPath('film.mp4')));`;
  makeProject(desktop, { 'a.spec.mjs': spec }, { retries: 1 });
  expect((await desktop.start(process.execPath, PLAYWRIGHT).exited).code).toBe(0);
  const results = resultsOf(desktop);
  expect(new Set(results['is flaky'].flatMap(filmOf)).size).toBe(2);
  expect(results['has no room']).toMatchObject([
    {
      status: 'passed',
      attachments: [],
      annotations: [{ description: expect.stringMatching(/^Filming failed: .*film.mp4/) }],
    },
  ]);
}, 300_000);

const PAGES_SPEC = `${SPEC.slice(0, SPEC.indexOf("test('passes'"))}
let shared;
test.beforeAll(async ({ browser }) => {
  await paint((shared = await browser.newPage()), '#00ff00');
});
test('leaves the shared page alone', async ({ page }) => {
  await paint(page, '#0000ff');
  await painted(page);
  expect(1).toBe(2);
});
test('uses no page', () => expect(1).toBe(2));
test('clicks on the shared page', async () => {
  await painted(shared);
  await shared.mouse.click(300, 100);
  await painted(shared);
  expect(1).toBe(2);
});
test('fails on the first of two pages', async ({ page, context }) => {
  await paint(page, '#ff0000');
  await paint(await context.newPage(), '#0000ff');
  await expect(page.locator('h1')).toBeVisible({ timeout: 100 });
});
test('closes its page at once', async ({ page }) => {
  await paint(page, '#0000ff');
  await painted(page);
  await page.evaluate(() => (document.body.bgColor = '#ff0000'));
  await page.close();
  expect(1).toBe(2);
});
test('takes a screenshot', async ({ page }) => {
  await paint(page, '#ff0000', '<p style="height: 900px">');
  await painted(page);
  await page.screenshot();
  await page.screenshot({ fullPage: true });
  await painted(page);
  expect(1).toBe(2);
});
`;

test('a film shows the pages that its test used, and ends on the one that it used last', async () => {
  const desktop = new Desktop();
  makeProject(
    desktop,
    { 'a.spec.ts': PAGES_SPEC },
    { workers: 1, timeout: 90_000, use: { viewport: { width: 400, height: 300 }, deviceScaleFactor: 2 } },
  );
  await desktop.start(process.execPath, PLAYWRIGHT).exited;
  const results = resultsOf(desktop);
  const framesOf = (title) => frames(filmOf(results[title][0])[0]);
  expect(filmOf(results['uses no page'][0])).toEqual([]);
  expect(
    framesOf('leaves the shared page alone').filter((frame) => isNear(frame, 20, 20, [0, 255, 0])),
  ).toHaveLength(0);
  expect(
    framesOf('clicks on the shared page').some(
      (frame) => isNear(frame, 20, 20, [0, 255, 0]) && frame.at(312, 100)[0] > 150,
    ),
  ).toBe(true);
  for (const title of ['fails on the first of two pages', 'closes its page at once'])
    expect([title, isNear(framesOf(title).at(-1), 20, 20, [255, 0, 0])]).toEqual([title, true]);
  // Screenshots have twice the pixels of frames, or another shape, and must not put a border around the page.
  const red = framesOf('takes a screenshot').filter((frame) =>
    isNear(frame, frame.width >> 1, frame.height >> 1, [255, 0, 0]),
  );
  expect(new Set(red.map((frame) => isNear(frame, 20, 20, [255, 0, 0])))).toEqual(new Set([true]));
});

const FIXTURES_SPEC = `${SPEC.slice(0, SPEC.indexOf("test('passes'"))}
const role = (colour) => async ({ browser }, use) => {
  const context = await browser.newContext();
  const page = await context.newPage();
  await paint(page, colour);
  await use(page);
  await context.close();
};
const roles = test.extend({ admin: role('#0000ff'), user: role('#00ff00'), kept: [role('#0000ff'), { scope: 'worker' }] });
roles('makes the page of its worker', ({ kept }) => kept.title());
roles('uses that page again', async ({ kept }) => {
  await paint(kept, '#ff0000');
  expect(1).toBe(2);
});
roles('fails as the second of two roles', async ({ admin, user }) => {
  await admin.title();
  await paint(user, '#ff0000');
  await painted(user);
  expect(1).toBe(2);
});
test.describe(() => {
  test.describe.configure({ timeout: 1000 });
  test.extend({ context: async ({ context }, use) => {
    await new Promise((done) => setTimeout(done, 2000));
    await use(context);
  } })('is slow to get its context', async ({ page }) => {});
});
test('clicks in an iframe, and takes a screenshot of a part', async ({ page }) => {
  const style = 'position: absolute; left: 100px; top: 40px; padding: 30px; border: 10px solid red; transform: scale(.5); transform-origin: 0 0';
  await paint(page, '#ff0000', '<iframe style="' + style + '" srcdoc="<body bgcolor=blue>"></iframe>');
  await painted(page);
  await page.mouse.click(200, 100);
  await painted(page);
  await page.screenshot({ clip: { x: 160, y: 70, width: 40, height: 30 } });
  await painted(page);
  expect(1).toBe(2);
});
`;

test("with a suite's own fixtures a test keeps its timeout, and its film ends where it failed", async () => {
  const desktop = new Desktop();
  const config = { workers: 1, timeout: 90_000, use: { viewport: { width: 400, height: 300 } } };
  makeProject(desktop, { 'a.spec.ts': FIXTURES_SPEC }, config);
  await desktop.start(process.execPath, PLAYWRIGHT).exited;
  const results = resultsOf(desktop);
  const framesOf = (title) => frames(filmOf(results[title][0])[0]);
  expect(results['is slow to get its context'][0].status).toBe('timedOut');
  for (const title of ['uses that page again', 'fails as the second of two roles'])
    expect([title, isNear(framesOf(title).at(-1), 20, 20, [255, 0, 0])]).toEqual([title, true]);
  const all = framesOf('clicks in an iframe, and takes a screenshot of a part');
  const painted = all.slice(all.findIndex((frame) => isNear(frame, 20, 20, [255, 0, 0])));
  expect(painted.filter((frame) => !isNear(frame, 20, 20, [255, 0, 0]))).toHaveLength(0);
  expect(painted.some((frame) => frame.at(188, 100)[1] > 120)).toBe(true);
});
