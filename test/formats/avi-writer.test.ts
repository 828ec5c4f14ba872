import { closeSync, openSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { aviSizeModel } from '../../src/formats/avi/avi-size.js';
import { AviWriter } from '../../src/formats/avi/avi-writer.js';
import { FileSink } from '../../src/formats/io/file-sink.js';
import { MemorySink } from '../../src/formats/io/memory-sink.js';
import { toRational } from '../../src/formats/rational.js';
import { ffmpeg, probe } from '../support/media.js';
import { run, scratch } from '../support/processes.js';
import { chunksOf, findAll } from '../support/riff.js';

const VIDEO = { kind: 'video', fourcc: 'MJPG', width: 64, height: 48, depth: 24, rate: { num: 30, den: 1 } };
const TRACKS = [VIDEO, { kind: 'audio', sampleRate: 8000, channels: 1, sampleBits: 8 }];
const IDS = ['00dc', '01wb'];

const samples = fc.array(
  fc.record({
    track: fc.nat(1),
    bytes: fc.uint8Array({ maxLength: 900, size: 'max' }),
    keyframe: fc.boolean(),
  }),
  { maxLength: 80, size: 'max' },
);
const segmentSizes = fc.constantFrom(12_000, 20_000, 2 ** 30);

function mux(list, segmentBytes, sink = new MemorySink()) {
  const writer = new AviWriter(sink, TRACKS, { segmentBytes });
  for (const { track, bytes, keyframe } of list) writer.write(track, bytes, keyframe);
  return { sink, writer };
}

const described = (list) =>
  list.map(({ track, bytes, keyframe }) => [IDS[track], Buffer.from(bytes).toString('hex'), keyframe]);

function throughLegacyIndex(bytes, tree) {
  const movi = findAll(tree, 'movi')[0].at + 8;
  const { data } = findAll(tree, 'idx1')[0];
  return Array.from({ length: data.length / 16 }, (_, i) => {
    const at = movi + data.readUInt32LE(16 * i + 8) + 8;
    const id = data.toString('latin1', 16 * i, 16 * i + 4);
    return [id, bytes.toString('hex', at, at + data.readUInt32LE(16 * i + 12)), data[16 * i + 4] === 0x10];
  });
}

function throughSuperIndex(bytes, { data }) {
  return Array.from({ length: data.readUInt32LE(4) }, (_, segment) => {
    const index = bytes.subarray(Number(data.readBigUInt64LE(24 + 16 * segment)));
    return Array.from({ length: index.readUInt32LE(12) }, (_, i) => {
      const at = Number(index.readBigUInt64LE(20)) + index.readUInt32LE(32 + 8 * i);
      const size = index.readUInt32LE(36 + 8 * i);
      return [
        index.toString('latin1', 16, 20),
        bytes.toString('hex', at, at + (size & 0x7fffffff)),
        size < 2 ** 31,
      ];
    });
  }).flat();
}

test('every index leads to every sample, and the size model is never exceeded', () => {
  fc.assert(
    fc.property(samples, segmentSizes, (list, segmentBytes) => {
      const { sink, writer } = mux(list, segmentBytes);
      writer.finish();
      writer.finish();
      const tree = chunksOf(sink.bytes);
      expect(tree.map(({ id }) => id)).toEqual(tree.map((_, i) => (i === 0 ? 'AVI ' : 'AVIX')));
      for (const { size } of tree) expect(size + 8).toBeLessThanOrEqual(segmentBytes);

      const inFirst = IDS.flatMap((id) => findAll([tree[0]], id)).length;
      expect(throughLegacyIndex(sink.bytes, tree)).toEqual(described(list.slice(0, inFirst)));
      const superIndexes = findAll(tree, 'indx');
      expect(superIndexes).toHaveLength(tree.length > 1 ? 2 : 0);
      superIndexes.forEach((index, number) => {
        expect(throughSuperIndex(sink.bytes, index)).toEqual(
          described(list.filter(({ track }) => track === number)),
        );
      });

      const model = aviSizeModel(TRACKS, segmentBytes);
      expect(sink.size).toBeLessThanOrEqual(
        model.fileBytes(list.reduce((sum, { bytes }) => sum + model.sampleBytes(bytes.length), 0)),
      );
    }),
  );
});

test('after a refresh an unfinished file is well formed and states its true length', () => {
  fc.assert(
    fc.property(samples, segmentSizes, (list, segmentBytes) => {
      const { sink, writer } = mux(list, segmentBytes);
      writer.refreshHeaders();
      const lengths = findAll(chunksOf(sink.bytes), 'strh').map(({ data }) => data.readUInt32LE(32));
      const soundBytes = list.reduce((sum, { track, bytes }) => sum + track * bytes.length, 0);
      expect(lengths).toEqual([list.filter(({ track }) => track === 0).length, soundBytes]);
    }),
  );
});

test('a file gets the same bytes as memory does', () => {
  const path = join(scratch(), 'file.avi');
  const sizes = fc.array(fc.oneof(fc.nat(50), fc.nat(200_000)), { maxLength: 12 });
  fc.assert(
    fc.property(sizes, (lengths) => {
      const list = lengths.map((length, i) => ({
        track: 0,
        bytes: Buffer.alloc(length, i + 1),
        keyframe: true,
      }));
      const fd = openSync(path, 'w');
      mux(list, 300_000, new FileSink(fd)).writer.finish();
      closeSync(fd);
      const { sink, writer } = mux(list, 300_000);
      writer.finish();
      expect(readFileSync(path).equals(sink.bytes)).toBe(true);
    }),
    { numRuns: 30 },
  );
});

test('a real file past 1 GiB is OpenDML, and other programs reach its end', () => {
  const jpeg = (colour) =>
    ffmpeg([
      '-f',
      'lavfi',
      '-i',
      `testsrc2=64x48,drawbox=c=${colour}:t=fill:w=32`,
      '-frames:v',
      1,
      '-pix_fmt',
      'yuvj420p',
      '-f',
      'mjpeg',
      '-',
    ]);
  const [red, blue] = ['red', 'blue'].map((colour) => Buffer.concat([jpeg(colour)], 1_000_001));
  const path = join(scratch(), 'large.avi');
  const fd = openSync(path, 'w');
  const writer = new AviWriter(new FileSink(fd), [VIDEO]);
  for (let frame = 0; frame < 1140; frame++) writer.write(0, frame < 1110 ? red : blue, true);
  writer.finish();
  closeSync(fd);

  expect(statSync(path).size).toBeGreaterThan(2 ** 30);
  expect(probe(path).seconds).toBe(38);
  expect(run('mediainfo', ['--Inform=General;%Format_Profile% %Duration%', path]).toString().trim()).toBe(
    'OpenDML 38000',
  );
  const blueAt = (seconds) =>
    ffmpeg(['-ss', seconds, '-i', path, '-frames:v', 1, '-f', 'rawvideo', '-pix_fmt', 'rgb24', '-'])[2];
  expect([blueAt(36.9) > 200, blueAt(37.1) > 200]).toEqual([false, true]);
});

test('decimal rates become the fractions that they stand for', () => {
  const fractions = [30, 29.97, 23.976, 59.94, 0.5, 7.5, 1]
    .map(toRational)
    .map(({ num, den }) => `${num}/${den}`);
  expect(fractions).toEqual(['30/1', '30000/1001', '24000/1001', '60000/1001', '1/2', '15/2', '1/1']);
});
