import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Desktop, resultOf } from '../support/desktop.js';
import { isAlive, until } from '../support/processes.js';
import { AWKWARD_NAMES, callTool, fileIn, pasteOnX11, pathsIn } from '../support/sending.js';

const DEMO = ['--source', 'demo', '--area', '160x120+0+0'];

const copy = (desktop: Desktop, path: string) => callTool(desktop, 'clipboard', 'copyFileToClipboard', path);

/** Setting a process's title leaves its environment readable, and only this desktop's processes have its home. */
const ownersOn = (desktop: Desktop): string[] =>
  readdirSync('/proc').filter((pid) => {
    try {
      return (
        readFileSync(`/proc/${pid}/cmdline`, 'utf8').startsWith('krut-tui clipboard') &&
        readFileSync(`/proc/${pid}/environ`, 'utf8').includes(`HOME=${desktop.home}\0`)
      );
    } catch {
      return false;
    }
  });

describe('a file on the X11 clipboard', () => {
  test('is pasted after the program has ended, whatever its name', async () => {
    const desktop = await new Desktop().withScreen();
    for (const name of AWKWARD_NAMES) {
      const path = fileIn(desktop, name);
      expect(await copy(desktop, name)).toEqual({});
      const list = pasteOnX11(desktop);
      expect(pathsIn(list)).toEqual([path]);
      expect(pasteOnX11(desktop, 'x-special/gnome-copied-files')).toBe(`copy\n${list.trim()}`);
    }
    expect(pasteOnX11(desktop, 'TARGETS').split('\n')).toEqual(
      expect.arrayContaining(['TARGETS', 'TIMESTAMP', 'text/uri-list', 'x-special/gnome-copied-files']),
    );
    expect(() => pasteOnX11(desktop, 'image/png')).toThrow(/not available/);
  });

  test('is the take that toggle --clipboard has stopped', async () => {
    const desktop = await new Desktop().withScreen();
    await desktop.output('toggle', ...DEMO, '--clipboard', '-o', 'a.mp4');
    await desktop.output('toggle');
    await until('the owner', () => ownersOn(desktop).length > 0);
    await expect
      .poll(() => pathsIn(pasteOnX11(desktop)), { timeout: 60_000 })
      .toEqual([desktop.path('a.mp4')]);
  });

  test('is held by a process that ends with the next copy, or with the display', async () => {
    const desktop = await new Desktop().withScreen();
    const path = fileIn(desktop, 'take.mp4');
    const endings = [
      () => desktop.start('xclip', ['-selection', 'clipboard', '-quiet', path]),
      () => desktop.xServer.stop(),
    ];
    for (const end of endings) {
      await copy(desktop, path);
      const owners = ownersOn(desktop);
      expect(owners).toHaveLength(1);
      end();
      await until('the owner to end', () => !isAlive(owners[0]));
    }
  });

  test('stays when a missing file is refused', async () => {
    const desktop = await new Desktop().withScreen();
    const path = fileIn(desktop, 'take.mp4');
    await copy(desktop, path);
    expect((await copy(desktop, 'gone.mp4')).KrutError).toMatch(/gone\.mp4.* is not there/);
    expect(pathsIn(pasteOnX11(desktop))).toEqual([path]);
  });
});

describe('--clipboard', () => {
  test('copies every part of a take, and then its export', async () => {
    const desktop = await new Desktop().withScreen();
    const take = await desktop.record(
      ...DEMO,
      '--duration',
      '2.5s',
      '--max-file-duration',
      '1s',
      '--clipboard',
    );
    const paths = take.files.map(({ path }: { path: string }) => path);
    expect(paths.length).toBeGreaterThan(1);
    expect(take.stderr).toContain(`Copied ${paths.length} files to the clipboard.`);
    expect(pathsIn(pasteOnX11(desktop))).toEqual(paths);

    const printed = await desktop.output('export', take.path, '-o', 'short.gif', '--clipboard');
    expect(printed).toBe(`${desktop.path('short.gif')}\n`);
    expect(pathsIn(pasteOnX11(desktop))).toEqual([desktop.path('short.gif')]);
  });

  test("means the user's own desktop with --virtual, and leaves it alone if no file is kept", async () => {
    const desktop = await new Desktop().withScreen();
    const flags = ['--virtual', '320x240', '--clipboard'];
    const { path } = await desktop.record(...flags, '-o', 'kept.mp4', '--', 'true');
    expect(pathsIn(pasteOnX11(desktop))).toEqual([path]);
    const { stderr } = await desktop.record(...flags, '--keep', 'on-failure', '--', 'true');
    expect(stderr).toContain('the clipboard is as it was');
    expect(pathsIn(pasteOnX11(desktop))).toEqual([path]);
  });

  test('keeps the file and names it if the desktop has gone by the end', async () => {
    const desktop = await new Desktop().withScreen();
    const recorder = await desktop.recording(...DEMO, '--clipboard');
    await desktop.recorded(0.2);
    await desktop.xServer.stop();
    recorder.kill('SIGINT');
    const { path, error } = await resultOf(recorder, 1);
    expect(error).toMatch(/^Saved, but not copied to the clipboard\. .*cannot be opened/);
    expect((await desktop.json('info', path)).durationSeconds).toBeGreaterThan(0);
  });

  test.for([
    ['no desktop', {}, /neither DISPLAY nor WAYLAND_DISPLAY is set/],
    ['a forwarded display', { DISPLAY: 'forwarded', SSH_CONNECTION: 'a 1 b 22' }, /over ssh/],
    ['a wrong display', { DISPLAY: 'wrong' }, /"wrong" cannot be opened/],
    ['a compositor that has gone', { WAYLAND_DISPLAY: 'wayland-9' }, /"wayland-9" is not there/],
    ['no wl-copy', { WAYLAND_DISPLAY: 'in.avi', PATH: '/nonexistent' }, /the package is wl-clipboard/],
  ] as const)('is refused before any work with %s', async ([, env, message]) => {
    const desktop = new Desktop();
    Object.assign(desktop.env, env);
    for (const command of [
      ['record', ...DEMO],
      ['export', fileIn(desktop, 'in.avi')],
    ]) {
      const { code, stderr } = await desktop.krut(...command, '-o', 'out.mp4', '--clipboard').exited;
      expect(stderr).toMatch(message);
      expect(stderr).toContain('leave out --clipboard');
      expect(code).toBe(1);
      expect(existsSync(desktop.path('out.mp4'))).toBe(false);
    }
  });

  test('is refused with a stream', async () => {
    const result = await new Desktop().krut('record', ...DEMO, '-o', '-', '--clipboard').exited;
    expect(result).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining('no file to copy') });
  });
});
