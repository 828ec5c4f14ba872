import {
  chmodSync,
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { withEntry } from '../../src/config/store/jsonc-edit.js';
import { parseSettings } from '../../src/config/store/settings-file.js';
import { SettingsStore } from '../../src/config/store/store.js';
import { scratch } from '../support/processes.js';

const COMMENTED = `// my "laptop"
{
  "version": 1,
  // smooth enough
  "FPS": "12,5", // for now
  "output-dir": "//nas/#1 /* clips */",
  /* "quality": 5, */
  "monitor": 2 // the left one
}
`;

function storeIn(folder, content) {
  const store = new SettingsStore(join(folder, 'config.json'));
  if (content !== undefined) writeFileSync(store.path, content);
  return store;
}

test.each(['\n', '\r\n'])(
  'comments are skipped, and a save keeps them and the line ending %j',
  async (end) => {
    const store = storeIn(scratch(), COMMENTED.replaceAll('\n', end));
    expect(await store.read()).toEqual({ fps: 12.5, outputDir: '//nas/#1 /* clips */', monitor: '2' });
    await store.save({ fps: 60, outputDir: undefined, area: { x: 1, y: 2, width: 3, height: 4 } });
    expect(readFileSync(store.path, 'utf8').split(end)).toEqual([
      '// my "laptop"',
      '{',
      '  "version": 1,',
      '  // smooth enough',
      '  "FPS": "60", // for now',
      '  /* "quality": 5, */',
      '   // the left one',
      '  "area": "3x4+1+2"',
      '}',
      '',
    ]);
  },
);

test.each([
  [undefined, ''],
  ['// nothing yet', '// nothing yet\n'],
])('a first save after %j writes plain JSON', async (content, kept) => {
  const store = storeIn(scratch(), content);
  await store.save({ fps: 60 });
  expect(readFileSync(store.path, 'utf8')).toBe(`${kept}{\n\t"version": 1,\n\t"fps": "60"\n}\n`);
});

test('no series of changes loses a comment or another setting, wherever the comments stand', () => {
  const key = fc.constantFrom('fps', 'quality', 'max-fps');
  const value = fc.integer({ min: 1, max: 100 });
  const gap = fc.constantFrom('', ' ', '\n\t', '\r\n', '/* <@> ", */', '// <@> },\n', ' // <@> "\n');
  fc.assert(
    fc.property(
      fc.dictionary(key, value),
      fc.infiniteStream(gap),
      fc.array(fc.tuple(key, fc.option(value, { nil: undefined, freq: 2 })), { minLength: 1 }),
      (initial, gaps, changes) => {
        const tokens = ` ${JSON.stringify(initial)} `.split(/(?=[{}:,])|(?<=[{}:,])/);
        const before = tokens.map((token, i) => gaps.next().value.replace('@', i) + token).join('');
        const after = changes.reduce((text, [name, number]) => withEntry(text, name, number), before);
        const comments = (text) => text.match(/(\/\*|\/\/|#) <\d+> \S+/g);
        expect(comments(after)).toEqual(comments(before));
        const { 'max-fps': maxFps, ...others } = { ...initial, ...Object.fromEntries(changes) };
        expect(parseSettings(after, 'f')).toEqual({ maxFps, ...others });
        // Other programs can still read what was plain JSON.
        if (!comments(before)) expect(JSON.parse(after)).toEqual({ 'max-fps': maxFps, ...others });
      },
    ),
    { numRuns: 300 },
  );
});

/** As a dotfile manager leaves it: a relative link, in a folder that is itself reached by a link. */
function linkedStore() {
  const home = scratch();
  mkdirSync(join(home, 'dotfiles/krut'), { recursive: true });
  symlinkSync('dotfiles/krut', join(home, 'config'));
  symlinkSync('../real.jsonc', join(home, 'dotfiles/krut/config.json'));
  return { store: storeIn(join(home, 'config')), target: join(home, 'dotfiles/real.jsonc') };
}

test('saves and a reset go through a link, even before its target exists, and keep the mode', async () => {
  const { store, target } = linkedStore();
  const inTarget = () => JSON.parse(readFileSync(target, 'utf8'));
  await store.save({ fps: 10 });
  chmodSync(target, 0o600);
  await store.save({ quality: 5 });
  const saved = { version: 1, fps: '10', quality: '5' };
  expect([inTarget(), statSync(target).mode & 0o777]).toEqual([saved, 0o600]);
  const backup = await store.setAside();
  expect([JSON.parse(readFileSync(backup, 'utf8')), inTarget()]).toEqual([saved, { version: 1 }]);
  expect(readlinkSync(store.path)).toBe('../real.jsonc');
});

test('a save replaces the file in one step', async () => {
  const folder = scratch();
  const store = storeIn(folder, COMMENTED);
  linkSync(store.path, join(folder, 'old'));
  await store.save({ fps: 60 });
  expect([(await store.read()).fps, readFileSync(join(folder, 'old'), 'utf8')]).toEqual([60, COMMENTED]);
  expect(readdirSync(folder)).toEqual(['config.json', 'old']);
});
