import { fitChapters } from '../chapters.js';
import { isKeyframe } from '../codecs/keyframes.js';
import { FormatError } from '../format-error.js';
import type { ByteSource } from '../io/byte-source.js';
import { MAX_SAMPLES } from '../limits.js';
import { TrackReader, type MovieContents } from '../movie.js';
import { leadDurationMs } from '../presentation.js';
import { CHUNK_HEADER_BYTES } from '../riff/chunks.js';
import { chunkAt } from '../riff/walk.js';
import { listedChapters, scanChapters } from './avi-chapters.js';
import { PALETTE_CHANGES_FLAG } from './avi-header.js';
import {
  LEGACY_ENTRY_BYTES,
  LEGACY_KEYFRAME,
  STANDARD_ENTRY_BYTES,
  STANDARD_NOT_KEYFRAME,
} from './avi-index.js';
import { isFinishedAvi, readAviLayout, segmentChunks, type AviLayout } from './avi-layout.js';
import { scanAvi, trackOf } from './avi-scan.js';
import { describeTrack } from './avi-track.js';

const MAX_PALETTE_CHANGE_BYTES = 4 + 4 * 256;
/** Enough to hold the first slice header after any parameter sets. */
const SNIFF_BYTES = 4096;

/** A sample as an index or a scan gives it. */
interface Entry {
  id: string;
  start: number;
  size: number;
  keyframe?: boolean;
}

function* openDmlEntries(source: ByteSource, { superIndexes }: AviLayout): Generator<Entry> {
  for (const superIndex of superIndexes) {
    if (!superIndex || superIndex.length < 24) throw new FormatError('A track has no super index.');
    const end = 24 + 16 * superIndex.readUInt32LE(4);
    if (end > superIndex.length) throw new FormatError('A super index is cut off.');
    for (let at = 24, lastEnd = 0; at < end; at += 16) {
      const place = chunkAt(source, Number(superIndex.readBigUInt64LE(at)));
      // Indexes that overlap would let a small file list the same samples without end.
      if (!place || place.start < lastEnd || place.end > source.size || place.end - place.start < 24)
        throw new FormatError('A super index points astray.');
      lastEnd = place.end;
      const head = source.read(place.start, 24);
      const [count, id, base] = [
        head.readUInt32LE(4),
        head.toString('latin1', 8, 12),
        Number(head.readBigUInt64LE(12)),
      ];
      if (place.start + 24 + count * STANDARD_ENTRY_BYTES > place.end)
        throw new FormatError('An index is cut off.');
      for (let i = 0; i < count; i++) {
        const row = source.read(place.start + 24 + i * STANDARD_ENTRY_BYTES, STANDARD_ENTRY_BYTES);
        const size = row.readUInt32LE(4);
        yield {
          id,
          start: base + row.readUInt32LE(0),
          size: size % STANDARD_NOT_KEYFRAME,
          keyframe: size < STANDARD_NOT_KEYFRAME,
        };
      }
    }
  }
}

function* legacyEntries(source: ByteSource, layout: AviLayout): Generator<Entry> {
  let index;
  let hasMoreSegments = false;
  for (const place of segmentChunks(source, chunkAt(source, 0)!)) {
    if (place.id === 'idx1') index ??= place;
    hasMoreSegments = place.listType === 'AVIX';
  }
  if (!index || index.end > source.size || hasMoreSegments) throw new FormatError('No idx1 covers the file.');
  let base: number | undefined;
  for (let at = index.start; at + LEGACY_ENTRY_BYTES <= index.end; at += LEGACY_ENTRY_BYTES) {
    const row = source.read(at, LEGACY_ENTRY_BYTES);
    const [id, keyframe, offset, size] = [
      row.toString('latin1', 0, 4),
      (row[4]! & LEGACY_KEYFRAME) !== 0,
      row.readUInt32LE(8),
      row.readUInt32LE(12),
    ];
    if (trackOf(id, layout) === undefined) continue;
    // Offsets count from the movi code or, with some writers, from the start of the file.
    base ??= offset < layout.moviStart - 4 ? layout.moviStart - 4 : 0;
    yield { id, start: base + offset + CHUNK_HEADER_BYTES, size, keyframe };
  }
}

function* scannedEntries(source: ByteSource, layout: AviLayout): Generator<Entry> {
  for (const found of scanAvi(source, layout))
    if (found.kind === 'sample') yield { id: found.id, start: found.start, size: found.end - found.start };
}

function collect(source: ByteSource, layout: AviLayout, entries: Iterable<Entry>): TrackReader[] {
  const tracks = layout.tracks.map((track) => new TrackReader(describeTrack(track), source));
  const limit = Math.min(MAX_SAMPLES, source.size / CHUNK_HEADER_BYTES);
  let count = 0;
  for (const { id, start, size, keyframe } of entries) {
    const number = trackOf(id, layout);
    if (number === undefined || start + size > source.size)
      throw new FormatError('An index points outside the file.');
    if (++count > limit)
      throw new FormatError(`It lists more samples than it can hold, or than the limit of ${MAX_SAMPLES}.`);
    const [track, { sampleBytes, picture }] = [tracks[number]!, layout.tracks[number]!];
    if (id.endsWith('pc')) {
      track.paletteChanges.push({
        sample: track.length,
        bytes: Buffer.from(source.read(start, Math.min(size, MAX_PALETTE_CHANGE_BYTES))),
      });
      continue;
    }
    const needsWhole = /^tscc$|^\p{Cc}/iu.test(picture?.fourcc ?? '') && picture?.fourcc !== '\0\0\0\0';
    const isKey =
      keyframe ??
      (!picture ||
        (isKeyframe(source.read(start, needsWhole ? size : Math.min(size, SNIFF_BYTES)), picture) ??
          track.length === 0));
    track.add(start, size, isKey, sampleBytes > 0 ? size / sampleBytes : 1);
  }
  return tracks;
}

/** An index is valid if it is not empty, and each track's first and last entries point at chunks of their size. */
function isIndexValid(source: ByteSource, tracks: TrackReader[]): boolean {
  const ends = tracks
    .filter(({ length }) => length > 0)
    .flatMap((track) => [track.sample(0), track.sample(track.length - 1)]);
  return (
    ends.length > 0 &&
    ends.every(
      ({ offset, size }) =>
        offset >= CHUNK_HEADER_BYTES && chunkAt(source, offset - CHUNK_HEADER_BYTES)?.end === offset + size,
    )
  );
}

/** A file that is cut off just between two RIFF lists shows it only in its super indexes. */
const lacksSegments = (source: ByteSource, { superIndexes }: AviLayout): boolean =>
  superIndexes.some((superIndex) => {
    const count = superIndex && superIndex.length >= 24 ? superIndex.readUInt32LE(4) : 0;
    const lastAt = 24 + 16 * (count - 1);
    return (
      count > 1 && lastAt + 8 <= superIndex!.length && superIndex!.readBigUInt64LE(lastAt) >= source.size
    );
  });

/** Uses the OpenDML indexes, else `idx1`, and scans the chunks if neither is valid. */
function readSamples(source: ByteSource, layout: AviLayout): Omit<MovieContents, 'chapters'> {
  const isFinished = isFinishedAvi(source) && !lacksSegments(source, layout);
  // OpenDML indexes leave palette changes out.
  const changesPalette = layout.tracks.some(({ header }) => header.readUInt32LE(8) & PALETTE_CHANGES_FLAG);
  const indexes = [...(changesPalette ? [] : (['opendml'] as const)), 'idx1' as const];
  for (const index of isFinished ? indexes : []) {
    try {
      const tracks = collect(
        source,
        layout,
        (index === 'opendml' ? openDmlEntries : legacyEntries)(source, layout),
      );
      if (isIndexValid(source, tracks)) return { index, needsRepair: false, tracks };
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
    }
  }
  const needsRepair = !(isFinished && changesPalette && layout.superIndexes.every(Boolean));
  return {
    index: 'scan',
    needsRepair,
    tracks: collect(source, layout, scannedEntries(source, layout)),
  };
}

export function readAvi(source: ByteSource): MovieContents {
  const layout = readAviLayout(source);
  const contents = readSamples(source, layout);
  const chapters =
    (contents.needsRepair ? undefined : listedChapters(source)) ?? scanChapters(source, layout);
  return { ...contents, chapters: fitChapters(chapters, leadDurationMs(contents.tracks)) };
}
