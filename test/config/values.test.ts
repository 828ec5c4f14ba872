import fc from 'fast-check';
import { expect, test } from 'vitest';
import { OPTION_KEYS, optionOf } from '../../src/config/options.js';
import { DEFAULT_SETTINGS, mergeSettings, parseOption } from '../../src/config/settings.js';
import { byteSize, duration, rectangle } from '../../src/config/values.js';
import { formatBytes, formatClock, printable } from '../../src/messages/text.js';

test.each([
  ['duration', '90', 90_000],
  ['duration', '90S', 90_000],
  ['duration', '1m30s', 90_000],
  ['duration', ' 1 min 30 sec ', 90_000],
  ['duration', '1:30', 90_000],
  ['duration', '1:02:03.5', 3_723_500],
  ['duration', '1.5h', 5_400_000],
  ['duration', '250ms', 250],
  ['maxLag', '20', 20],
  ['maxLag', '0.1s', 100],
  ['maxFileSize', '500mb', 500e6],
  ['maxFileSize', '1.5 GiB', 1.5 * 2 ** 30],
  ['maxFileSize', '2MiB', 2 ** 21],
  ['maxFileSize', '4G', 4e9],
  ['area', '1280X720', { x: 0, y: 0, width: 1280, height: 720 }],
  ['area', '3x5+7+9', { x: 7, y: 9, width: 3, height: 5 }],
  ['fps', '29.97', 29.97],
  ['fps', '30000/1001', 30000 / 1001],
  ['sampleRate', '44.1kHz', 44100],
  ['cursor', 'Yellow', 'yellow'],
  ['audio', 'BOTH', 'both'],
  ['audio', 'USB_Mic', 'USB_Mic'],
  ['audioSync', 'No', false],
])('%s reads %j', (key, text, value) => {
  expect(parseOption(key, text)).toEqual({ [key]: value });
});

test.each([
  ['fps', '0', 'from 0.001 to 240'],
  ['fps', '10000', 'from 0.001 to 240'],
  ['fps', '1/0', 'from 0.001 to 240'],
  ['fps', '3constructor', 'from 0.001 to 240'],
  ['quality', '80.5', 'whole number from 1 to 100'],
  ['duration', '-5', '1m30s'],
  ['duration', '1m30', '1m30s'],
  ['duration', '1:75', '1m30s'],
  ['duration', '3 weeks', '1m30s'],
  ['maxFileSize', '500', 'from 50kB to 200GB'],
  ['maxFileSize', '1,5,0GB', '1.5GiB'],
  ['area', '100000x100000', 'from 1 to 32767'],
  ['area', '0x10', 'from 1 to 32767'],
  ['channels', '6', '1 or 2'],
])('%s refuses %j and says what is allowed', (key, text, allowed) => {
  expect(() => parseOption(key, text)).toThrow(allowed);
});

test('what a type writes, it reads back', () => {
  const side = fc.integer({ min: 1, max: 32767 });
  const place = fc.integer({ min: -32767, max: 32767 });
  const cases = [
    [duration(0, 1e9), fc.nat(1e9)],
    [byteSize(1, 1e12), fc.integer({ min: 1, max: 1e12 })],
    [rectangle, fc.record({ x: place, y: place, width: side, height: side })],
  ];
  for (const [type, values] of cases) {
    fc.assert(fc.property(values, (value) => void expect(type.parse(type.format(value))).toEqual(value)));
  }
});

test('any text is either refused or read as a value that round-trips', () => {
  const text = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.stringMatching(/^[0-9.,:x+ ]{1,9}(ms|s|m|h|mb|gib|%|p)?$/),
  );
  let numbersRead = 0;
  fc.assert(
    fc.property(text, (typed) => {
      for (const { type } of OPTION_KEYS.map(optionOf)) {
        const value = type.parse(typed);
        if (value !== undefined) expect(type.parse(type.format(value))).toEqual(value);
        numbersRead += Number(typeof value === 'number');
      }
    }),
    { numRuns: 1000 },
  );
  expect(numbersRead).toBeGreaterThan(100);
});

test('an area replaces an earlier monitor, but both at once are refused', () => {
  const area = { x: 0, y: 0, width: 1, height: 1 };
  expect(mergeSettings({ ...DEFAULT_SETTINGS, monitor: '2' }, { area })).toMatchObject({
    monitor: undefined,
    area,
  });
  expect(() => mergeSettings(DEFAULT_SETTINGS, { monitor: '2', area })).toThrow('only one of');
});

test('printable text has no control characters, and JSON stays JSON', () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.nat(0x2100).map((code) => String.fromCharCode(code)) }), (text) => {
      expect(printable(text)).not.toMatch(/\p{Cc}/u);
      expect(JSON.parse(printable(JSON.stringify(text)))).toBe(text);
    }),
  );
});

test('sizes and times are shown briefly', () => {
  expect([0, 999, 999_999, 1_254_000_000].map(formatBytes)).toEqual(['0 B', '999 B', '1 MB', '1.25 GB']);
  expect([0, 65_900, 3_665_000].map(formatClock)).toEqual(['00:00', '01:05', '1:01:05']);
});
