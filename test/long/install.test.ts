import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import { decodeAll } from '../support/media.js';
import { run, scratch, start } from '../support/processes.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const SLOW = 900_000;
/** Installing must not need one. */
const NO_COMPILER = { CC: 'false', CXX: 'false' };

/** A copy of the project's files, so that a rebuild leaves this one's `dist` alone. */
const { devDependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));

function copyOfProject() {
  const copy = scratch();
  for (const path of [
    'src',
    'scripts',
    'test',
    'docs',
    'package.json',
    'package-lock.json',
    'tsconfig.json',
    '.gitignore',
    'README.md',
    'CHANGELOG.md',
    'LICENSE',
  ]) {
    cpSync(join(ROOT, path), join(copy, path), { recursive: true });
  }
  return copy;
}

async function npm(cwd, ...args) {
  const { code, stdout, stderr } = await start(
    'npm',
    [...args, '--prefer-offline', '--no-audit', '--no-fund'],
    { cwd, env: { ...process.env, ...NO_COMPILER } },
  ).exited;
  if (code !== 0) throw new Error(`npm ${args.join(' ')}: ${stderr}`);
  return stdout;
}

async function installAndRecord(...args) {
  const desktop = await new Desktop().withScreen();
  writeFileSync(desktop.path('package.json'), '{ "type": "module" }');
  await npm(desktop.home, 'install', ...args);
  record(desktop, 'a.mp4');
  return desktop;
}

function record(desktop, name, ...args) {
  desktop.run('node_modules/.bin/krut-tui', 'record', '--duration', 0.3, '-o', name, ...args);
  decodeAll(desktop.path(name));
}

test(
  'the tarball holds only what is needed, and installs with no scripts',
  async () => {
    const copy = copyOfProject();
    // The install from git shows that packing builds, and that an install with scripts works.
    cpSync(join(ROOT, 'dist'), join(copy, 'dist'), { recursive: true });
    writeFileSync(join(copy, 'scripts/build.js'), '');
    const output = await npm(copy, 'pack', '--json');
    const [{ filename, files }] = Object.values(JSON.parse(output.slice(output.search(/^[[{]/m))));
    expect(
      files
        .map(({ path }) => path)
        .filter(
          (path) => !/^(dist\/.*\.(c?js|d\.c?ts|wasm|json|1)|docs\/[\w-]+\.md|examples\/.*\.js)$/.test(path),
        )
        .sort(),
    ).toEqual([
      'CHANGELOG.md',
      'LICENSE',
      'README.md',
      'dist/THIRD-PARTY-LICENCES.txt',
      'dist/data/caption-font-license.txt',
      'package.json',
    ]);
    const desktop = await installAndRecord(join(copy, filename), '--ignore-scripts');
    for (const library of ['builtin', 'turbojpeg', 'sharp'])
      record(desktop, `${library}.avi`, '--codec', 'mjpeg', '--jpeg-library', library);
    const script = `import { exportRecording, Recorder } from 'krut-tui';
    import 'krut-tui/formats';
    const recorder = new Recorder({ output: 'library.avi' });
    await recorder.start();
    await recorder.stop();
    await exportRecording('a.mp4', { output: 'library.gif' });`;
    desktop.run(process.execPath, '--input-type=module', '-e', script);
    for (const name of ['library.avi', 'library.gif']) decodeAll(desktop.path(name));
    writeFileSync(desktop.path('alsa.conf'), 'pcm.default { type null hint.show on }');
    desktop.env.ALSA_CONFIG_PATH = desktop.path('alsa.conf');
    expect(desktop.run('node_modules/.bin/krut-tui', 'devices', '--audio-backend', 'webaudio')).toMatch(
      /default.*--audio mic/,
    );

    const manual = await desktop.start('man', ['--warnings', '-l', 'node_modules/krut-tui/dist/krut-tui.1'])
      .exited;
    expect([manual.stderr, manual.stdout]).toEqual([
      '',
      expect.stringMatching(/--follow-mouse[^]*COMMANDS[^]*--virtual/),
    ]);
    const program = `import { Recorder } from 'krut-tui';
    import { MemorySink } from 'krut-tui/formats';
    new Recorder({ fps: 10, codec: 'tscc' }).on('file', (file) => file.sizeBytes + new MemorySink().size);
    // @ts-expect-error There is no such option.
    new Recorder({ fsp: 10 });`;
    writeFileSync(desktop.path('typed.ts'), program);
    const types = ['--types', 'node', '--typeRoots', join(ROOT, 'node_modules/@types')];
    desktop.run(
      join(ROOT, 'node_modules/.bin/tsc'),
      '--noEmit',
      '--strict',
      '--module',
      'nodenext',
      ...types,
      'typed.ts',
    );

    expect(existsSync(desktop.path('node_modules/@playwright'))).toBe(false);
    await npm(desktop.home, 'install', `@playwright/test@${devDependencies['@playwright/test']}`);
    const spec = `import { test as base } from '@playwright/test';
    import { filmed } from 'krut-tui/playwright';
    const test = filmed(base.extend<{ user: string }>({ user: 'a' }), { keep: 'always' });
    test('loads', ({ user }) => void user.length);
    // @ts-expect-error There is no such value.
    void (() => filmed(base, { keep: 'never' }));`;
    const specs = ['imported.spec.mts', 'required.spec.cts'];
    for (const name of specs) writeFileSync(desktop.path(name), spec);
    desktop.run(
      join(ROOT, 'node_modules/.bin/tsc'),
      '--noEmit',
      '--strict',
      '--module',
      'node16',
      ...types,
      ...specs,
    );
    expect(desktop.run('node_modules/.bin/playwright', 'test')).toContain('2 passed');
  },
  SLOW,
);

test(
  'a git URL installs, and records',
  async () => {
    const copy = copyOfProject();
    const git = (...args) =>
      run('git', ['-c', 'user.name=test', '-c', 'user.email=test@localhost', ...args], { cwd: copy });
    git('init');
    git('add', '.');
    git('commit', '-m', 'Copy');
    await installAndRecord(`git+file://${copy}`);
  },
  SLOW,
);
