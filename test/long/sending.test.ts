import { mkdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';
import { describe, expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import { later, run } from '../support/processes.js';
import { AWKWARD_NAMES, callTool, fileIn, pathsIn, toolCall } from '../support/sending.js';
import { SwayDesktop } from '../support/sway.js';
import { WaylandDesktop } from '../support/wayland.js';

const FILE_MANAGER = fileURLToPath(new URL('../support/file-manager.js', import.meta.url));

const PASTE_PAGE = `<textarea autofocus></textarea><script>
  document.onpaste = ({ clipboardData }) => window.pasted = Promise.all(
    [...clipboardData.files].map(async (file) => [file.name, file.type, await file.text()]));
</script>`;

const copy = (desktop: Desktop, path: string) => callTool(desktop, 'clipboard', 'copyFileToClipboard', path);
const show = (desktop: Desktop, path: string) => callTool(desktop, 'desktop', 'showInFolder', path);

describe('a copied file', () => {
  test('reaches a web page as a file', async () => {
    const desktop = await new Desktop().withScreen();
    const name = 'größe #1 100%41.mp4';
    await copy(desktop, fileIn(desktop, name));
    const browser = await chromium.launch({
      executablePath: run('which', ['chromium']).toString().trim(),
      headless: false,
      args: ['--disable-gpu', '--disable-quic', '--ozone-platform=x11'],
      env: desktop.env,
    });
    later(() => browser.close());
    const page = await browser.newPage();
    await page.setContent(PASTE_PAGE);
    await page.press('textarea', 'Control+V');
    await page.waitForFunction('window.pasted');
    expect(await page.evaluate('window.pasted')).toEqual([[name, 'video/mp4', name]]);
  });

  test('is pasted on sway after the program has ended', async () => {
    const desktop = await SwayDesktop.open(['mode 320x240']);
    for (const name of AWKWARD_NAMES) {
      const path = fileIn(desktop, name);
      expect(await copy(desktop, name)).toEqual({});
      expect(pathsIn(desktop.run('wl-paste', '--no-newline', '--type', 'text/uri-list'))).toEqual([path]);
    }
  });
});

describe('showing a file', () => {
  test('has the file manager on the bus select it', async () => {
    const desktop = await (await new WaylandDesktop().withScreen()).withBus();
    const manager = desktop.start(process.execPath, [FILE_MANAGER]);
    await manager.says(/ready/);
    for (const name of AWKWARD_NAMES) {
      const path = fileIn(desktop, name);
      manager.stdout = '';
      expect(await show(desktop, name)).toEqual({});
      expect(fileURLToPath((await manager.says(/show (\S+)\n/))[1])).toBe(path);
    }
  });

  test('opens the folder if none is on the bus, and says when that fails too', async () => {
    const desktop = await (await new WaylandDesktop().withScreen()).withBus();
    const path = fileIn(desktop, 'take.mp4');
    mkdirSync(desktop.path('bin'));
    desktop.env.PATH = desktop.path('bin');
    expect((await show(desktop, path)).KrutError).toMatch(/Install xdg-utils/);
    const opener = `#!/bin/sh\n[ "$*" = "${desktop.home}" ]`;
    writeFileSync(desktop.path('bin/xdg-open'), opener, { mode: 0o755 });
    expect(await show(desktop, path)).toEqual({});
    expect((await show(desktop, 'bin/xdg-open')).KrutError).toMatch(/Install a file manager/);
  });

  test('is refused without a desktop', async () => {
    const desktop = new Desktop();
    expect((await show(desktop, fileIn(desktop, 'take.mp4'))).KrutError).toMatch(/neither DISPLAY nor/);
  });
});

test('nothing goes to the trash if one file is on a disk that has none', async () => {
  const desktop = new Desktop();
  fileIn(desktop, 'at-home.mp4');
  mkdirSync(desktop.path('disk'));
  const script = `mount -t tmpfs none disk && touch disk/away.mp4 && mount -o remount,ro disk &&
    "$@" && ls at-home.mp4 disk/away.mp4`;
  const call = [process.execPath, ...toolCall('trash', 'moveToTrash', ['at-home.mp4', 'disk/away.mp4'])];
  expect(desktop.run('unshare', '--map-root-user', '--mount', 'sh', '-c', script, 'sh', ...call)).toBe(
    '{"value":false}\nat-home.mp4\ndisk/away.mp4\n',
  );
});
