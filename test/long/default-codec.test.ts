import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import { probe, recordFor } from '../support/media.js';
import { Terminal } from '../support/terminal.js';

const DEMO = ['--source', 'demo', '--area', '160x90', '-o', 'a.avi'];

async function recordedCodec(desktop, terminal) {
  terminal.press('r');
  await recordFor(desktop.path('a.avi'), 0.1);
  terminal.press('r');
  await terminal.shows('Saved ~/a.avi');
  return probe(desktop.path('a.avi')).video.codec_name;
}

test('the TUI takes a stored codec, and the default key goes back to H.264 and stores nothing', async () => {
  const desktop = new Desktop();
  await desktop.output('config', 'set', 'codec', 'tscc');
  await desktop.output('config', 'set', 'depth', 8);
  const terminal = await Terminal.open(desktop, DEMO, { size: [100, 40] });
  terminal.press('v');
  await terminal.shows('TSCC');
  terminal.press('o');
  terminal.press('/', 'codec', 'Enter');
  await terminal.shows('▸*codec');
  terminal.press('d');
  await terminal.shows(/codec +h264/);
  terminal.press('Escape');
  await terminal.shows(/Settings ─[^]*▸ codec/);
  terminal.press('Escape');
  await terminal.shows('H264');
  expect(await recordedCodec(desktop, terminal)).toBe('h264');
  terminal.press('q');
  await terminal.exited();
  expect(await desktop.output('config', 'list')).toMatch(/^codec +h264\n[^]*^depth +\(/m);
});

test('on a screen too wide for H.264 the error names what works, and no other codec stands in', async () => {
  const desktop = await new Desktop().withScreen('17000x16x24');
  expect(await desktop.krut('record').exited).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/H\.264 cannot hold.*--scale.*--codec mjpeg/),
  });
});

test('the TUI takes its default microphone back without turning it on for record', async () => {
  const desktop = new Desktop();
  await desktop.output('config', 'set', 'audio', 'none');
  const terminal = await Terminal.open(desktop, DEMO);
  terminal.press('o', 'd');
  await terminal.shows(/audio +mic/);
  terminal.press('C-c');
  await terminal.exited();
  expect(await desktop.output('config', 'list')).toMatch(/^audio +none$/m);
});
