import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BIN, Desktop } from '../support/desktop.js';
import { expectFinished } from '../support/media.js';

test('doctor names the step or package for each fault, and the program works without the optional libraries', async () => {
  const desktop = new Desktop();
  expect(await desktop.krut('doctor').exited).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(
      /FAIL +display .*DISPLAY is not set[^]*WARN +sound server .*Start PulseAudio/,
    ),
  });

  await desktop.withScreen('320x200x24', '-extension', 'DAMAGE');
  // Hides the libraries from this one process by mounting an empty file over them.
  const hide =
    'for f in $(/sbin/ldconfig -p | grep -oE "/.*($0)[.]so[.][01]$"); do mount --bind /dev/null "$f"; done; PATH=/nowhere exec "$@"';
  const without = (libraries, ...args) =>
    desktop.start('unshare', [
      '--map-root-user',
      '--mount',
      'sh',
      '-c',
      hide,
      libraries,
      process.execPath,
      BIN,
      ...args,
    ]).exited;
  const { code, stdout } = await without('libturbojpeg|libpulse', 'doctor');
  expect(code).toBe(0);
  for (const line of [
    /DAMAGE .*\+extension DAMAGE/,
    /ok +libturbojpeg .*built-in JPEG encoder/,
    /sound server .*in libpulse0/,
    /ffmpeg .*package ffmpeg/,
  ])
    expect(stdout).toMatch(line);
  expect((await without('libxcb', 'doctor')).stdout).toMatch(/FAIL +display .*in libxcb1/);
  expect((await without('libturbojpeg|libpulse', 'record', '--duration', '0.3', '-o', 'a.avi')).code).toBe(0);
  expectFinished(desktop.path('a.avi'));
});

test('under ulimit -v doctor finds WebAssembly, and the library names the flag that Node.js needs', async () => {
  const desktop = new Desktop();
  const limited = (...args) =>
    desktop.start('prlimit', ['--as=4096000000', process.execPath, ...args]).exited;
  expect((await limited(BIN, 'doctor')).stdout).toMatch(/ok +WebAssembly/);
  const library = new URL('../../dist/index.js', import.meta.url);
  const program = `import { Recorder } from '${library}';
    const recorder = new Recorder({ source: 'demo', output: 'a.avi' });
    await recorder.start();
    await recorder.stop();`;
  writeFileSync(desktop.path('a.mjs'), program);
  expect((await limited('a.mjs')).stderr).toContain('--disable-wasm-trap-handler');
  expect(await limited('--disable-wasm-trap-handler', 'a.mjs')).toMatchObject({ code: 0 });
  expectFinished(desktop.path('a.avi'));
});
