import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkEdit } from '../../dist/pipeline/edit/check-edit.js';
import { EDIT_KEYS, textsOf } from '../../dist/pipeline/edit/description.js';
import { parseEditFile, withEdit } from '../../dist/pipeline/edit/edit-file.js';
import {
  itemsIn,
  withItemMoved,
  withoutItem,
  withSpeed,
  withValue,
} from '../../dist/pipeline/edit/edit-items.js';
import { readSavedEdit, saveEdit } from '../../dist/pipeline/edit/saved-edit.js';
import { FrameTimes } from '../../dist/pipeline/files/frame-times.js';
import { planRename, renameFiles } from '../../dist/pipeline/tools/recordings/rename.js';
import { Desktop } from '../support/desktop.js';

const BOX = { x: 1, y: 2, width: 30, height: 40 };
const [MASKED, MUTED] = [{ mask: [{ box: BOX }] }, { mute: [{ from: 500 }] }];

function folderWith(...names) {
  const desktop = new Desktop();
  for (const name of names) writeFileSync(desktop.path(name), '');
  const edits = () =>
    readdirSync(desktop.path(''))
      .filter((name) => name.endsWith('.json'))
      .sort();
  return { path: (name) => desktop.path(name), edits };
}

test('any run of changes gives an edit that is valid, and that its file gives back', () => {
  const stretch = fc
    .tuple(fc.integer({ min: 100, max: 8000 }), fc.integer({ min: 1, max: 1900 }))
    .map(([from, ms]) => ({ from, to: from + ms }));
  const step = fc.tuple(
    fc.constantFrom('cut', 'mute', 'mask', 'zoom', 'redact', 'crop', 'speed', 'all', 'drop', 'move'),
    stretch,
    fc.nat(9),
  );
  const texts = (edit) => EDIT_KEYS.map((key) => textsOf(edit, key));
  fc.assert(
    fc.property(fc.array(step, { maxLength: 12 }), (steps) => {
      let [edit, text] = [{}, '// Mine.\n{ "version": 1 }'];
      for (const [kind, when, n] of steps) {
        const item = itemsIn(edit)[n];
        if (kind === 'speed' || kind === 'all')
          edit = withSpeed(edit, kind === 'all' ? {} : when, 1 + (n % 3));
        else if (kind === 'drop') edit = item ? withoutItem(edit, item) : edit;
        else if (kind === 'move')
          edit = item?.to ? withItemMoved(edit, item, when.from - 4000, 10_000) : edit;
        else
          edit = withValue(edit, kind, {
            ...when,
            at: when.from,
            box: /cut|mute/.test(kind) ? undefined : BOX,
          });
        checkEdit(edit, new FrameTimes(30, 10_000), { width: 64, height: 48 });
        text = withEdit(text, 'a.edit.json', edit);
        expect(texts(parseEditFile(text, 'a'))).toEqual(texts(edit));
      }
      expect(text).toContain('// Mine.');
    }),
  );
});

test('recordings that differ only in extension keep their own edits, through a rename too', () => {
  const { path, edits } = folderWith('a.avi', 'a.mp4');
  saveEdit(path('a.mp4'), MASKED);
  expect(readSavedEdit(path('a.avi'))).toEqual({});
  saveEdit(path('a.avi'), MUTED);
  expect(edits()).toEqual(['a.avi.edit.json', 'a.edit.json']);
  const files = (name) => ({ path: path(name), parts: [path(name)], paths: [path(name)] });
  renameFiles(planRename(files('a.avi'), 'b'));
  renameFiles(planRename(files('a.mp4'), 'b'));
  expect(edits()).toEqual(['b.edit.json', 'b.mp4.edit.json']);
  expect([readSavedEdit(path('b.mp4')), readSavedEdit(path('b.avi'))]).toEqual([MASKED, MUTED]);
  writeFileSync(path('c.edit.json'), '{ "mute": true }');
  expect(() => planRename(files('b.avi'), 'c')).toThrow('"c.edit.json": that name is taken');
});

test('an edit file that is broken, or may be for either of two recordings, is named and kept', () => {
  const { path } = folderWith('a.avi', 'b.avi', 'b.mp4');
  const broken = '{ "mask": ["30x40+1+2"] "cut": "1-2" }';
  writeFileSync(path('a.edit.json'), broken);
  expect(() => readSavedEdit(path('a.avi'))).toThrow(/a.edit.json" is broken at line 1/);
  expect(() => saveEdit(path('a.avi'), MUTED)).toThrow('is broken');
  expect(readFileSync(path('a.edit.json'), 'utf8')).toBe(broken);
  writeFileSync(path('b.edit.json'), '{ "mask": "30x40+1+2" }');
  expect(() => readSavedEdit(path('b.mp4'))).toThrow('may be for "b.mp4" or for "b.avi"');
});
