/* Reads the chapter track of a QuickTime or MP4 file. */
import type { Chapter } from '../chapters.js';
import type { ByteSource } from '../io/byte-source.js';
import { MAX_CHAPTERS, MAX_TEXT_BYTES } from '../limits.js';
import type { MovieContents, TrackReader } from '../movie.js';
import { leadDurationMs } from '../presentation.js';
import { children, descend, trackId, withinTables } from './atom-reader.js';

/** What a movie's header lists. */
export interface ListedTracks {
  tracks: TrackReader[];
  /** The `trak` atom of each. */
  traks: Buffer[];
  /** Whether the header lists samples that lie past the end of the file. */
  lacksSamples: boolean;
}

const TEXT_HANDLERS = ['text', 'sbtl'];
const UTF16_BY_MARK: Partial<Record<string, string>> = { feff: 'utf-16be', fffe: 'utf-16le' };

/** The position among `traks` of the text track that another one names as its chapters, or -1. */
function findChapterTrack(traks: readonly Buffer[]): number {
  const references = traks
    .flatMap((trak) => children(trak, 'tref'))
    .flatMap((tref) => children(tref, 'chap'));
  const id = references.find(({ length }) => length >= 4)?.readUInt32BE(0);
  if (id === undefined) return -1;
  return traks.findIndex(
    (trak) =>
      trackId(trak) === id && TEXT_HANDLERS.includes(descend(trak, 'mdia', 'hdlr').toString('latin1', 8, 12)),
  );
}

function textOf(sample: Buffer): string {
  const text = sample.subarray(2, sample.length < 2 ? 0 : 2 + sample.readUInt16BE(0));
  return new TextDecoder(UTF16_BY_MARK[text.toString('hex', 0, 2)]).decode(text).split('\0')[0]!;
}

/** A first sample with no text only fills the time before the first chapter. */
function readChapterTrack(track: TrackReader, source: ByteSource): Chapter[] {
  return Array.from({ length: Math.min(track.length, MAX_CHAPTERS) }, (_, number) => {
    const { offset, size, timeMs } = track.sample(number);
    return {
      startMs: Math.round(timeMs),
      title: textOf(source.read(offset, Math.min(size, 2 + MAX_TEXT_BYTES))),
    };
  }).filter(({ title }, number) => number > 0 || title !== '');
}

/** Takes the chapter track out of the list. A file that is cut off keeps the chapters that start in what is left. */
export function separateChapters(
  { tracks: all, traks, lacksSamples }: ListedTracks,
  source: ByteSource,
): Pick<MovieContents, 'tracks' | 'chapters'> {
  const text = all[withinTables(() => findChapterTrack(traks))];
  const tracks = all.filter((track) => track !== text);
  const endMs = lacksSamples ? leadDurationMs(tracks) : Infinity;
  return {
    tracks,
    chapters: text ? readChapterTrack(text, source).filter(({ startMs }) => startMs < endMs) : [],
  };
}
