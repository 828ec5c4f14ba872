import { readdirSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Desktop } from '../support/desktop.js';
import { decodeAll, ffmpeg, image, packets, probe } from '../support/media.js';

/** Two seconds of a moving picture with noise, and a tone. */
function busyRecording() {
  const desktop = new Desktop();
  const sources = ['testsrc2=160x90:30:2,noise=alls=20:allf=t', 'sine=d=2:r=48000'];
  const inputs = sources.flatMap((source) => ['-f', 'lavfi', '-i', source]);
  ffmpeg([...inputs, '-c:v', 'png', '-c:a', 'pcm_s16le', desktop.path('a.avi')]);
  return desktop;
}

function colourCount({ rgb }) {
  return new Set(Array.from({ length: rgb.length / 3 }, (_, i) => rgb.readUIntBE(3 * i, 3))).size;
}

test("--quality sets a GIF's colours and rate, and --fps overrules the rate", async () => {
  const desktop = busyRecording();
  const gif = async (name, ...args) => {
    const { path, gaveUp } = await desktop.json('export', 'a.avi', '-o', name, ...args);
    expect(gaveUp).toEqual([]);
    return [packets(path).length, 2 ** Math.ceil(Math.log2(colourCount(image(path))))];
  };
  expect(await gif('default.gif', '--max-size', '1GB')).toEqual([25, 128]);
  expect(await gif('low.gif', '--quality', 20, '--fps', 20)).toEqual([40, 16]);
});

test.each([
  ['gif', 9e3, ['fps', 'colours', 'size']],
  ['mp4', 24e3, ['quality', 'soundKbps']],
])('a %s file fits in %i bytes, and says what that cost', async (extension, maxBytes, lowered) => {
  const desktop = busyRecording();
  const args = ['export', 'a.avi', '-o', `a.${extension}`, '--max-size', maxBytes, '--json'];
  const { stdout, stderr } = await desktop.krut(...args).exited;
  const { path, gaveUp } = JSON.parse(stdout);
  expect(statSync(path).size).toBeLessThanOrEqual(maxBytes);
  expect(statSync(path).size).toBeGreaterThan(maxBytes / 3);
  decodeAll(path);
  const { seconds, video } = probe(path);
  expect(Math.abs(seconds - 2)).toBeLessThan(0.25);
  expect(gaveUp.map(({ what }) => what)).toEqual(expect.arrayContaining(lowered));
  expect(`${video.width}x${video.height}`).toBe(gaveUp.find(({ what }) => what === 'size')?.to ?? '160x90');
  expect(stderr).toMatch(/To fit in \d+ kB, lowered the \w+ from/);
});

test('an export that cannot fit says so, and leaves the folder as it was', async () => {
  const desktop = busyRecording();
  const run = (name) => desktop.krut('export', 'a.avi', '-o', name, '--max-size', '1kB').exited;
  expect(await run('a.webm')).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(/^krut-tui: The export does not fit in 1 kB.*nothing was written.*\n$/m),
  });
  expect(await run('a.wav')).toMatchObject({ code: 2, stderr: expect.stringContaining('is for GIF, MP4') });
  expect(readdirSync(desktop.home)).toEqual(['a.avi']);
});
