import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exportFiles } from '../../dist/pipeline/tools/export/export.js';
import { ffmpeg, frames, packets, probe, sound } from '../support/media.js';
import { makeMovie } from '../support/movies.js';
import { greyOf, movieOf, recordAvi, recordMp4 } from '../support/mp4.js';
import { scratch } from '../support/processes.js';

/** The DocType, in the header that starts the file. */
const MATROSKA = /^.{0,40}matroska/s;

function saved(name, bytes) {
  const path = join(scratch(), name);
  writeFileSync(path, bytes);
  return path;
}

const exported = async (paths, name, options) =>
  (await exportFiles(paths, { path: join(scratch(), name), ifTaken: 'refuse' }, options)).path;

const hashes = (path, stream) => packets(path, stream).map(({ hash }) => hash);

test('parts in our H.264 are joined and cut into Matroska with the packets of the MP4 export, in sync', async () => {
  const parts = [0, 10].map((first) => saved('a.avi', recordAvi({ first, frames: 10 }).sink.bytes));
  const [mkv, mp4] = [
    await exported(parts, 'a.mkv', { from: 100 }),
    await exported(parts, 'a.mp4', { from: 100 }),
  ];
  const [copy, original] = [mkv, mp4].map((path) => ({
    streams: [hashes(path, 'v'), hashes(path, 'a')],
    soundLeadMs: packets(path, 'v')[0].ms - packets(path, 'a')[0].ms,
  }));
  expect(readFileSync(mkv, 'latin1')).toMatch(MATROSKA);
  expect([copy.streams, copy.streams[0].length]).toEqual([original.streams, 17]);
  expect(Math.abs(copy.soundLeadMs - original.soundLeadMs)).toBeLessThan(1);
});

test.each([
  [{ from: 1200, to: 2900 }, [1, 2]],
  [{ from: 1600, to: 1700 }, [1]],
  [{ from: 3600 }, [3]],
])('a cut %j of one frame a second keeps frames %j and their sound, in every format', async (cut, kept) => {
  const source = saved('a.avi', recordAvi({ frames: 4, rate: { num: 1, den: 1 } }).sink.bytes);
  const exports = [['a.mp4'], ['a.mp4', { fps: 4 }], ['a.webm'], ['a.gif']];
  for (const [name, options] of exports) {
    const path = await exported([source], name, { ...cut, ...options });
    const numbers = frames(path).map((frame) =>
      [0, 1, 2, 3].find((n) => Math.abs(greyOf(n) - frame.at(2, 8)[1]) < 20),
    );
    expect([...new Set(numbers)], name).toEqual(kept);
    if (name !== 'a.gif') expect(sound(path).length / 48000, name).toBeCloseTo(kept.length, 1);
  }
});

test('an export at a lower rate shows nothing from beyond the ends of its cut', async () => {
  const source = saved('a.avi', recordAvi({ frames: 20, audio: null }).sink.bytes);
  const shown = frames(await exported([source], 'a.mp4', { from: 100, to: 134, fps: 2 }));
  expect(shown.map((frame) => Math.abs(frame.at(2, 8)[1] - greyOf(3)) < 8)).toEqual([true]);
});

test("another program's H.264 is copied into Matroska, and other codecs are encoded", async () => {
  const foreign = join(scratch(), 'a.mp4');
  ffmpeg(['-f', 'lavfi', '-i', 'testsrc=s=32x16:r=30:d=0.3', '-pix_fmt', 'yuv420p', foreign]);
  expect(hashes(await exported([foreign], 'a.mkv'), 'v')).toEqual(hashes(foreign, 'v'));
  const { bytes } = await makeMovie({ codec: 'tscc', size: { width: 32, height: 16 } });
  const encoded = await exported([saved('a.avi', bytes)], 'a.mkv');
  expect(readFileSync(encoded, 'latin1')).toMatch(MATROSKA);
  expect(probe(encoded).streams.map((stream) => stream.codec_name)).toEqual(['h264', 'aac']);
});

test('a QuickTime or MP4 file that has lost its header is exported as far as it goes, with a notice', async () => {
  const mov = join(scratch(), 'a.mov');
  ffmpeg(['-f', 'lavfi', '-i', 'testsrc=s=32x16:r=30:d=0.5', '-c:v', 'png', mov]);
  for (const whole of [readFileSync(mov), recordMp4({ frames: 15, audio: null }).sink.bytes]) {
    const [cut, notices] = [
      saved('cut', whole.subarray(0, movieOf(whole).tracks[0].sample(10).offset + 1)),
      [],
    ];
    const path = await exported([cut], 'a.mp4', { quality: 50, onNotice: (text) => notices.push(text) });
    expect([probe(path).video.nb_frames, notices]).toEqual(['10', [expect.stringContaining('is cut off')]]);
  }
});

test('a file that is cut off before its first frame says so', async () => {
  const { bytes } = recordAvi({ frames: 1 }).sink;
  const cut = saved('a.avi', bytes.subarray(0, bytes.indexOf('movi') + 20));
  await expect(exported([cut], 'a.mp4')).rejects.toThrow('cut off before its first frame');
});
