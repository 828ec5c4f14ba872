import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseOption } from '../../src/config/settings.js';
import { byteSize, decimal, duration, integer, rectangles, scale, size } from '../../src/config/values.js';
import { readOptions } from '../../src/library/options.js';
import { formatRect, outputSize } from '../../src/screen-data/geometry.js';

test.each([
  ['fps', '12,5', 12.5],
  ['fps', ',5', 0.5],
  ['fps', '23,976', 23.976],
  ['fps', '0,125', 0.125],
  ['fps', '30 000/1 001', 30000 / 1001],
  ['fps', '1,5/2', undefined],
  ['duration', '1,5s', 1500],
  ['duration', '1m 2,25s', 62_250],
  ['duration', '00:01:30,500', 90_500],
  ['duration', '1 500 ms', 1500],
  ['duration', '1.500', 1500],
  ['duration', '1h,30m', undefined],
  ['duration', '1,', undefined],
  ['maxLag', '0,05s', 50],
  ['moveLimit', '12,5 %', 0.125],
  ['scale', '0,5', 0.5],
  ['scale', '1280,720', undefined],
  ['scale', '16:9', undefined],
  ['scale', '0p', undefined],
  ['scale', '-1:-1', undefined],
  ['micGain', '-4,5 dB', -4.5],
  ['micGain', '+6', 6],
  ['micGain', '-0', 0],
  ['micGain', '--6', undefined],
  ['micGain', '31', undefined],
  ['zoom', '150%', 1.5],
  ['quality', '80,5', undefined],
  ['sampleRate', '48,000', 48_000],
  ['sampleRate', '48\u202f000 Hz', 48_000],
  ['sampleRate', '44,1k', 44_100],
  ['maxFileSize', '1,5GB', 1.5e9],
  ['maxFileSize', '1.000MB', 1e6],
  ['maxFileSize', '1,000,000', 1e6],
  ['maxFileSize', '1.000,5 MB', 1000.5e6],
  ['maxFileSize', '1,00,000', undefined],
  ['area', '10,20 640x480\n', { x: 10, y: 20, width: 640, height: 480, isLogical: true }],
  ['area', '-1920, -5 640X480', { x: -1920, y: -5, width: 640, height: 480, isLogical: true }],
  ['area', '1,920x1,080', undefined],
  ['area', '10,20 0x0', undefined],
  ['mask', '1,920x1080+0+0', undefined],
  ['mask', '9x9+0+1,000', undefined],
])('%s takes %j as %j, from a flag and in the library', (key, text, value) => {
  for (const read of [() => parseOption(key, text), () => readOptions({ [key]: text }, [key])]) {
    if (value === undefined) expect(read).toThrow('cannot be');
    else expect(read()).toEqual({ [key]: value });
  }
});

test.each([
  ['maxFileSize', '1,000MB', '1000MB or 1MB'],
  ['maxFileSize', '1,000GB', '1000GB or 1GB'],
  ['duration', '1,500s', '1500s or 1.5s'],
  ['duration', '1,500ms', '1500ms or 1.5ms'],
  ['fps', '10,000', '10000 or 10'],
  ['scale', '1,000', '1000 or 1'],
])('%s refuses %j, and gives both readings', (key, text, both) => {
  expect(() => parseOption(key, text)).toThrow(`Its comma could mean ${both}, so write it without one.`);
});

test('a number in any locale is read rightly, or refused as ambiguous', () => {
  const types = [
    [decimal(0, 1e9), ''],
    [duration(0, 1e12), ' s'],
    [byteSize(0, 1e15), 'MB'],
    [integer(0, 1e12, { k: 1000 }), 'k'],
  ];
  const locales = fc.constantFrom('en-US', 'de-DE', 'de-CH', 'fr-FR', 'sv-SE', 'pt-BR');
  const thousandths = fc.oneof(
    fc.nat(99_999),
    fc.nat(99_999).map((whole) => whole * 1000),
    fc.integer({ min: 1e6, max: 2e9 }),
  );
  const outcomes = new Set();
  fc.assert(
    fc.property(locales, thousandths, (locale, count) => {
      const text = (count / 1000).toLocaleString(locale);
      // A single point is a decimal point, whoever types it.
      const meant = /^\d+\.\d+$/.test(text) ? text : String(count / 1000);
      const isAmbiguous = /^[1-9]\d{0,2},\d{3}$/.test(text);
      outcomes.add(isAmbiguous);
      for (const [type, unit] of types) {
        const [read, right] = [text, meant].map((digits) => type.parse(digits + unit));
        expect(right).toBeDefined();
        if (isAmbiguous && read === undefined) expect(type.explain(text + unit)).toContain('could mean');
        else expect(read).toBe(right);
      }
    }),
    { numRuns: 500 },
  );
  expect(outcomes.size).toBe(2);
});

const side = fc.integer({ min: 1, max: 32767 });

test("masks in either form, parted by commas or lines, keep each one's place", () => {
  const place = fc.integer({ min: -32767, max: 32767 });
  const rect = fc.record({ x: place, y: place, width: side, height: side });
  const forms = fc.constantFrom(formatRect, ({ x, y, width, height }) => `${x},${y} ${width}x${height}`);
  fc.assert(
    fc.property(
      fc.array(fc.tuple(rect, forms), { minLength: 1 }),
      fc.constantFrom(',', ', ', ' ,\n', '\n,', '\n', '\r\n'),
      (items, separator) => {
        const text = items.map(([each, form]) => form(each)).join(separator);
        const wanted = items.map(([each, form]) =>
          form === formatRect ? each : { ...each, isLogical: true },
        );
        expect(rectangles.parse(text)).toEqual(wanted);
      },
    ),
  );
});

test.each([
  ['720p', '1920x1080', '1280x720'],
  ['720P', '3440x1440', '1720x720'],
  ['hd720', '1920x1200', '1152x720'],
  ['1080p', '1280x720', '1280x720'],
  ['4K', '7680x4320', '3840x2160'],
  ['-2:480', '1600x1200', '640x480'],
  ['1280:-1', '2560x1600', '1280x800'],
])('the scale %s makes %s into %s, also once stored', (text, from, to) => {
  const stored = scale.parse(scale.format(scale.parse(text)));
  expect(outputSize(size.parse(from), stored)).toEqual(size.parse(to));
});

test('a named size is 16:9', () => {
  expect(['480p', 'FHD', '0,0 320x180'].map(size.parse)).toEqual([
    { width: 854, height: 480 },
    { width: 1920, height: 1080 },
    undefined,
  ]);
});
