import fc from 'fast-check';
import { expect, test } from 'vitest';
import { avcSample } from '../../dist/formats/codecs/h264/avc-format.js';
import { CONTAINERS } from '../../dist/formats/containers.js';
import { memorySource } from '../../dist/formats/io/byte-source.js';
import { MemorySink } from '../../dist/formats/io/memory-sink.js';
import { newRecordingId, readRecordingId } from '../../dist/formats/recording-id.js';
import { FPS, recordMarked, SLOT_BLOCKS } from '../support/marked-movies.js';
import { h264Frame, movieOf, tracksOf } from '../support/mp4.js';

const MONO = { kind: 'audio', sampleRate: 8000, channels: 1, sampleBits: 16 };
const tracks = tracksOf(MONO, { num: FPS, den: 1 });

function write(muxer, slot) {
  const { bytes, keyframe } = h264Frame(slot);
  muxer.write(0, bytes, keyframe);
  muxer.write(1, Buffer.alloc(2 * SLOT_BLOCKS, slot), true);
}

test('after any refresh, a QuickTime file of H.264 lists every frame, keyframe and block so far, within its size model', () => {
  const model = CONTAINERS.mov.sizeModel(tracks);
  fc.assert(
    fc.property(
      fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1, maxLength: 60, size: 'max' }),
      (batches) => {
        const sink = new MemorySink();
        const muxer = CONTAINERS.mov.createMuxer(sink, tracks);
        let [slots, modelBytes] = [0, 0];
        for (const [i, count] of batches.entries()) {
          for (const end = slots + count; slots < end; slots++) {
            write(muxer, slots);
            modelBytes +=
              model.sampleBytes(h264Frame(slots).bytes.length) + model.soundBytes(2 * SLOT_BLOCKS);
          }
          if (i + 1 < batches.length) muxer.refreshHeaders();
          else muxer.finish();
          const [video, sound] = movieOf(sink.bytes).tracks;
          expect([video.length, sound.durationMs]).toEqual([slots, (1000 * slots) / FPS]);
          for (const number of [0, slots >> 1, slots - 1]) {
            expect(video.sample(number).keyframe).toBe(h264Frame(number).keyframe);
            expect(video.read(number).equals(avcSample(h264Frame(number).bytes))).toBe(true);
          }
          expect(sound.read(sound.length - 1).at(-1)).toBe((slots - 1) & 0xff);
        }
        expect(sink.size).toBeLessThanOrEqual(model.fileBytes(modelBytes));
      },
    ),
    { numRuns: 25 },
  );
});

test('the bytes written for headers grow no faster than the recording', () => {
  const patchedBytes = (slots) => {
    let total = 0;
    const sink = {
      size: 0,
      append: ({ length }) => (sink.size += length),
      patch: (_, { length }) => (total += length),
      flush() {},
    };
    const muxer = CONTAINERS.mov.createMuxer(sink, tracks);
    for (let slot = 0; slot < slots; slot++) {
      write(muxer, slot);
      if (slot % 6 === 0) muxer.refreshHeaders();
    }
    return total;
  };
  expect(patchedBytes(40_000) / patchedBytes(4000)).toBeLessThan(13);
});

test.each(['avi', 'mov', 'mp4'])(
  'a repaired %s file keeps the id that joins it to its other parts',
  (container) => {
    const recordingId = newRecordingId();
    const { bytes } = recordMarked(container, { frames: 30, isFinished: false, recordingId });
    const sink = new MemorySink();
    for (const share of CONTAINERS[container].repair(memorySource(bytes))(sink))
      expect(share).toBeLessThanOrEqual(1);
    expect(readRecordingId(memorySource(sink.bytes))).toEqual(recordingId);
  },
);
