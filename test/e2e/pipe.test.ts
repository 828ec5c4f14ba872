import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import { decodeAll, probe } from '../support/media.js';
import { movieOf } from '../support/mp4.js';
import { until } from '../support/processes.js';

test('-o - streams while it records, and ends with a message when its reader goes', async () => {
  const desktop = new Desktop();
  const recorder = desktop.krut(
    'record',
    '--source',
    'demo',
    '--area',
    '320x180',
    '--audio',
    'demo',
    '-o',
    '-',
  );
  const pieces = [];
  recorder.child.stdout.on('data', (piece) => pieces.push(piece));
  const sent = () => Buffer.concat(pieces);
  await until('half a second', () => sent().includes('mdat') && movieOf(sent()).tracks[0].durationMs >= 500);
  recorder.child.stdout.destroy();
  const { code, stderr } = await recorder.exited;
  expect([code, stderr]).toEqual([
    0,
    expect.stringMatching(/has closed it, so the recording ended[^]*Streamed/),
  ]);
  const bytes = sent();
  writeFileSync(desktop.path('a.mp4'), bytes.subarray(0, bytes.lastIndexOf('moof') - 4));
  decodeAll(desktop.path('a.mp4'));
  expect(probe(desktop.path('a.mp4')).streams.map(({ codec_name }) => codec_name)).toEqual(['h264', 'aac']);
});
