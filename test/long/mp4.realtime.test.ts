import { copyFileSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BITS, CELL, CLOCK_SCREEN } from '../support/beat.js';
import { Desktop, resultOf } from '../support/desktop.js';
import {
  atLeast,
  clockFrames,
  colourError,
  distanceToNearest,
  largest,
  timingError,
  onsetsMs,
  toneOffsets,
} from '../support/measure.js';
import { decodeAll, probe, sound } from '../support/media.js';
import { recordMp4For, topBoxes } from '../support/mp4.js';
import { BROWSER_NAMES, seekInBrowser } from '../support/seeking-browser.js';

const points = Array.from({ length: BITS + 4 }, (_, i) => [i * CELL + CELL / 2, CELL]);

test('a recording with a pause is in sync, and plays in browsers finished, unfinished and cut', async () => {
  const desktop = await (await new Desktop().withScreen(CLOCK_SCREEN)).withSound();
  const scenes = await Promise.all([desktop.scene('clock'), desktop.scene('tone', 'speakers')]);
  const [path, unfinished, cut] = ['a.mp4', 'unfinished.mp4', 'cut.mp4'].map((name) => desktop.path(name));
  const recorder = await desktop.recording('-o', path, '--audio', 'system');
  await recordMp4For(path, 2.3);
  await desktop.output('ctl', 'pause');
  await desktop.output('ctl', 'resume');
  await recordMp4For(path, 2.3);
  copyFileSync(path, unfinished);
  recorder.kill('SIGINT');
  const { durationSeconds } = await resultOf(recorder);
  await Promise.all(scenes.map((scene) => scene.stop()));
  await desktop.output('export', path, '--from', 1.5, '--to', 4, '-o', cut);

  expect(topBoxes(readFileSync(path))).toEqual(['ftyp', 'mdat', 'moov']);
  expect(timingError(atLeast(3, toneOffsets(path)).map(({ offsetMs }) => offsetMs))).toBeLessThan(20);
  // From fragments ffmpeg gives out the encoder's delay too, with times before zero.
  const delayMs = -1000 * probe(unfinished).audio.start_time;
  expect(
    timingError(atLeast(2, toneOffsets(unfinished)).map(({ offsetMs }) => offsetMs - delayMs)),
  ).toBeLessThan(20);
  decodeAll(cut);

  const [shown, onsets] = [clockFrames(path), onsetsMs(sound(path), 48000)];
  const files = [
    { path, fromFrame: 0, seconds: durationSeconds },
    { path: unfinished, fromFrame: 0, seconds: probe(unfinished).seconds },
    { path: cut, fromFrame: 45, seconds: 2.5 },
  ].map((file) => {
    // Forwards, backwards, and to near the end, from where it plays.
    const frames = [60, 10, Math.floor(30 * file.seconds) - 10];
    return { ...file, points, frames, seekSeconds: frames.map((frame) => (frame + 0.5) / 30) };
  });
  for (const name of BROWSER_NAMES) {
    (await seekInBrowser(desktop, name, files)).forEach((played, i) => {
      const [{ fromFrame, frames, seconds }, label] = [files[i], `${name} ${files[i].path}`];
      expect(Math.abs(played.seconds - seconds), label).toBeLessThan(0.06);
      const codes = played.colours.map((cells) =>
        cells.slice(0, BITS).reduce((code, [, green], bit) => code + (green > 128) * 2 ** bit, 0),
      );
      expect(codes, label).toEqual(frames.map((frame) => shown[fromFrame + frame].shownMs % 2 ** BITS));
      // Chromium's software conversion of BT.709 adds up to 12. The wrong matrix would be off by 39.
      for (const cells of played.colours)
        expect(colourError(cells.slice(-3).flat(), [255, 0, 0, 0, 255, 0, 0, 0, 255]), label).toBeLessThan(
          20,
        );
      const errors = onsetsMs(played.sound, 8000)
        .filter((ms) => ms > 200)
        .map((ms) => distanceToNearest(ms + (1000 * fromFrame) / 30, onsets));
      expect(largest(atLeast(2, errors)), label).toBeLessThan(5);
    });
  }
});
