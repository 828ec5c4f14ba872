import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exportFiles } from '../../dist/pipeline/tools/export/export.js';
import { leftChannel } from '../support/measure.js';
import { ffmpeg } from '../support/media.js';
import { movieOf, RECORDING_ID, recordMp4, sampled, SIGNALS, signalToNoise } from '../support/mp4.js';
import { scratch } from '../support/processes.js';

const SLOT_SAMPLES = 1600;
const PACKET_SAMPLES = 1024;

function writeParts(folder, lengths, isFinished = true) {
  let [first, previous] = [0, undefined];
  return lengths.map((frames, i) => {
    const { sink, muxer } = recordMp4({
      first,
      frames,
      previous,
      recordingId: RECORDING_ID,
      isFinished: isFinished || i < lengths.length - 1,
    });
    [first, previous] = [first + frames, muxer];
    writeFileSync(join(folder, `${i}.mp4`), sink.bytes);
    return join(folder, `${i}.mp4`);
  });
}

async function exportedSound(folder, paths, options) {
  const { path } = await exportFiles(paths, { path: join(folder, 'a.wav'), ifTaken: 'number' }, options);
  const pcm = movieOf(readFileSync(path)).tracks[0].read(0);
  return leftChannel(pcm);
}

/** Each packet's worth is measured alone, so that one bad packet cannot hide in the mean. */
function worstSignalToNoise(decoded, first, count) {
  const starts = Array.from({ length: Math.floor(count / PACKET_SAMPLES) }, (_, i) => i * PACKET_SAMPLES);
  expect(starts.length).toBeGreaterThan(5);
  return Math.min(
    ...starts.map((at) =>
      signalToNoise(sampled(SIGNALS.chord, 48000, first + at, PACKET_SAMPLES), decoded.subarray(at)),
    ),
  );
}

test.each([[[30]], [[10, 20, 10]], [[20, 10, 3]], [[30, 1]]])(
  'MP4 parts of %j frames keep their sound, from the first sample on',
  async (lengths) => {
    const folder = scratch();
    const decoded = await exportedSound(folder, writeParts(folder, lengths));
    expect(decoded.length).toBe(SLOT_SAMPLES * lengths.reduce((a, b) => a + b));
    expect(worstSignalToNoise(decoded, 0, decoded.length)).toBeGreaterThan(20);
  },
);

test('so does a later part alone, and a file that is still in fragments', async () => {
  const folder = scratch();
  const [, later, open] = writeParts(folder, [10, 20, 20], false);
  for (const [path, slot] of [
    [later, 10],
    [open, 30],
  ]) {
    const decoded = await exportedSound(folder, [path], { to: 500 });
    expect(worstSignalToNoise(decoded, slot * SLOT_SAMPLES, 24000), path).toBeGreaterThan(20);
  }
});

test("so does the start of another program's files that are joined", async () => {
  const folder = scratch();
  const foreign = join(folder, 'foreign.mp4');
  ffmpeg(['-i', writeParts(folder, [20])[0], '-c:v', 'mpeg4', '-c:a', 'copy', foreign]);
  expect(worstSignalToNoise(await exportedSound(folder, [foreign, foreign]), 0, 24000)).toBeGreaterThan(20);
});
