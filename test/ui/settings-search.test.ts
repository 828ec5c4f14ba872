import { expect, test } from 'vitest';
import { OPTION_KEYS, optionName } from '../../src/config/options.js';
import { TUI_DEFAULTS } from '../../src/config/settings.js';
import { searchOptions, SETTINGS_SECTIONS } from '../../src/ui/state/form-sections.js';

const search = (query, changes) => searchOptions(OPTION_KEYS, query, { ...TUI_DEFAULTS, ...changes });

test('the settings screen lists every option once, the common dozen first', () => {
  expect(SETTINGS_SECTIONS.flatMap(({ keys }) => keys).sort()).toEqual(OPTION_KEYS.toSorted());
  expect(SETTINGS_SECTIONS[0].keys).toHaveLength(12);
});

test('a search finds an option first by its name, and also by its help, its choices or its being changed', () => {
  expect(OPTION_KEYS.map((key) => search(optionName(key))[0])).toEqual(OPTION_KEYS);
  expect(search('Steady NOISE')).toEqual(['denoise']);
  expect(search('tscc')).toContain('codec');
  expect(search('*', { fps: 10, wav: true })).toEqual(['fps', 'wav']);
  expect(search('*wav', { fps: 10, wav: true })).toEqual(['wav']);
  expect([search('(['), search('zebra')]).toEqual([[], []]);
});
