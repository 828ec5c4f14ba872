// Usage: node examples/film-playwright.js [EXPECTED]
// Films a test of a real Chromium window, and keeps the film only if the test fails. It passes with EXPECTED 3.
// It needs an X display, the package playwright-core, and Chromium on the PATH or named in CHROMIUM.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { Recorder } from 'krut-tui';
import { chromium } from 'playwright-core';

const executablePath =
  process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
const browser = await chromium.launch({ executablePath, headless: false, args: ['--disable-gpu'] });
const recorder = new Recorder({ codec: 'tscc', outputDir: 'films', showClicks: true });

try {
  const page = await browser.newPage({ viewport: null });
  await recorder.start();
  await page.setContent(
    '<body bgcolor="#20a060"><button onclick="this.textContent++" style="font-size: 60px">0</button>',
  );
  await page.click('button', { clickCount: 3, delay: 100 });
  assert.equal(await page.textContent('button'), process.argv[2] ?? '3');
  await recorder.abort();
  console.log('Passed.');
} catch (error) {
  const files = await recorder.stop();
  console.log(`Failed: ${error.message}\nSee ${files.map(({ path }) => path).join(', ')}`);
  process.exitCode = 1;
} finally {
  await browser.close();
}
