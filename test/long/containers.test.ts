import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import { packets } from '../support/media.js';

test('a still screen has a real frame each second, or in every slot with --repeats full', async () => {
  const desktop = await new Desktop().withScreen();
  const slots = async (...args) =>
    packets((await desktop.record('--codec', 'mjpeg', '--duration', 2.5, ...args)).path).map(
      ({ slot }) => slot,
    );
  expect(await slots()).toEqual([0, 30, 60, 74]);
  expect(await slots('--repeats', 'full')).toHaveLength(75);
});

test('--avi-version 1 rolls over before 1 GiB', async () => {
  const desktop = await new Desktop().withScreen('2560x1440x24');
  const { files } = await desktop.record(
    '--avi-version',
    1,
    '--codec',
    'raw',
    '--repeats',
    'full',
    '--duration',
    3.4,
    '--audio',
    'none',
  );
  expect(files.map(({ sizeBytes }) => sizeBytes < 2 ** 30)).toEqual([true, true]);
  expect(files[0].sizeBytes).toBeGreaterThan(2 ** 30 - 12e6);
  expect(desktop.run('mediainfo', '--Inform=General;%Format%/%Format_Profile%', files[0].path)).toBe(
    'AVI/\n',
  );
});
