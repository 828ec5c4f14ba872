import { expect, test } from 'vitest';
import { BEAT_MS, BITS, CELL } from '../support/beat.js';
import { playInChromium } from '../support/browser.js';
import { Desktop } from '../support/desktop.js';
import { clockFrames, colourError, largest, timingError, onsetsMs } from '../support/measure.js';

const CELLS = Array.from({ length: BITS + 4 }, (_, i) => [i * CELL + CELL / 2, CELL]);

async function exported(desktop, ...args) {
  const { code, stdout, stderr } = await desktop.krut('export', '--json', ...args).exited;
  if (code !== 0) throw new Error(`${code} ${stderr}`);
  return JSON.parse(stdout).path;
}

test.each([
  ['mjpeg', 'mp4'],
  ['tscc', 'webm'],
  ['h264', 'mp4'],
])(
  '%s parts joined into %s play in Chromium with true length, colours and sound',
  async (codec, extension) => {
    const desktop = await (await new Desktop().withScreen('481x101x24')).withSound();
    const scenes = await Promise.all([desktop.scene('clock'), desktop.scene('tone', 'speakers')]);
    const { path, files } = await desktop.record(
      '--codec',
      codec,
      '--audio',
      'system',
      '--duration',
      5,
      '--max-file-duration',
      1.3,
    );
    expect(files).toHaveLength(4);
    await Promise.all(scenes.map((scene) => scene.stop()));
    const result = await exported(desktop, path, '-o', `a.${extension}`);
    const played = await playInChromium(result, CELLS);

    expect([Math.abs(played.seconds - 5) < 0.06, played.width]).toEqual([true, 482]);
    const worstColour = (shown) =>
      largest(
        shown.map(({ colours }) => colourError(colours.slice(-3).flat(), [255, 0, 0, 0, 255, 0, 0, 0, 255])),
      );
    // Both are lossy, and Chromium's software conversion of BT.709 adds up to 12. The wrong matrix would be off by 39.
    expect(worstColour(clockFrames(result))).toBeLessThanOrEqual(14);
    expect(worstColour(played.frames)).toBeLessThanOrEqual(24);
    // Each frame tells its own wall time, and so where in the file the flashes are.
    const now = Date.now();
    const wallMs = ({ colours }) =>
      now -
      ((now - colours.slice(0, BITS).reduce((code, [, green], bit) => code + (green > 128) * 2 ** bit, 0)) %
        2 ** BITS);
    const starts = played.frames.map((frame) => wallMs(frame) - frame.ms).sort((a, b) => a - b);
    const startMs = starts[starts.length >> 1];
    expect(starts.filter((each) => Math.abs(each - startMs) < 34).length).toBeGreaterThan(
      0.9 * starts.length,
    );
    const offsets = onsetsMs(played.sound, 8000).map(
      (ms) => ((startMs + ms + BEAT_MS / 2) % BEAT_MS) - BEAT_MS / 2,
    );
    expect(offsets.length).toBeGreaterThanOrEqual(4);
    expect(timingError(offsets)).toBeLessThan(30);
  },
);
