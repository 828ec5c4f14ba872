import { expect, test } from 'vitest';
import { DEFAULT_SETTINGS } from '../../src/config/settings.js';
import { withScreen } from '../../src/devices/screen/access.js';
import { ScreenAccessCache } from '../../src/pipeline/session/capture/screen-access-cache.js';

const settings = { ...DEFAULT_SETTINGS, source: 'demo' };
const ignored = (flag) =>
  `--share is ignored, since the demo source has no dialog. Use ${flag}, or on Wayland --source wayland.`;

test('a one-off job says that --share is ignored by a source with no dialog', async () => {
  const warnings = [];
  for (const share of ['last', 'monitor', 'window'])
    await withScreen({ ...settings, share }, { onWarning: (text) => warnings.push(text) }, () => {});
  expect(warnings).toEqual([ignored('--monitor'), ignored('--area')]);
});

test('a recorder says so once', async () => {
  const warnings = [];
  const screens = new ScreenAccessCache({ warning: (text) => warnings.push(text), activeCapture() {} });
  screens.choose('monitor');
  for (let i = 0; i < 2; i++) await screens.open(settings, new AbortController().signal);
  screens.close();
  expect(warnings).toEqual([ignored('--monitor')]);
});
