/* Our H.264 as it is copied into an MP4 file. */
import { codecName } from '../codecs/codecs.js';
import { avcConfig, avcSample } from '../codecs/h264/avc-format.js';
import { h264 } from '../codecs/h264/codec.js';
import type { TrackReader } from '../movie.js';
import { isShownAsStored } from '../presentation.js';
import { lowestTerms, type Rational } from '../rational.js';
import type { Mp4Sample } from './sample-index.js';

/** What must be equal in tracks that are joined. */
export interface VideoShape {
  width: number;
  height: number;
  rate: Rational;
  config: Buffer;
}

/** Undefined unless it is our H.264, played from a keyframe at a constant rate. */
export function videoShape(track: TrackReader): VideoShape | undefined {
  const { picture, rate } = track.facts;
  if (!picture || codecName(picture.fourcc) !== 'h264' || track.length === 0 || !isShownAsStored(track))
    return undefined;
  const { keyframe, durationMs } = track.sample(0);
  if (!keyframe || !(durationMs > 0) || !h264.canDecode!(track.read(0), picture)) return undefined;
  for (const sample of track) if (sample.size === 0 || sample.durationMs !== durationMs) return undefined;
  return {
    width: picture.width,
    height: picture.height,
    rate: lowestTerms(rate.num, Math.round((durationMs * rate.num) / 1000)),
    config: picture.config ? Buffer.from(picture.config) : avcConfig(track.read(0)),
  };
}

export function sampleOf(track: TrackReader, number: number): Mp4Sample {
  const [bytes, { keyframe }] = [track.read(number), track.sample(number)];
  return { bytes: track.facts.picture!.config ? bytes : avcSample(bytes), keyframe };
}
