/* Reads plain and fragmented MP4 files. */
import { fitChapters } from '../chapters.js';
import { FormatError } from '../format-error.js';
import type { ByteSource } from '../io/byte-source.js';
import {
  atomsIn,
  children,
  descend,
  endsEarly,
  findMovieAtom,
  lostBytesAfter,
  lostHeaderError,
  trackId,
  withinTables,
  type AtomPlace,
} from '../mov/atom-reader.js';
import { ATOM_HEADER_BYTES } from '../mov/atoms.js';
import { separateChapters, type ListedTracks } from '../mov/chapter-reader.js';
import { readTracks } from '../mov/mov-reader.js';
import type { MovieContents, TrackFacts } from '../movie.js';
import { leadDurationMs } from '../presentation.js';
import { FragmentReader } from './fragment-reader.js';
import { WIDE_HEADER_BYTES } from './boxes.js';
import { DESCRIPTOR } from './mp4-track.js';

/** Where the boxes within a sound entry start in `stsd`. */
const SOUND_BOXES_AT = 44;
/** The fields of a descriptor that come before the descriptors within it, where no optional one is present. */
const FIELD_BYTES = { [DESCRIPTOR.stream]: 3, [DESCRIPTOR.decoderConfig]: 13 };

function decoderSpecificInfo(esds: Buffer): Buffer | undefined {
  for (let at = 4; at < esds.length;) {
    const tag = esds[at++]!;
    while (esds[at]! & 0x80) at++;
    const length = esds[at++] ?? 0;
    if (tag === DESCRIPTOR.decoderSpecificInfo) return esds.subarray(at, at + length);
    at += FIELD_BYTES[tag] ?? length;
  }
  return undefined;
}

const AAC_LC = 2;

/** From an AudioSpecificConfig (ISO/IEC 14496-3, 1.6.2.1). Some muxers write 2 in the sample entry, whatever is true. */
function aacChannels(config: Buffer | undefined): number | undefined {
  if (!config || config.length < 2 || config[0]! >> 3 !== AAC_LC) return undefined;
  const hasListedRate = ((config.readUInt16BE() >> 7) & 15) < 15;
  const layout = (config[1]! >> 3) & 15;
  return hasListedRate && layout >= 1 && layout <= 6 ? layout : undefined;
}

function withEditAndConfig(facts: TrackFacts, trak: Buffer): TrackFacts {
  if (!facts.sound) return facts;
  const skipTicks = Math.max(0, Math.round(((facts.edits?.[0]?.fromMs ?? 0) * facts.rate.num) / 1000));
  const [esds] = children(descend(trak, 'mdia', 'minf', 'stbl', 'stsd').subarray(SOUND_BOXES_AT), 'esds');
  const soundConfig = esds && decoderSpecificInfo(esds);
  const sound = { ...facts.sound, channels: aacChannels(soundConfig) ?? facts.sound.channels };
  return { ...facts, sound, skipTicks, startTicks: -skipTicks, soundConfig };
}

const isFragmented = (movie: Buffer): boolean => children(movie, 'mvex').length > 0;

/** Where a recording has the `moov` box that its fragments follow: after `ftyp`, and room for the header of `mdat`. */
const fragmentedHeaderAt = (source: ByteSource): number =>
  (source.size < 4 ? 0 : source.read(0, 4).readUInt32BE()) + WIDE_HEADER_BYTES;

/** A finished recording that has lost its end still has its first header and its fragments, within `mdat`. */
function findHeader(source: ByteSource): (AtomPlace & { content: Buffer }) | undefined {
  const found = findMovieAtom(source);
  if (found && found.end <= source.size) return found;
  const at = fragmentedHeaderAt(source);
  const [hidden] = atomsIn(source, at);
  return (hidden?.type === 'moov' && findMovieAtom(source, at)) || found;
}

/** A header that is cut off still serves if it has lost only what follows its tracks. */
function tracksOf(header: AtomPlace & { content: Buffer }, source: ByteSource): ListedTracks {
  const isCutOff = header.end > source.size;
  try {
    const listed = readTracks(header.content, source, withEditAndConfig);
    if (!isCutOff || listed.tracks.length > 0) return listed;
  } catch (error) {
    if (!isCutOff || !(error instanceof FormatError)) throw error;
  }
  throw lostHeaderError();
}

/** `lostBytes` counts what follows the last whole sample of a file that is cut off. */
export function readMp4(source: ByteSource): MovieContents & { lostBytes: number } {
  const header = findHeader(source);
  if (!header) throw lostHeaderError();
  return withinTables(() => {
    const { content } = header;
    const listed = tracksOf(header, source);
    const { tracks, traks, lacksSamples } = listed;
    if (isFragmented(content)) {
      const tracksById = new Map(traks.map((trak, i) => [trackId(trak), tracks[i]!]));
      const fragments = new FragmentReader(source, descend(content, 'mvex'), tracksById);
      const end = fragments.read(header.end);
      // Other programs leave finished files in fragments.
      const needsRepair =
        header.start === fragmentedHeaderAt(source) + ATOM_HEADER_BYTES || endsEarly(source);
      const contents = separateChapters(listed, source);
      const chapters = contents.chapters.concat(fitChapters(fragments.chapters, leadDurationMs(tracks)));
      return { index: 'scan', needsRepair, tracks: contents.tracks, chapters, lostBytes: source.size - end };
    }
    const needsRepair = lacksSamples || endsEarly(source);
    return {
      index: 'header',
      needsRepair,
      ...separateChapters(listed, source),
      lostBytes: needsRepair ? lostBytesAfter(tracks, source) : 0,
    };
  });
}

export function isFinishedMp4(source: ByteSource): boolean {
  const header = findHeader(source);
  return header !== undefined && !isFragmented(header.content);
}
