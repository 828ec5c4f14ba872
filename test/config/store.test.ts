import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseOption } from '../../src/config/settings.js';
import { parseSettingsFile } from '../../src/config/store/settings-file.js';
import { SettingsStore } from '../../src/config/store/store.js';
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
  ['UTF-16LE without a BOM', Buffer.from(TEXT, 'utf16le')],
  ['UTF-16BE', Buffer.from(`\ufeff${TEXT}`, 'utf16le').swap16()],
])('a file in %s reads the same, and survives a change', async (_, bytes) => {
  const store = storeWith(bytes);
  expect(store.read().settings).toEqual(SETTINGS);
  await store.save({ cursor: 'none', showClicks: undefined });
  expect(store.read().settings).toEqual({ ...SETTINGS, cursor: 'none', showClicks: undefined });
});

test.each([
  ['{\n  "fps": 30\n  "quality": 5\n}', 'line 3, column 3: comma expected'],
  ['{\r\n  "fps": "fast"\r\n}', 'line 2, column 10: fps cannot be "fast". Use a number from 0.1 to 240'],
  ['{"fps": 30,\n"FPS": 60}', 'line 2, column 8: FPS is set twice'],
  ['{"fps": [30]}', 'line 1, column 9'],
  ['# note\n{"fps": 12,5}', 'line 2, column 12: a number with a comma needs quotes, like "12,5"'],
  ['{"sample-rate": 48,000}', 'needs quotes, like "48,000"'],
  ['{"max-file-size": "1,000MB"}', 'could mean 1000MB or 1MB'],
  ['{\n/* never closed\n"fps": 30}', 'line 2, column 1: unexpected end of comment'],
  ['{"cursor": yellow}', 'column 12: "yellow" is not JSON'],
  ['[]', 'one JSON object'],
  ['{"version": 2}', 'a newer krut-tui'],
  [
    Buffer.from('{\n"output-dir": "Vidéos"}', 'latin1'),
    'line 2, column 19: it is saved neither as UTF-8 nor as UTF-16',
  ],
])('the broken file %j is named with the place, and never written', async (content, fault) => {
  const store = storeWith(content);
  expect(() => store.read()).toThrow(store.path);
  expect(() => store.read()).toThrow(fault);
  await expect(store.save({ fps: 10 })).rejects.toThrow(fault);
  expect(readFileSync(await store.setAside())).toEqual(Buffer.from(content));
  expect(store.read().settings).toEqual({});
});

test('a save keeps unknown entries, replaces rivals, and passes over what concerns one run', async () => {
  const store = storeWith('{"monitor": "2", "from-the-future": {"a": [1]}}');
  expect(store.read().warnings).toEqual([expect.stringContaining('"from-the-future"')]);
  await store.save({ area: { x: 1, y: 2, width: 3, height: 4 }, mute: true, output: 'a.avi' });
  expect(JSON.parse(readFileSync(store.path, 'utf8'))).toEqual({
    version: 1,
    area: '3x4+1+2',
    'from-the-future': { a: [1] },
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
          outcome = Object.keys(
            parseSettingsFile(Buffer.from(TEXT.slice(0, at) + inserted + TEXT.slice(at + cut)), 'f'),
          ).join();
        } catch (error) {
          outcome = error.message;
        }
        expect(outcome).toMatch(/^text,settings,warnings$|is broken at line \d+, column \d+/);
        wasRead.add(outcome.startsWith('text'));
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
