/* The video of a remux: our H.264, copied, but for the stretch from a cut to the next keyframe. */
import { codecName } from '../codecs/codecs.js';
import { avcConfig, avcSample, parameterSetsOf, unitsOfSample } from '../codecs/h264/avc-format.js';
import { h264 } from '../codecs/h264/codec.js';
import { isBaselinePps } from '../codecs/h264/parameter-sets.js';
import { Reencoder } from '../codecs/h264/reencoder.js';
import type { TrackReader } from '../movie.js';
import { isShownAsStored } from '../presentation.js';
import { lowestTerms, toNumber, type Rational } from '../rational.js';
import type { TrackFeed } from './fast-start.js';
import { avcTrack } from './mp4-track.js';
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

function sampleOf(track: TrackReader, number: number): Mp4Sample {
  const [bytes, { keyframe }] = [track.read(number), track.sample(number)];
  return { bytes: track.facts.picture!.config ? bytes : avcSample(bytes), keyframe };
}

/** Frames `first` up to `end` of one track. */
function* samplesOf(track: TrackReader, shape: VideoShape, first: number, end: number): Generator<Mp4Sample> {
  let number = first;
  if (!track.sample(first).keyframe) {
    const unitsOf = (each: number): Buffer[] => unitsOfSample(sampleOf(track, each).bytes);
    const reencoder = new Reencoder({
      ...shape,
      fps: toNumber(shape.rate),
      isBaseline: parameterSetsOf(shape.config).some(isBaselinePps),
    });
    while (!track.sample(number).keyframe) number--;
    for (; number < first; number++) reencoder.decode(unitsOf(number));
    for (; number < end && !track.sample(number).keyframe; number++) {
      reencoder.decode(unitsOf(number));
      const isBeforeKeyframe = number + 1 < track.length && track.sample(number + 1).keyframe;
      const { bytes, keyframe } = reencoder.encode(isBeforeKeyframe ? unitsOf(number + 1) : undefined);
      yield { bytes: avcSample(bytes), keyframe };
    }
  }
  for (; number < end; number++) yield sampleOf(track, number);
}

/** Frames `first` up to `end` of the tracks, one after the other. */
export function videoFeed(
  tracks: readonly TrackReader[],
  shape: VideoShape,
  first: number,
  end: number,
): TrackFeed {
  const stretches: [track: TrackReader, first: number, end: number][] = [];
  let start = 0;
  for (const track of tracks) {
    const [from, to] = [Math.max(0, first - start), Math.min(track.length, end - start)];
    if (from < to) stretches.push([track, from, to]);
    start += track.length;
  }
  let keyframes = 0;
  for (const [track, from, to] of stretches) {
    // The encoder may make a keyframe of any frame that it codes.
    let isCopied = false;
    for (let number = from; number < to; number++) {
      const { keyframe } = track.sample(number);
      isCopied ||= keyframe;
      keyframes += Number(keyframe || !isCopied);
    }
  }
  function* samples(): Generator<Mp4Sample> {
    for (const [track, from, to] of stretches) yield* samplesOf(track, shape, from, to);
  }
  return { track: avcTrack(shape, shape.config), count: end - first, keyframes, samples: samples() };
}
