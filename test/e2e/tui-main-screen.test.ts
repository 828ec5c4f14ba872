import { test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import { Terminal } from '../support/terminal.js';

const DEMO = ['--source', 'demo', '-o', 'out/a.avi'];

test('the main screen says what, how large and where, and keeps the details behind v', async () => {
  const terminal = await Terminal.open(new Desktop(), DEMO);
  terminal.press('r');
  const summary = /Screen whole desktop +1280x720[^]*Sound +\S[^]*Size +[\d.]+ [kM]B[^]*File +~\/out\/a\.avi/;
  const withoutDetails = new RegExp(`^(?![^]*(drift|encoder))[^]*RECORDING[^]*${summary.source}`);
  await terminal.shows(withoutDetails);
  terminal.press('v');
  await terminal.shows(new RegExp(`${summary.source}[^]*real +\\d[^]*drift[^]*codec +H264`));
  terminal.resize(40, 10);
  await terminal.shows(/^.*\n╭─ Details[^]*drift/);
  terminal.press('v');
  await terminal.shows(withoutDetails);
});

test('on a light background the keys are dark blue', async () => {
  const terminal = await Terminal.open(new Desktop(), DEMO, { env: { COLORFGBG: '0;15' } });
  await terminal.showsStyled(/38;5;24mr\W/);
});
