/* Writes a plain MP4 file with its index first, so that it plays while it downloads. */
import type { Chapter } from '../chapters.js';
import type { ByteSink } from '../io/byte-sink.js';
import { atom, ATOM_HEADER_BYTES, atomHeader } from '../mov/atoms.js';
import { storeChapter } from '../mov/chapter-track.js';
import { FILE_TYPE, lengthOf, WIDE_HEADER_BYTES, wideDataHeader } from './boxes.js';
import { chapterIndexBytes, movieBox, movieFixedBytes } from './movie-box.js';
import type { Mp4Track } from './mp4-track.js';
import { CHUNK_INDEX_BYTES, SampleIndex, type Mp4Sample } from './sample-index.js';

/** Tracks take turns this often. Longer makes players seek back and forth, and shorter makes the index larger. */
const CHUNK_SECONDS = 0.5;

/** A track whose length is known before its samples are. */
export interface TrackFeed {
  track: Mp4Track;
  count: number;
  /** At least as many as there are in video. */
  keyframes: number;
  /** Each sample need last only until the next is taken. */
  samples: Iterator<Mp4Sample>;
}

/** Room for the index is kept from the counts, so the data is written once. It yields its progress from 0 to 1. */
export function* writeFastStart(
  sink: ByteSink,
  feeds: readonly TrackFeed[],
  chapters: readonly Chapter[],
  recordingId?: Uint8Array,
): Generator<number, void> {
  const indexes = feeds.map(({ track }) => new SampleIndex(track));
  const [video] = feeds as [TrackFeed];
  const framesPerChunk = Math.ceil((CHUNK_SECONDS * video.track.timescale) / video.track.sampleTicks);
  const chunks = Math.ceil(video.count / framesPerChunk);
  const roomBytes = feeds.reduce(
    (sum, { track, count, keyframes }) =>
      sum + 4 * (count + keyframes) + (track.frameTicks ? 8 * count : 0) + CHUNK_INDEX_BYTES * chunks,
    movieFixedBytes(feeds.length) + chapterIndexBytes(chapters.length),
  );
  sink.append(FILE_TYPE);
  if (recordingId) sink.append(atom('free', recordingId));
  const indexAt = sink.size;
  sink.append(Buffer.alloc(roomBytes + WIDE_HEADER_BYTES));
  // Players read the titles as they open the file.
  const stored = chapters.map((chapter) => storeChapter(sink, chapter));

  for (let chunk = 1; chunk <= chunks; chunk++) {
    const share = Math.min(1, (chunk * framesPerChunk) / video.count);
    for (const [i, { count, samples }] of feeds.entries()) {
      const [offset, written] = [sink.size, [] as Mp4Sample[]];
      for (let left = Math.round(share * count) - indexes[i]!.count; left > 0; left--) {
        const sample = samples.next().value as Mp4Sample;
        sink.append(sample.bytes);
        written.push(sample);
        yield (chunk - 1) / chunks;
      }
      indexes[i]!.addChunk(offset, written);
    }
  }

  const index = movieBox(indexes, stored);
  const dataAt = indexAt + roomBytes;
  let at = indexAt;
  for (const piece of [
    ...index,
    atomHeader('free', Math.max(ATOM_HEADER_BYTES, roomBytes - lengthOf(index))),
  ]) {
    sink.patch(at, piece);
    at += piece.length;
  }
  sink.patch(dataAt, wideDataHeader(sink.size - dataAt));
}
