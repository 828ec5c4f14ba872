/* Reads QuickTime files with a classic sample table. Fragments are not followed. */
import { FormatError } from '../format-error.js';
import type { ByteSource } from '../io/byte-source.js';
import { MAX_SAMPLES, MAX_TRACKS } from '../limits.js';
import { TrackReader, type MovieContents, type TrackFacts } from '../movie.js';
import {
  atomsIn,
  children,
  descend,
  endsEarly,
  findMovieAtom,
  headerContent,
  lostHeaderError,
  withinTables,
  type AtomPlace,
} from './atom-reader.js';
import { separateChapters, type ListedTracks } from './chapter-reader.js';
import { scanPictures } from './picture-scan.js';
import { readCompositionOffsets, readPresentation, timescaleOf } from './presentation-reader.js';
import { readLabel } from './track-atoms.js';

/** Where the atoms within a video description start. */
const VIDEO_ATOMS_AT = 86;
const PCM_CODES = ['sowt', 'twos', 'raw ', 'lpcm', 'in24', 'in32'];
/** The format flags of `lpcm` that say float, big-endian and signed. */
const LPCM_LAYOUT = 7;
const LPCM_SIGNED = 4;
/** The last pair of header slots may not have been filled yet, so the pair before it is tried too. */
const SPARE_HEADERS = 4;

type AmendFacts = (facts: TrackFacts, trak: Buffer) => TrackFacts;

function pcmByteOrder(code: string, entry: Buffer, sampleBits: number): TrackFacts['pcmByteOrder'] {
  const layout = code === 'lpcm' ? entry.readUInt32BE(60) & LPCM_LAYOUT : undefined;
  if (sampleBits === 8) return code === 'raw ' || layout === 0 ? 'little' : undefined;
  if (sampleBits !== 16) return undefined;
  return code === 'twos' ? 'big' : code === 'sowt' || layout === LPCM_SIGNED ? 'little' : undefined;
}

function describe(media: Buffer, tables: Buffer): TrackFacts {
  const rate = { num: timescaleOf(descend(media, 'mdhd')), den: 1 };
  const handler = descend(media, 'hdlr').toString('latin1', 8, 12);
  const entry = descend(tables, 'stsd').subarray(8);
  const code = entry.toString('latin1', 4, 8);
  if (handler === 'vide') {
    const [config] = children(entry.subarray(VIDEO_ATOMS_AT), 'avcC');
    return {
      kind: 'video',
      rate,
      picture: {
        fourcc: code === 'raw ' ? 'qraw' : code,
        width: entry.readUInt16BE(32),
        height: entry.readUInt16BE(34),
        depth: entry.readUInt16BE(82),
        ...(config && { config }),
      },
    };
  }
  if (handler !== 'soun') return { kind: 'other', rate };
  const [sampleRate, channels, sampleBits] =
    entry.readUInt16BE(16) === 2
      ? [entry.readDoubleBE(40), entry.readUInt32BE(48), entry.readUInt32BE(56)]
      : [entry.readUInt16BE(32), entry.readUInt16BE(24), entry.readUInt16BE(26)];
  return {
    kind: 'audio',
    rate,
    sound: { codec: PCM_CODES.includes(code) ? 'pcm' : code, sampleRate, channels, sampleBits },
    pcmByteOrder: pcmByteOrder(code, entry, sampleBits),
  };
}

function readTrack(
  trak: Buffer,
  movieTimescale: number,
  source: ByteSource,
  budget: { samples: number },
  amend: AmendFacts,
): { track: TrackReader; lacksSamples: boolean } {
  const media = descend(trak, 'mdia');
  const tables = descend(media, 'minf', 'stbl');
  const facts = describe(media, tables);
  const extensions = facts.picture && descend(tables, 'stsd').subarray(8 + VIDEO_ATOMS_AT);
  const shown = readPresentation(trak, movieTimescale, extensions);
  const track = new TrackReader(amend({ ...facts, ...shown, ...readLabel(trak) }, trak), source);
  const [times, groups, sizes] = ['stts', 'stsc', 'stsz'].map((type) => descend(tables, type)) as [
    Buffer,
    Buffer,
    Buffer,
  ];
  const [wide] = children(tables, 'co64');
  const places = wide ?? descend(tables, 'stco');
  const [syncs] = children(tables, 'stss');
  const keyframes =
    syncs &&
    new Set(Array.from({ length: (syncs.length - 8) >> 2 }, (_, i) => syncs.readUInt32BE(8 + 4 * i) - 1));
  const pcm = track.facts.sound?.codec === 'pcm' ? track.facts.sound : undefined;

  let [groupAt, timeAt, timeUsed, sample] = [8, 8, 0, 0];
  let [lastOffset, lastSize] = [-1, -1];
  for (let number = 1; number <= places.readUInt32BE(4); number++) {
    while (groupAt + 12 < 8 + 12 * groups.readUInt32BE(4) && groups.readUInt32BE(groupAt + 12) <= number)
      groupAt += 12;
    const count = groups.readUInt32BE(groupAt + 4);
    let offset = wide ? Number(places.readBigUInt64BE(8 * number)) : places.readUInt32BE(4 + 4 * number);
    // Each block of PCM counts as a sample, so a whole chunk is given as one.
    for (let i = 0; i < (pcm ? 1 : count); i++, sample++, timeUsed++) {
      if (--budget.samples < 0)
        throw new FormatError(`It lists more samples than it can hold, or than the limit of ${MAX_SAMPLES}.`);
      for (; !pcm && timeUsed >= times.readUInt32BE(timeAt); timeUsed = 0) timeAt += 8;
      const size = pcm
        ? (count * pcm.channels * pcm.sampleBits) / 8
        : sizes.readUInt32BE(4) || sizes.readUInt32BE(12 + 4 * sample);
      if (offset + size > source.size) {
        const blocks = pcm ? Math.floor(((source.size - offset) * count) / size) : 0;
        if (blocks > 0) track.add(offset, Math.floor((blocks * size) / count), true, blocks);
        return { track, lacksSamples: true };
      }
      const ticks = pcm ? count : times.readUInt32BE(timeAt + 4);
      // A sample that points at the bytes of the one before it is a repeat.
      if (offset === lastOffset && size === lastSize) {
        track.lengthenLast(ticks);
        track.mergedRepeats++;
      } else track.add(offset, Math.floor(size), keyframes?.has(sample) ?? true, ticks);
      [lastOffset, lastSize] = [offset, size];
      offset += size;
    }
  }
  return { track, lacksSamples: false };
}

/** The tracks that the content of a `moov` atom lists. */
export function readTracks(
  movie: Buffer,
  source: ByteSource,
  amend: AmendFacts = (facts) => facts,
): ListedTracks {
  const traks = children(movie, 'trak');
  if (traks.length > MAX_TRACKS) throw new FormatError(`It has more than the limit of ${MAX_TRACKS} tracks.`);
  const budget = { samples: Math.min(MAX_SAMPLES, source.size) };
  const read = withinTables(() => {
    const [header] = children(movie, 'mvhd');
    return traks.map((trak) => {
      const each = readTrack(trak, header ? timescaleOf(header) : 0, source, budget, amend);
      each.track.compositionOffsets = readCompositionOffsets(
        descend(trak, 'mdia', 'minf', 'stbl'),
        each.track.length,
      );
      return each;
    });
  });
  return {
    tracks: read.map(({ track }) => track),
    traks,
    lacksSamples: read.some((each) => each.lacksSamples),
  };
}

type Salvage = Pick<MovieContents, 'tracks' | 'chapters'>;
const NOTHING: Salvage = { tracks: [], chapters: [] };

/** The tracks of a header that may be cut off or stale. None if it cannot be read, or lists no sample that is there. */
function usableTracks(source: ByteSource, header: AtomPlace): Salvage {
  try {
    const { tracks, chapters } = separateChapters(readTracks(headerContent(source, header), source), source);
    return tracks.some(({ length }) => length > 0) ? { tracks, chapters } : NOTHING;
  } catch (error) {
    if (error instanceof FormatError) return NOTHING;
    throw error;
  }
}

/** What is left of the header, or an earlier one: `MovWriter` leaves those behind as free space. */
function salvagedTracks(source: ByteSource): Salvage {
  let headers: AtomPlace[] = [];
  for (const place of atomsIn(source))
    if (
      ['moov', 'free'].includes(place.type) &&
      source.read(place.start + 4, 4).toString('latin1') === 'mvhd'
    )
      headers = [...headers.slice(1 - SPARE_HEADERS), place];
  const totalMs = ({ tracks }: Salvage): number =>
    tracks.reduce((sum, { durationMs }) => sum + durationMs, 0);
  return headers
    .map((header) => usableTracks(source, header))
    .reduce((best, each) => (totalMs(each) > totalMs(best) ? each : best), NOTHING);
}

export function readMov(source: ByteSource): MovieContents {
  const movie = findMovieAtom(source);
  if (movie && movie.end <= source.size) {
    const listed = readTracks(movie.content, source);
    return {
      index: 'header',
      needsRepair: listed.lacksSamples || endsEarly(source),
      ...separateChapters(listed, source),
    };
  }
  const salvage = salvagedTracks(source);
  if (salvage.tracks.length > 0) return { index: 'header', needsRepair: true, ...salvage };
  const pictures = scanPictures(source);
  if (!pictures) throw lostHeaderError();
  return { index: 'scan', needsRepair: true, tracks: [pictures], chapters: [] };
}
