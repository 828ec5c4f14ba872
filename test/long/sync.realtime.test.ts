import { expect, test } from 'vitest';
import { BIN, Desktop, resultOf } from '../support/desktop.js';
import { timingError, toneOffsets } from '../support/measure.js';
import { frames, packets, probe, recordFor } from '../support/media.js';
import { slowSoundServer } from '../support/slow-sound.js';

test('QuickTime has the tone on the flash, and a still screen is not stored again for each frame', async () => {
  const desktop = await (await new Desktop().withScreen()).withSound();
  const still = await desktop.record('-o', 'still.MOV', '--codec', 'mjpeg', '--duration', 3);
  const listed = packets(still.path);
  expect([listed.length, probe(still.path).seconds]).toEqual([90, 3]);
  // The picture is stored for the first frame and the last, and the others point at it.
  expect(new Set(listed.map(({ position }) => position)).size).toBeLessThanOrEqual(2);
  await Promise.all([desktop.scene('clock'), desktop.scene('tone', 'speakers')]);
  const offsets = toneOffsets(
    (await desktop.record('-o', 'a.mov', '--duration', 5, '--audio', 'system')).path,
  );
  expect(offsets.length).toBeGreaterThanOrEqual(4);
  expect(timingError(offsets.map(({ offsetMs }) => offsetMs))).toBeLessThan(20);
});

test.each(['mjpeg', 'tscc'])(
  '%s wakes for each lone change on a quiet screen, and puts it at its true time',
  async (codec) => {
    const desktop = await new Desktop().withScreen();
    const recorder = await desktop.recording('-o', 'a.avi', '--codec', codec, '--audio', 'none');
    const changes = [];
    for (const level of [40, 80, 120, 160, 200]) {
      await recordFor(desktop.path('a.avi'), 0.4);
      const fromMs = Date.now();
      desktop.run('xsetroot', '-solid', `#${level.toString(16).repeat(3)}`);
      changes.push({ level, fromMs, toMs: Date.now() });
    }
    await recordFor(desktop.path('a.avi'), 0.6);
    recorder.kill('SIGINT');
    const { path, startedAt } = await resultOf(recorder);
    const all = frames(path, { width: 16, height: 16 });
    for (const { level, fromMs, toMs } of changes) {
      const shownMs = Date.parse(startedAt) + all.find((frame) => Math.abs(frame.at(8, 8)[1] - level) < 5).ms;
      expect(shownMs).toBeGreaterThan(fromMs - 34);
      expect(shownMs).toBeLessThan(toMs + 67);
    }
  },
);

test('with both sources, desktop sound is on the picture', async () => {
  const desktop = await (await new Desktop().withScreen()).withSound();
  await Promise.all([desktop.scene('clock'), desktop.scene('tone', 'speakers')]);
  const offsets = toneOffsets((await desktop.record('--duration', 4, '--audio', 'both', '--fps', 60)).path);
  expect(offsets.length).toBeGreaterThanOrEqual(3);
  expect(timingError(offsets.map(({ offsetMs }) => offsetMs))).toBeLessThan(20);
});

test("a device's latency is allowed for", async () => {
  const desktop = await (await new Desktop().withScreen()).withSound();
  await Promise.all([desktop.scene('clock'), desktop.scene('tone', 'speakers')]);
  const relay = await slowSoundServer(desktop, 150);
  const recorder = desktop.start(
    process.execPath,
    [BIN, 'record', '--json', '--duration', '5', '--audio', 'system'],
    { env: relay },
  );
  const offsets = toneOffsets((await resultOf(recorder)).path).filter(({ flashMs }) => flashMs > 1000);
  expect(offsets.length).toBeGreaterThanOrEqual(3);
  expect(timingError(offsets.map(({ offsetMs }) => offsetMs))).toBeLessThan(20);
});
