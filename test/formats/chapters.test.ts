import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { AviWriter } from '../../dist/formats/avi/avi-writer.js';
import { cutChapters, fitChapters } from '../../dist/formats/chapters.js';
import { CONTAINERS } from '../../dist/formats/containers.js';
import { memorySource } from '../../dist/formats/io/byte-source.js';
import { MemorySink } from '../../dist/formats/io/memory-sink.js';
import {
  CHAPTER_ROW_BYTES,
  CHAPTER_TRACK_BYTES,
  chapterReference,
  chapterTrack,
} from '../../dist/formats/mov/chapter-track.js';
import {
  HARD_TITLES,
  NAMES,
  probedChapters,
  probedSound,
  recordMarked,
  separateTracks,
  UNTITLED,
} from '../support/marked-movies.js';
import { h264Frame, movieOf } from '../support/mp4.js';
import { scratch } from '../support/processes.js';

const ALL = ['avi', 'mov', 'mp4'];
const chaptersAt = (...times) =>
  times.map((startMs, i) => ({ startMs, title: HARD_TITLES[i] ?? `Step ${i}` }));

function repaired(container, bytes) {
  const sink = new MemorySink();
  Array.from(CONTAINERS[container].repair(memorySource(bytes))(sink));
  return sink.bytes;
}

test('every chapter gets a millisecond of its own within the file, and moves only if it must', () => {
  fc.assert(
    fc.property(
      fc.array(fc.nat(60), { maxLength: 30 }),
      fc.integer({ min: 30, max: 100 }),
      (times, endMs) => {
        const chapters = chaptersAt(...times.toSorted((a, b) => a - b));
        const fitted = fitChapters(chapters, endMs);
        expect(fitted.map(({ title }) => title)).toEqual(chapters.map(({ title }) => title));
        expect(
          fitted.every(({ startMs }, i) => startMs >= 0 && startMs < (fitted[i + 1]?.startMs ?? endMs)),
        ).toBe(true);
        if (new Set(times).size === times.length && endMs > 60) expect(fitted).toEqual(chapters);
      },
    ),
  );
});

test('an excerpt starts with the chapter that is running, and ends before one that starts at its end', () => {
  const chapters = [100, 133, 233].map((startMs, i) => ({ startMs, title: 'abc'[i] }));
  const cut = (...range) => cutChapters(chapters, ...range).map(({ title, startMs }) => title + startMs);
  expect([cut(50, 300), cut(120, 700 / 3), cut(400 / 3, 300), cut(250, 300), cut(0, 100)]).toEqual([
    ['a50', 'b83', 'c183'],
    ['a0', 'b13'],
    ['b0', 'c100'],
    ['c0'],
    [],
  ]);
});

test.each(ALL)('%s keeps chapters and named tracks when finished, left open and repaired', (container) => {
  const chapters = chaptersAt(80, 200, 200, 440, 900);
  const [finished, open] = [true, false].map(
    (isFinished) => recordMarked(container, { frames: 20, chapters, isFinished }).bytes,
  );
  for (const bytes of [finished, open, repaired(container, open), repaired(container, finished)]) {
    const movie = movieOf(bytes);
    expect(movie.chapters).toEqual(chaptersAt(80, 200, 201, 440, 799));
    expect(movie.tracks.map(({ facts }) => facts.name)).toEqual([undefined, ...NAMES]);
    for (const { durationMs } of movie.tracks)
      expect(durationMs).toBeGreaterThan(container === 'mp4' ? 400 : 799);
  }
  expect(movieOf(finished).needsRepair).toBe(false);
});

test.each(ALL)('%s that is cut off anywhere lists its first chapters, and no others', (container) => {
  const chapters = chaptersAt(0, 120, 240);
  const { bytes } = recordMarked(container, { frames: 20, chapters });
  const counts = new Set();
  for (let size = bytes.length - 1; size > bytes.indexOf('KRUTMARK'); size -= 293) {
    const titles = movieOf(bytes.subarray(0, size)).chapters.map(({ title }) => title);
    expect(titles).toEqual(HARD_TITLES.slice(0, Math.min(3, titles.length)));
    counts.add(titles.length);
  }
  expect(counts).toContain(3);
  expect(counts.size).toBeGreaterThan(1);
});

test.each(ALL)(
  '%s drops the chapters that a failed write has cut, and is finished with the others',
  (container) => {
    const sink = new MemorySink();
    const muxer = CONTAINERS[container].createMuxer(
      sink,
      { video: separateTracks().video },
      { aviVersion: 2 },
    );
    const chapters = chaptersAt(0, 40);
    for (const [slot, chapter] of chapters.entries()) {
      muxer.write(0, h264Frame(slot).bytes, slot === 0);
      muxer.refreshHeaders();
      muxer.writeChapter(chapter);
    }
    muxer.rewind(sink.size - 3);
    muxer.finish();
    expect(movieOf(sink.bytes).chapters).toEqual(chapters.slice(0, 1));
  },
);

test('an OpenDML file lists the chapters of all its segments once', () => {
  const sink = new MemorySink();
  const writer = new AviWriter(sink, [separateTracks().video], { segmentBytes: 8000 });
  const chapters = chaptersAt(...Array.from({ length: 20 }, (_, slot) => 40 * slot));
  for (const chapter of chapters) {
    writer.write(0, Buffer.alloc(1001), true);
    writer.writeChapter(chapter);
  }
  writer.finish();
  expect(movieOf(sink.bytes)).toMatchObject({ index: 'opendml', needsRepair: false, chapters });
  expect(movieOf(repaired('avi', sink.bytes)).chapters).toEqual(chapters);
});

test('the chapter track of a file of any length fits the room that is kept for it', () => {
  const stored = [{ startMs: 2 ** 31, title: '', offset: 2 ** 40, size: 9 }];
  for (const dialect of ['mov', 'mp4']) {
    const trak = chapterTrack(stored, 2, { dialect, timescale: 48000, durationMs: 2 ** 32 });
    expect(trak.length + chapterReference(2).length).toBeLessThanOrEqual(
      CHAPTER_TRACK_BYTES + CHAPTER_ROW_BYTES,
    );
  }
});

test.each(ALL)(
  'ffprobe shows the named tracks of %s, and 300 chapters where the format has them',
  async (container) => {
    const path = join(scratch(), `a.${container}`);
    const chapters = chaptersAt(...Array.from({ length: 300 }, (_, i) => 100 + 2 * i));
    writeFileSync(path, recordMarked(container, { frames: 20, chapters }).bytes);
    // ffmpeg does not read AVI's flags, and takes the first track.
    expect(probedSound(path)).toEqual(NAMES.map((name, i) => [name, i === 0 && container !== 'avi']));
    expect(probedChapters(path)).toEqual(container === 'avi' ? [] : [UNTITLED, ...chapters]);
  },
);
