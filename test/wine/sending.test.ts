import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { fileIn, toolCall } from '../support/sending.js';
import { program } from './wine-paths.js';
import { WineDesktop } from './wine.js';

test('--clipboard leaves every part for another program to paste', async () => {
  const desktop = await WineDesktop.open();
  // Wine's desktop, which has the clipboard, lasts only while some program uses it.
  await desktop.painter(100, 80);
  const flags = ['--duration', '2.5s', '--max-file-duration', '1s', '--clipboard'];
  const { files } = await desktop.record('-o', 'Отчёт #1.avi', ...flags);
  const { stdout } = await desktop.node(program('paste-files.js')).exited;
  expect(files.length).toBeGreaterThan(1);
  expect(JSON.parse(stdout)).toEqual(files.map(({ path }: { path: string }) => path));
});

test('a file goes to the Recycle Bin', async () => {
  const desktop = await WineDesktop.open();
  // Wine's Recycle Bin is the freedesktop.org trash, whose parent folders it does not make.
  mkdirSync(desktop.path('.local/share'), { recursive: true });
  const name = 'Отчёт #1.avi';
  const path = fileIn(desktop, name);
  const call = toolCall('trash', 'moveToTrash', [name]).map((word) =>
    word.replace('file:///', 'file:///Z:/'),
  );
  expect(await desktop.node(...call).exited).toMatchObject({ stdout: '{"value":true}\n' });
  expect(existsSync(path)).toBe(false);
  expect(readFileSync(desktop.path('.local/share/Trash/files', name), 'utf8')).toBe(name);
});
