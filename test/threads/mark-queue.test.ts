import fc from 'fast-check';
import { expect, test } from 'vitest';
import { chapterBytes } from '../../dist/formats/chapter-record.js';
import { CONTAINERS } from '../../dist/formats/containers.js';
import { MemorySink } from '../../dist/formats/io/memory-sink.js';
import { RolloverPolicy } from '../../dist/pipeline/files/rollover.js';
import { FrameStream } from '../../dist/threads/screen/frame-stream.js';
import { MarkQueue } from '../../dist/threads/writer/mark-queue.js';
import { ringBytesOfSlot, splitTracks } from '../../dist/threads/writer/sound-tracks.js';
import { FPS, MONO, NAMES, separateTracks } from '../support/marked-movies.js';
import { h264Frame, movieOf } from '../support/mp4.js';

const policyOf = (container, limits) =>
  new RolloverPolicy({
    tracks: separateTracks(),
    container,
    maxBytes: Infinity,
    maxSlots: Infinity,
    ...limits,
  });

/** The screen thread and a writer that is `lag` slots behind it. Returns the parts, and the marks that none holds. */
async function record(container, maxBytes, titlesBySlot, lag) {
  const [tracks, rollover] = [separateTracks(), policyOf(container, { maxBytes })];
  const [queue, ring, parts] = [new MarkQueue(rollover), [], []];
  let [muxer, markBytes] = [undefined, 0];
  const store = (marks) =>
    marks.forEach(({ slot, title }) => muxer.writeChapter({ startMs: (1000 * slot) / FPS, title }));
  function write({ bytes, newPart }) {
    if (newPart) {
      muxer.finish();
      queue.startPart();
    }
    if (newPart || !muxer) {
      parts.push(new MemorySink());
      muxer = CONTAINERS[container].createMuxer(parts.at(-1), tracks, { aviVersion: 2 });
    }
    muxer.write(0, bytes, true);
    queue.countSlot(bytes.length);
    splitTracks(tracks, Buffer.alloc(ringBytesOfSlot(tracks, 0))).forEach((pcm, i) =>
      muxer.write(1 + i, pcm, true),
    );
    store(queue.takeWritten());
  }
  const frames = new FrameStream({
    encoder: { encode: async () => h264Frame(0) },
    rules: { rollover, realEvery: 1, keyframeEvery: 1 },
    quality: () => 80,
    emit: (frame) => ring.push(frame),
    markBytes: () => markBytes - queue.finishedBytes,
  });
  for (const [slot, titles] of titlesBySlot.entries()) {
    await frames.addPicture();
    for (const title of titles) {
      markBytes += chapterBytes(title);
      queue.add({ slot, title });
    }
    while (ring.length > lag) write(ring.shift());
  }
  ring.forEach(write);
  store(queue.takeRest());
  muxer.finish();
  return { parts: parts.map(({ bytes }) => bytes), unstored: queue.length };
}

test.each([
  ['avi', 32_000],
  ['mov', 48_000],
  ['mp4', 40_000],
])(
  '%s parts with marks and three tracks keep to their size, and a mark is at most a slot late',
  async (container, maxBytes) => {
    const titles = fc.array(fc.constantFrom('a', 'ü'.repeat(127)), { maxLength: 2 });
    await fc.assert(
      fc.asyncProperty(
        fc.array(titles, { minLength: 20, maxLength: 30 }),
        fc.nat(4),
        async (titlesBySlot, lag) => {
          const { parts, unstored } = await record(container, maxBytes, titlesBySlot, lag);
          expect(parts.length).toBeGreaterThan(1);
          expect(Math.max(...parts.map(({ length }) => length))).toBeLessThanOrEqual(maxBytes);
          expect(unstored).toBeLessThanOrEqual(titlesBySlot.at(-1).length);
          const wanted = titlesBySlot.flatMap((each, slot) => each.map((title) => ({ slot, title })));
          let firstSlot = 0;
          for (const { chapters, tracks } of parts.map(movieOf)) {
            for (const { startMs, title } of chapters) {
              const mark = wanted.shift();
              expect(title).toBe(mark.title);
              expect([0, 1]).toContain(firstSlot + Math.floor((startMs * FPS) / 1000) - mark.slot);
            }
            firstSlot += tracks[0].length;
          }
          expect(wanted.length).toBe(unstored);
        },
      ),
      { numRuns: 8 },
    );
  },
);

test('a mark is stored before its slot is written only if that slot is near, and sure to be in this part', () => {
  const queue = new MarkQueue(policyOf('avi', { maxSlots: 4 }));
  for (const slot of [0, 2, 4]) queue.add({ slot, title: `${slot}` });
  expect(queue.takeEarly()).toEqual([]);
  queue.countSlot(10);
  expect([queue.takeWritten(), queue.takeEarly()]).toEqual([
    [{ slot: 0, title: '0' }],
    [{ slot: 2, title: '2' }],
  ]);
  for (let slot = 1; slot < 4; slot++) queue.countSlot(10);
  expect(queue.takeEarly()).toEqual([]);
  queue.startPart();
  queue.countSlot(10);
  queue.add({ slot: 9, title: 'end' });
  expect(queue.takeRest()).toEqual([
    { slot: 0, title: '4' },
    { slot: 0, title: 'end' },
  ]);
});

test("the ring's blocks go to their tracks in turn", () => {
  const split = splitTracks({ audio: MONO, audioNames: NAMES }, Buffer.from('aAbBcCdDeEfF'));
  expect(split.map((pcm) => Buffer.from(pcm).toString())).toEqual(['aAdD', 'bBeE', 'cCfF']);
});
