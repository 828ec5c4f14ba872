/* H.264 as MP4 stores it (ISO/IEC 14496-15): NAL units after their lengths, and the parameter sets in the header. */
import { FormatError } from '../../format-error.js';
import { bufferOf, copyInto } from '../../io/copy.js';
import { NAL_TYPE, nalType, splitNalUnits } from './nal-units.js';

const LENGTH_BYTES = 4;
/** Where the count of sequence parameter sets is in an AVCDecoderConfigurationRecord. */
const SPS_COUNT_AT = 5;
/** In the record, and in a sequence parameter set. */
const LEVEL_AT = 3;

const isParameterSet = (unit: Uint8Array): boolean =>
  nalType(unit) === NAL_TYPE.sps || nalType(unit) === NAL_TYPE.pps;

/** The AVCDecoderConfigurationRecord for a stream, from the parameter sets before its keyframe. */
export function avcConfig(keyframe: Uint8Array): Buffer {
  const [sps, ...ppsList] = splitNalUnits(keyframe).filter(isParameterSet);
  if (!sps || ppsList.length === 0)
    throw new FormatError('The first frame of an MP4 file must be an H.264 keyframe.');
  const sized = (unit: Buffer): Buffer[] => [Buffer.of(unit.length >> 8, unit.length & 0xff), unit];
  const [version, profileAndLevel] = [1, sps.subarray(1, 4)];
  return Buffer.concat([
    Buffer.of(version, ...profileAndLevel, 0xfc | (LENGTH_BYTES - 1), 0xe0 | 1),
    ...sized(sps),
    Buffer.of(ppsList.length),
    ...ppsList.flatMap(sized),
  ]);
}

/** The parameter sets in a record. Of a damaged one, those that are whole. */
export function parameterSetsOf(config: Uint8Array): Uint8Array[] {
  const units = [];
  let at = SPS_COUNT_AT;
  for (const countMask of [0x1f, 0xff]) {
    for (let left = (config[at++] ?? 0) & countMask; left > 0 && at + 2 < config.length; left--) {
      const end = at + 2 + ((config[at]! << 8) | config[at + 1]!);
      if (end <= config.length && end > at + 2) units.push(config.subarray(at + 2, end));
      at = end;
    }
  }
  return units;
}

/** A copy of an Annex B frame as a sample. It is no longer than the frame, if start codes have four bytes as ours do. */
export function avcSample(frame: Uint8Array): Buffer {
  const units = splitNalUnits(frame).filter((unit) => !isParameterSet(unit));
  const sample = Buffer.allocUnsafe(units.reduce((sum, unit) => sum + LENGTH_BYTES + unit.length, 0));
  let at = 0;
  for (const unit of units) {
    copyInto(sample, sample.writeUInt32BE(unit.length, at), unit);
    at += LENGTH_BYTES + unit.length;
  }
  return sample;
}

/** The same record at another level. */
export function withLevel(config: Uint8Array, level: number): Buffer {
  const copy = Buffer.from(config);
  copy[LEVEL_AT] = parameterSetsOf(copy)[0]![LEVEL_AT] = level;
  return copy;
}

/** Views of a sample's NAL units, as far as they are whole. */
export function unitsOfSample(sample: Uint8Array): Buffer[] {
  const bytes = bufferOf(sample);
  const units = [];
  for (let at = 0; at + LENGTH_BYTES < bytes.length;) {
    const start = at + LENGTH_BYTES;
    at = start + bytes.readUInt32BE(at);
    if (at > start && at <= bytes.length) units.push(bytes.subarray(start, at));
  }
  return units;
}

/** A sample without the SEI messages at its start, where the pointer track is. */
export function withoutSei(sample: Uint8Array): Uint8Array {
  const slice = unitsOfSample(sample).find((unit) => nalType(unit) !== NAL_TYPE.sei);
  return slice ? sample.subarray(slice.byteOffset - sample.byteOffset - LENGTH_BYTES) : sample;
}
