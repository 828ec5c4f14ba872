/* Reads what a `trak` atom says of how its samples are shown: its matrix, pixel shape, edit list and frame order. */
import { FormatError } from '../format-error.js';
import type { Edit, TrackFacts } from '../movie.js';
import { children, descend } from './atom-reader.js';

/** Editors write a few. Each one costs a walk through the track. */
const MAX_EDITS = 1000;
const EMPTY_EDIT = -1;
/** No real pixel is further from square. */
const MAX_PIXEL_ASPECT = 8;

/** `mvhd` and `mdhd` start alike. */
export const timescaleOf = (header: Buffer): number => header.readUInt32BE(header[0] === 1 ? 20 : 12);

/** ISO/IEC 14496-12, 8.3.2. A matrix is taken for the nearest quarter turn. */
function readMatrix(trak: Buffer): Pick<TrackFacts, 'rotation' | 'isMirrored'> {
  const [header] = children(trak, 'tkhd');
  const at = header?.[0] === 1 ? 52 : 40;
  if (!header || header.length < at + 20) return {};
  const [a, b, c, d] = [0, 4, 12, 16].map((offset) => header.readInt32BE(at + offset)) as [
    number,
    number,
    number,
    number,
  ];
  const rotation = ((Math.round(Math.atan2(b, a) / (Math.PI / 2)) + 4) % 4) * 90;
  return { ...(rotation !== 0 && { rotation }), ...(a * d < b * c && { isMirrored: true }) };
}

/** 8.6.6. */
function readEdits(trak: Buffer, movieTimescale: number, timescale: number): Edit[] | undefined {
  const [list] = children(trak, 'edts').flatMap((edts) => children(edts, 'elst'));
  const count = list?.readUInt32BE(4);
  if (!list || !count || !movieTimescale || !timescale) return undefined;
  if (count > MAX_EDITS) throw new FormatError(`A track has more than the limit of ${MAX_EDITS} edits.`);
  const isWide = list[0] === 1;
  return Array.from({ length: count }, (_, i) => {
    const at = 8 + i * (isWide ? 20 : 12);
    const duration = isWide ? Number(list.readBigUInt64BE(at)) : list.readUInt32BE(at);
    const from = isWide ? Number(list.readBigInt64BE(at + 8)) : list.readInt32BE(at + 4);
    const isOpenEnded = duration === 0 && from !== EMPTY_EDIT && i === count - 1;
    return {
      fromMs: from === EMPTY_EDIT ? undefined : (1000 * from) / timescale,
      durationMs: isOpenEnded ? Infinity : (1000 * duration) / movieTimescale,
    };
  });
}

/** `extensions` are the atoms within a video track's description. */
export function readPresentation(
  trak: Buffer,
  movieTimescale: number,
  extensions: Buffer | undefined,
): Partial<TrackFacts> {
  const edits = readEdits(trak, movieTimescale, timescaleOf(descend(trak, 'mdia', 'mdhd')));
  const [shape] = extensions ? children(extensions, 'pasp') : [];
  const pixelAspect = shape && shape.length >= 8 ? shape.readUInt32BE(0) / shape.readUInt32BE(4) : 1;
  const isAnamorphic = pixelAspect !== 1 && Math.max(pixelAspect, 1 / pixelAspect) <= MAX_PIXEL_ASPECT;
  return {
    ...(edits && { edits }),
    ...(extensions && readMatrix(trak)),
    ...(isAnamorphic && { pixelAspect }),
  };
}

/** From `ctts` (8.6.1.3), for the first `count` samples. */
export function readCompositionOffsets(tables: Buffer, count: number): number[] | undefined {
  const [table] = children(tables, 'ctts');
  if (!table) return undefined;
  const offsets: number[] = [];
  for (let at = 8; at + 8 <= table.length && offsets.length < count; at += 8)
    for (let left = table.readUInt32BE(at); left > 0 && offsets.length < count; left--)
      offsets.push(table.readInt32BE(at + 4));
  return offsets;
}
