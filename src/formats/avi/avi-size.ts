import type { SizeModel } from '../muxer.js';
import { CHUNK_HEADER_BYTES, LIST_HEADER_BYTES, padded } from '../riff/chunks.js';
import type { Track } from '../tracks.js';
import { headerList, newStreams } from './avi-header.js';
import { LEGACY_ENTRY_BYTES, STANDARD_ENTRY_BYTES, STANDARD_INDEX_HEADER_BYTES } from './avi-index.js';

/** The size at which a RIFF segment is closed. Old players cannot read a first segment past it. */
export const SEGMENT_BYTES = 2 ** 30;

export function aviSizeModel(tracks: readonly Track[], segmentBytes = SEGMENT_BYTES): SizeModel {
  const header = headerList(newStreams(tracks), { indexed: false, firstSegmentFrames: 0, fileBytes: 0 });
  const perSegment = 2 * LIST_HEADER_BYTES + tracks.length * STANDARD_INDEX_HEADER_BYTES;
  // Any two neighbouring segments hold more than one segment's worth, or they would be one.
  const segments = (bytes: number): number => 1 + Math.ceil((2 * bytes) / (segmentBytes - 2 * perSegment));
  return {
    sampleBytes: (payloadBytes) =>
      CHUNK_HEADER_BYTES + padded(payloadBytes) + LEGACY_ENTRY_BYTES + STANDARD_ENTRY_BYTES,
    fileBytes(samplesBytes) {
      const bytes = header.length + CHUNK_HEADER_BYTES + samplesBytes;
      return bytes + segments(bytes) * perSegment;
    },
  };
}
