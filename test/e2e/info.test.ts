import { readFileSync, truncateSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BIN, Desktop } from '../support/desktop.js';

const infoOf = async (desktop, path) =>
  JSON.parse((await desktop.krut('info', path, '--json').exited).stdout);

test('info tells real from repeated frames, and whether a repair is needed', async () => {
  const desktop = await (await new Desktop().withScreen()).withSound();
  const { path } = await desktop.record('--duration', 2.5, '--codec', 'mjpeg', '--audio', 'mic');
  expect(await infoOf(desktop, path)).toEqual({
    ...{
      path,
      container: 'avi',
      index: 'idx1',
      sizeBytes: readFileSync(path).length,
      durationSeconds: 2.5,
      needsRepair: false,
      marks: [],
    },
    tracks: [
      {
        type: 'video',
        name: null,
        durationSeconds: 2.5,
        codec: 'mjpeg',
        width: 640,
        height: 480,
        depth: 24,
        fps: 30,
        frames: { total: 75, real: 4, repeated: 71, keyframes: 4 },
      },
      {
        type: 'audio',
        name: null,
        durationSeconds: 2.5,
        codec: 'pcm',
        sampleRate: 48000,
        channels: 2,
        sampleBits: 16,
      },
    ],
  });
  expect(await desktop.krut('frame', path, '--at', '1:30').exited).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('up to 2.5s'),
  });
  truncateSync(path, 300_000);
  expect((await desktop.krut('info', path).exited).stdout).toMatch(
    /mjpeg, 640x480, 24 bits, 30 fps[^]*krut-tui repair/,
  );
  expect(await desktop.krut('info', BIN).exited).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('not an AVI, QuickTime, MP4 or WAV file'),
  });
});
