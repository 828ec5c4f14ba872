/* Reads the headers of an AVI file. Nothing here trusts the sizes of the RIFF and movi lists, which a cut-off file has wrong. */
import { FormatError } from '../format-error.js';
import type { ByteSource } from '../io/byte-source.js';
import { MAX_HEADER_BYTES, MAX_TRACKS } from '../limits.js';
import { chunk } from '../riff/chunks.js';
import { chunkAt, chunksIn, type ChunkPlace } from '../riff/walk.js';
import type { CopiedTrack } from '../tracks.js';
import { readBitmapFormat } from './avi-track.js';

const MIN_STREAM_HEADER_BYTES = 48;
/** These describe the old file's layout, not the track. */
const LAYOUT_CHUNKS = ['indx', 'JUNK', 'strh'];

export interface AviLayout {
  tracks: CopiedTrack[];
  /** Each track's `indx` chunk, if it has one. */
  superIndexes: (Buffer | undefined)[];
  /** Where the first sample's chunk is. */
  moviStart: number;
}

const contentOf = (source: ByteSource, { start, end }: ChunkPlace): Buffer =>
  Buffer.from(source.read(start, end - start));

function readTrack(source: ByteSource, list: ChunkPlace, number: number): CopiedTrack {
  const chunks = [...chunksIn(source, list.start, list.end)].filter(
    ({ end, listType }) => end <= list.end && !listType,
  );
  const [header, format] = ['strh', 'strf']
    .map((id) => chunks.find((each) => each.id === id))
    .map((place) => place && contentOf(source, place));
  if (!header || header.length < MIN_STREAM_HEADER_BYTES)
    throw new FormatError(`The header of track ${number} is missing or too short.`);
  const type = header.toString('latin1', 0, 4);
  const picture = type === 'vids' && format ? readBitmapFormat(format) : undefined;
  return {
    kind: 'copied',
    type,
    header,
    chunks: chunks
      .filter(({ id }) => !LAYOUT_CHUNKS.includes(id))
      .map((place) => chunk(place.id, contentOf(source, place))),
    rate: { den: header.readUInt32LE(20), num: header.readUInt32LE(24) },
    // Some writers put a frame's size here, which readers ignore.
    sampleBytes: type === 'vids' ? 0 : header.readUInt32LE(44),
    picture,
  };
}

export function readAviLayout(source: ByteSource): AviLayout {
  const riff = chunkAt(source, 0);
  if (riff?.id !== 'RIFF' || riff.listType !== 'AVI ')
    throw new FormatError('It is not an AVI file, or it ends before its header.');
  let tracks: CopiedTrack[] = [];
  let superIndexes: AviLayout['superIndexes'] = [];
  for (const place of chunksIn(source, riff.start, Math.min(source.size, MAX_HEADER_BYTES))) {
    if (place.listType === 'movi' && tracks.length > 0)
      return { tracks, superIndexes, moviStart: place.start };
    if (place.listType !== 'hdrl') continue;
    if (place.end > Math.min(source.size, MAX_HEADER_BYTES)) break;
    const lists = [...chunksIn(source, place.start, place.end)].filter(
      ({ listType, end }) => listType === 'strl' && end <= place.end,
    );
    if (lists.length > MAX_TRACKS)
      throw new FormatError(`It has ${lists.length} tracks, and AVI allows ${MAX_TRACKS}.`);
    tracks = lists.map((list, number) => readTrack(source, list, number));
    superIndexes = lists.map((list) => {
      const place = [...chunksIn(source, list.start, list.end)].find(
        ({ id, end }) => id === 'indx' && end <= list.end,
      );
      return place && contentOf(source, place);
    });
  }
  throw new FormatError('Its header is cut off or damaged, so its contents cannot be told.');
}

function findLast(
  chunks: Iterable<ChunkPlace>,
  isWanted: (place: ChunkPlace) => boolean,
): ChunkPlace | undefined {
  let found;
  for (const place of chunks) if (isWanted(place)) found = place;
  return found;
}

/** Whether the file ends where its lists do, and its last list has an index. */
export function isFinishedAvi(source: ByteSource): boolean {
  const last = findLast(chunksIn(source, 0, source.size), () => true);
  if (last?.id !== 'RIFF' || last.end !== source.size) return false;
  if (last.listType === 'AVI ')
    return findLast(chunksIn(source, last.start, last.end), ({ id }) => id === 'idx1') !== undefined;
  const [movi] = chunksIn(source, last.start, last.end);
  if (movi) for (const { id } of chunksIn(source, movi.start, movi.end)) if (id.startsWith('ix')) return true;
  return false;
}
