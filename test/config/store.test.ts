import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseOption } from '../../src/config/settings.js';
import { parseSettings } from '../../src/config/store/settings-file.js';
import { SettingsStore } from '../../src/config/store/store.js';
import { TuiState } from '../../src/config/store/tui-state.js';
import { scratch } from '../support/processes.js';

const TEXT =
  '{\n\t"version": 1,\n\t"fps": "29.97",\n\t"quality": 55,\n\t"output-dir": "~/Vidéos 🎬",\n\t"Show_Clicks": true\n}\n';
const SETTINGS = { fps: 29.97, quality: 55, outputDir: '~/Vidéos 🎬', showClicks: true };

function storeWith(content) {
  const store = new SettingsStore(join(scratch(), 'config.json'));
  writeFileSync(store.path, content);
  return store;
}

test.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a BOM', Buffer.from(`\ufeff${TEXT}`)],
  ['CRLF', Buffer.from(TEXT.replaceAll('\n', '\r\n'))],
  ['UTF-16LE', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['UTF-16BE', Buffer.from(`\ufeff${TEXT}`, 'utf16le').swap16()],
])('a file in %s reads the same, and survives a change', async (_, bytes) => {
  const store = storeWith(bytes);
  expect(await store.read()).toEqual(SETTINGS);
  await store.save({ cursor: 'none', showClicks: undefined });
  expect(await store.read()).toEqual({ ...SETTINGS, cursor: 'none', showClicks: undefined });
});

test.each([
  ['{\n  "fps": 30\n  "quality": 5\n}', 'line 3, column 3: comma expected'],
  ['{\r\n  "fps": "fast"\r\n}', 'line 2, column 10: fps cannot be "fast". Use a number from 0.001 to 240'],
  ['{"fps": 30,\n"FPS": 60}', 'line 2, column 8: FPS is set twice'],
  ['{"fps": [30]}', 'line 1, column 9'],
  ['// note\n{"fps": 12,5}', 'line 2, column 12: a number with a comma needs quotes, like "12,5"'],
  ['{"sample-rate": 48,000}', 'needs quotes, like "48,000"'],
  ['{"max-file-size": "1,000MB"}', 'could mean 1000MB or 1MB'],
  ['{\n/* never closed\n"fps": 30}', 'line 2, column 1: unexpected end of comment'],
  ['{"cursor": yellow}', 'column 12: "yellow" is not JSON'],
  ['[]', 'one JSON object'],
  ['{"version": 2}', 'a newer krut-tui'],
  [
    Buffer.from('{\n"output-dir": "Vidéos"}', 'latin1'),
    'line 2, column 19: it is saved in an unknown encoding. Save it as UTF-8.',
  ],
  [Buffer.from('{}', 'utf16le'), 'Save it as UTF-8.'],
  ['{\n# note\n}', 'line 2, column 1: a comment starts with //, and not with #'],
  ['{"fps": 5,\n"masks": "9x9"}', 'line 2, column 1: there is no setting "masks". The nearest is "mask".'],
  ['{"audoi": "none"}', 'The nearest is "audio".'],
  ['{"window": "Notes"}', 'can only be given as --window'],
])('the broken file %j is named with the place, and never written', async (content, fault) => {
  const store = storeWith(content);
  await expect(store.read()).rejects.toThrow(store.path);
  await expect(store.read()).rejects.toThrow(fault);
  await expect(store.save({ fps: 10 })).rejects.toThrow(fault);
  expect(readFileSync(await store.setAside())).toEqual(Buffer.from(content));
  expect(await store.read()).toEqual({});
});

test('a save keeps annotations, replaces rivals, and passes over what concerns one run', async () => {
  const store = storeWith('{"monitor": "2", "$schema": {"a": [1]}}');
  await store.save({ area: { x: 1, y: 2, width: 3, height: 4 }, mute: true, output: 'a.avi' });
  expect(JSON.parse(readFileSync(store.path, 'utf8'))).toEqual({
    version: 1,
    area: '3x4+1+2',
    $schema: { a: [1] },
  });
});

test('a damaged file is read, or refused with its place: nothing else', () => {
  const wasRead = new Set();
  fc.assert(
    fc.property(
      fc.nat(TEXT.length),
      fc.nat(5),
      fc.string({ unit: fc.constantFrom(...'{}[]",:\\1a \0#/*') }),
      (at, cut, inserted) => {
        let outcome;
        try {
          parseSettings(TEXT.slice(0, at) + inserted + TEXT.slice(at + cut), 'f');
          outcome = 'read';
        } catch (error) {
          outcome = error.message;
        }
        expect(outcome).toMatch(/^read$|is broken at line \d+, column \d+/);
        wasRead.add(outcome.startsWith('read'));
      },
    ),
    { numRuns: 2000 },
  );
  expect(wasRead.size).toBe(2);
});

test.each([
  ['startAt', '14:30', 52_200],
  ['startAt', '2:30:05 PM', 52_205],
  ['startAt', '12am', 0],
  ['scale', '50%', 0.5],
  ['scale', '1280X720', { width: 1280, height: 720 }],
  ['hotkeyRecord', 'Alt + Control + R', 'ctrl+alt+r'],
  ['hotkeyRecord', 'F9', 'f9'],
  ['monitor', 'ALL', 'all'],
])('%s reads %j', (key, text, value) => {
  expect(parseOption(key, text)).toEqual({ [key]: value });
});

test.each([
  ['startAt', '24:00'],
  ['startAt', '14'],
  ['startAt', '13pm'],
  ['scale', '2'],
  ['hotkeyRecord', 'r'],
  ['hotkeyRecord', 'shift+r'],
  ['hotkeyRecord', 'ctrl+hyper+r'],
])('%s refuses %j', (key, text) => {
  expect(() => parseOption(key, text)).toThrow('cannot be');
});

test('what the TUI remembers lies over the stored settings, until they are changed', async () => {
  const state = new TuiState(scratch());
  const area = { x: 1, y: 2, width: 3, height: 4 };
  await state.remember({ fps: 10, area, duration: 1000, zoom: 2 }, { fps: 25, monitor: '2' });
  expect(await state.read({ fps: 25, monitor: '2' })).toStrictEqual({
    fps: 10,
    area,
    monitor: undefined,
    duration: 1000,
  });
  expect(await state.read({ fps: 60, monitor: '1' })).toStrictEqual({ duration: 1000 });
  await state.forget({ monitor: '2', duration: undefined });
  expect(await state.read({ fps: 25, monitor: '2' })).toStrictEqual({ fps: 10 });
});
