/* The `moov` box, both as the full index and as the header that fragments follow. */
import {
  atom,
  be16,
  be32,
  editAtom,
  FIXED_POINT_ONE,
  halves,
  IDENTITY_MATRIX,
  timeFormat,
  timesOf,
  VERSION_1,
} from '../mov/atoms.js';
import {
  CHAPTER_ROW_BYTES,
  CHAPTER_TRACK_BYTES,
  chapterReference,
  chapterTrack,
  type StoredChapter,
} from '../mov/chapter-track.js';
import {
  alternateGroup,
  dataReference,
  handlerAtom,
  nameAtoms,
  NO_LANGUAGE,
  storedName,
  trackFlags,
} from '../mov/track-atoms.js';
import { box, type Pieces } from './boxes.js';
import { ticksOf, type Mp4Track } from './mp4-track.js';
import { SampleIndex } from './sample-index.js';

/** The most that a `moov` box takes without its tables' rows and its chapters. */
export const movieFixedBytes = (tracks: number): number => 1024 * Math.max(2, tracks);

/** The most that chapters add to a `moov` box. */
export const chapterIndexBytes = (chapters: number): number =>
  chapters && CHAPTER_TRACK_BYTES + chapters * CHAPTER_ROW_BYTES;

const FULL_VOLUME = 0x100;
/** sample_depends_on and sample_is_non_sync_sample (8.8.3.1). */
export const SAMPLE_FLAGS = { keyframe: 0x2000000, other: 0x1010000 };

/** That of the sound if there is any, so that its edit is exact to the sample. */
export const movieTimescale = (tracks: readonly Mp4Track[]): number => tracks.at(-1)!.timescale;

/** What a track plays, in its own ticks: what its samples hold, but no more than the video. */
function playedTicks({ track, count }: SampleIndex, video: SampleIndex): number {
  const videoSeconds = ticksOf(video.track, video.count) / video.track.timescale;
  return Math.max(
    0,
    Math.min(ticksOf(track, count) - track.skipTicks, Math.round(videoSeconds * track.timescale)),
  );
}

function trackBox(
  index: SampleIndex,
  id: number,
  ticks: number,
  duration: number,
  references: Pieces,
): Pieces {
  const { track } = index;
  const { timescale, skipTicks, size } = track;
  const [version, words] = timeFormat(duration);
  const { count } = index;
  const endTicks =
    count && Math.min(ticksOf(track, count), Math.max(skipTicks + ticks, ticksOf(track, count - 1) + 1));
  return box(
    'trak',
    atom(
      'tkhd',
      be32([version | trackFlags(track), ...words(0), ...words(0), id, 0, ...words(duration), 0, 0]),
      be16(0, alternateGroup(track), size ? 0 : FULL_VOLUME, 0),
      be32(IDENTITY_MATRIX),
      be16(size?.width ?? 0, 0, size?.height ?? 0, 0),
    ),
    references,
    skipTicks > 0 ? editAtom(skipTicks, duration) : [],
    box(
      'mdia',
      atom('mdhd', timesOf(timescale, endTicks), be16(NO_LANGUAGE.mp4, 0)),
      handlerAtom('mp4', size ? 'vide' : 'soun', storedName(track)),
      box(
        'minf',
        size ? atom('vmhd', be32([1, 0, 0])) : atom('smhd', be32([0, 0])),
        dataReference('mp4'),
        index.sampleTable(endTicks),
      ),
    ),
    nameAtoms(storedName(track)),
  );
}

/** The video comes first. Track ids count from 1. */
export function movieBox(
  indexes: readonly SampleIndex[],
  chapters: readonly StoredChapter[],
  ...more: Uint8Array[]
): Pieces {
  const timescale = movieTimescale(indexes.map(({ track }) => track));
  const ticks = indexes.map((index) => playedTicks(index, indexes[0]!));
  const durations = indexes.map(({ track }, i) => Math.round((ticks[i]! * timescale) / track.timescale));
  const [chapterId, hasChapters] = [indexes.length + 1, chapters.length > 0];
  const durationMs = (1000 * ticks[0]!) / indexes[0]!.track.timescale;
  return box(
    'moov',
    atom(
      'mvhd',
      timesOf(timescale, durations[0]!),
      be32([FIXED_POINT_ONE, FULL_VOLUME << 16, 0, 0, ...IDENTITY_MATRIX]),
      Buffer.alloc(24),
      be32([chapterId + Number(hasChapters)]),
    ),
    ...indexes.map((index, i) =>
      trackBox(
        index,
        i + 1,
        ticks[i]!,
        durations[i]!,
        hasChapters && i === 0 ? [chapterReference(chapterId)] : [],
      ),
    ),
    hasChapters ? chapterTrack(chapters, chapterId, { dialect: 'mp4', timescale, durationMs }) : [],
    more,
  );
}

export const fragmentsDuration = (movieTicks: number): Buffer =>
  atom('mehd', be32([VERSION_1, ...halves(movieTicks)]));

/** A `moov` box with no samples, and where its `fragmentsDuration` is in it. */
export function fragmentedMovieBox(
  tracks: readonly Mp4Track[],
  recordingId?: Uint8Array,
): { bytes: Buffer; durationAt: number } {
  const defaults = tracks.map(({ sampleTicks, size }, i) =>
    atom('trex', be32([0, i + 1, 1, sampleTicks, 0, size ? SAMPLE_FLAGS.other : SAMPLE_FLAGS.keyframe])),
  );
  const content = Buffer.concat([fragmentsDuration(0), ...defaults]);
  const bytes = Buffer.concat(
    movieBox(
      tracks.map((track) => new SampleIndex(track)),
      [],
      ...(recordingId ? [atom('free', recordingId)] : []),
      atom('mvex', content),
    ),
  );
  return { bytes, durationAt: bytes.length - content.length };
}
