import { codecName } from '../codecs/codecs.js';
import { FormatError } from '../format-error.js';
import { blockBytes, type AudioTrack, type VideoTrack } from '../tracks.js';
import { atom, ATOM_HEADER_BYTES, be16, be32, halves, IDENTITY_MATRIX, visualSampleEntry } from './atoms.js';
import { chapterReference, chapterTrack, type StoredChapter } from './chapter-track.js';
import { headerAtom, headerBytes, type HeaderPiece } from './header-slot.js';
import type { MovStream } from './mov-stream.js';
import {
  alternateGroup,
  dataReference,
  handlerAtom,
  nameAtoms,
  NO_LANGUAGE,
  storedName,
  trackFlags,
} from './track-atoms.js';

const MOVIE_TIMESCALE = 1000;
export const VIDEO_CODES: Partial<Record<string, string>> = { h264: 'avc1', mjpeg: 'jpeg', png: 'png ' };

function videoDescription({ fourcc, width, height, config }: VideoTrack): Buffer {
  const code = VIDEO_CODES[codecName(fourcc) ?? ''];
  if (!code) throw new FormatError('QuickTime files take h264, mjpeg or png. Use AVI for the other codecs.');
  const spatialQuality = 512;
  return visualSampleEntry(
    code,
    { width, height },
    spatialQuality,
    ...(config ? [atom('avcC', config)] : []),
  );
}

function soundDescription(track: AudioTrack): Buffer {
  const { sampleRate, channels, sampleBits } = track;
  if (track.encoding) throw new FormatError('QuickTime files take only PCM sound.');
  if (sampleRate <= 0xffff)
    return atom(
      sampleBits === 8 ? 'raw ' : 'sowt',
      be16(0, 0, 0, 1),
      be32([0, 0]),
      be16(channels, sampleBits, 0, 0, sampleRate, 0),
    );
  // Higher rates need version 2, whose older fields hold fixed values.
  const rate = Buffer.alloc(8);
  rate.writeDoubleBE(sampleRate);
  const [signed, packed] = [4, 8];
  const layout = be32([
    channels,
    0x7f000000,
    sampleBits,
    packed | (sampleBits === 8 ? 0 : signed),
    blockBytes(track),
    1,
  ]);
  return atom(
    'lpcm',
    be16(0, 0, 0, 1),
    be16(2, 0, 0, 0, 3, 16, 0xfffe, 0),
    be32([0x10000, 72]),
    rate,
    layout,
  );
}

/** With `granuleBytes`, free space after each table lets it grow to a multiple of that without moving what follows. */
function sampleTable({ track, tables }: MovStream, granuleBytes: number | undefined): HeaderPiece[] {
  const atoms = tables.flatMap(([table, fields]) => {
    const pieces = headerAtom(table.type, fields, table);
    if (!granuleBytes) return pieces;
    const roomBytes = granuleBytes - 1 - ((headerBytes(pieces) + ATOM_HEADER_BYTES) % granuleBytes);
    return [...pieces, ...headerAtom('free', roomBytes)];
  });
  return headerAtom(
    'stbl',
    atom('stsd', be32([0, 1]), track.kind === 'video' ? videoDescription(track) : soundDescription(track)),
    atoms,
  );
}

const timescaleOf = ({ track }: MovStream): number =>
  track.kind === 'video' ? track.rate.num : track.sampleRate;
const mediaDuration = ({ track, ticks }: MovStream): number =>
  ticks * (track.kind === 'video' ? track.rate.den : 1);
const movieDuration = (stream: MovStream): number =>
  Math.round((mediaDuration(stream) * MOVIE_TIMESCALE) / timescaleOf(stream));

function trackAtom(
  stream: MovStream,
  number: number,
  references: readonly Buffer[],
  granuleBytes: number | undefined,
): HeaderPiece[] {
  const label = stream.track.kind === 'audio' ? stream.track : {};
  const video = stream.track.kind === 'video' ? stream.track : undefined;
  const [timescale, duration] = [timescaleOf(stream), mediaDuration(stream)];
  const times =
    duration < 2 ** 32
      ? [0, 0, 0, timescale, duration]
      : [0x1000000, 0, 0, 0, 0, timescale, ...halves(duration)];
  const shape = [...IDENTITY_MATRIX, (video?.width ?? 0) * 0x10000, (video?.height ?? 0) * 0x10000];
  return headerAtom(
    'trak',
    atom(
      'tkhd',
      be32([trackFlags(label), 0, 0, number + 1, 0, movieDuration(stream), 0, 0]),
      be16(0, alternateGroup(label), video ? 0 : 0x100, 0),
      be32(shape),
    ),
    ...references,
    headerAtom(
      'mdia',
      atom('mdhd', be32(times), be16(NO_LANGUAGE.mov, 0)),
      handlerAtom('mov', video ? 'vide' : 'soun', storedName(label)),
      headerAtom(
        'minf',
        video ? atom('vmhd', be32([1, 0, 0])) : atom('smhd', be32([0, 0])),
        dataReference('mov'),
        sampleTable(stream, granuleBytes),
      ),
    ),
    ...nameAtoms(storedName(label)),
  );
}

/** The content of the `moov` atom. */
export function movieContent(
  streams: readonly MovStream[],
  chapters: readonly StoredChapter[],
  granuleBytes?: number,
): HeaderPiece[] {
  const chapterId = streams.length + 1;
  const hasChapters = chapters.length > 0;
  const duration = Math.max(...streams.map(movieDuration));
  const header = atom(
    'mvhd',
    be32([
      0,
      0,
      0,
      MOVIE_TIMESCALE,
      duration,
      0x10000,
      0x1000000,
      0,
      0,
      ...IDENTITY_MATRIX,
      0,
      0,
      0,
      0,
      0,
      0,
      chapterId + Number(hasChapters),
    ]),
  );
  const traks = streams.flatMap((stream, i) =>
    trackAtom(stream, i, hasChapters && i === 0 ? [chapterReference(chapterId)] : [], granuleBytes),
  );
  const movie = {
    dialect: 'mov',
    timescale: MOVIE_TIMESCALE,
    durationMs: movieDuration(streams[0]!),
  } as const;
  return [header, ...traks, ...(hasChapters ? [chapterTrack(chapters, chapterId, movie)] : [])];
}
