/* Joins and cuts recordings in our H.264 into one MP4 file with its index first, with no ffmpeg. */
import { isDeepStrictEqual } from 'node:util';
import { cutChapters, joinChapters, type Chapter } from '../chapters.js';
import type { Repair, RepairReport } from '../container.js';
import { framesOfCut } from '../cut.js';
import { FormatError } from '../format-error.js';
import type { ByteSink } from '../io/byte-sink.js';
import type { ByteSource } from '../io/byte-source.js';
import type { SoundFormat, TrackReader } from '../movie.js';
import { isShownAsStored } from '../presentation.js';
import { toNumber } from '../rational.js';
import { readRecordingId } from '../recording-id.js';
import { soundRole } from '../tracks.js';
import { writeFastStart } from './fast-start.js';
import { readMp4 } from './mp4-reader.js';
import { soundFeed, soundShape } from './remux-sound.js';
import { videoFeed, videoShape, type VideoShape } from './remux-video.js';

export interface RemuxInput {
  tracks: readonly TrackReader[];
  chapters: readonly Chapter[];
  /** Whether any PCM in it is WAVE's: little-endian, and unsigned at 8 bits. */
  hasWavePcm: boolean;
}

/** Writes the frames that `framesOfCut` gives. It yields its progress from 0 to 1. */
export type Remux = (
  sink: ByteSink,
  fromMs?: number,
  toMs?: number,
) => Generator<number, Omit<RepairReport, 'lostBytes'>>;

function shapeOf({
  tracks,
  hasWavePcm,
}: RemuxInput): { video: VideoShape; sounds: SoundFormat[] } | undefined {
  const [videoTrack, ...others] = tracks;
  const video = videoTrack && videoShape(videoTrack);
  const sounds = others.flatMap(
    (track) => soundShape(track, hasWavePcm || track.facts.pcmByteOrder === 'little') ?? [],
  );
  const isPlain = video && others.every((track) => isShownAsStored(track, videoTrack.durationMs));
  return isPlain && sounds.length === others.length ? { video, sounds } : undefined;
}

/** Undefined unless the inputs hold our H.264, and any sound tracks after it, all in the same format. */
export function planRemux(inputs: readonly RemuxInput[], recordingId?: Uint8Array): Remux | undefined {
  const [shape, ...others] = inputs.map(shapeOf);
  if (!shape || others.some((other) => !isDeepStrictEqual(other, shape))) return undefined;
  const fps = toNumber(shape.video.rate);
  let total = 0;
  const clips = inputs.map(({ tracks, chapters }) => {
    const startSeconds = total / fps;
    total += tracks[0]!.length;
    return { tracks, chapters, startSeconds, durationMs: tracks[0]!.durationMs };
  });

  return function* (sink, fromMs = 0, toMs = Infinity) {
    const { first, end } = framesOfCut(fromMs, toMs, fps, total);
    const video = videoFeed(
      inputs.map(({ tracks }) => tracks[0]!),
      shape.video,
      first,
      end,
    );
    const sounds = shape.sounds.map((format, i) => {
      const soundClips = clips.map(({ tracks, startSeconds }) => ({ track: tracks[i + 1]!, startSeconds }));
      const label = { name: soundClips[0]!.track.facts.name, role: soundRole(i, shape.sounds.length) };
      return soundFeed(soundClips, { ...format, ...label }, first / fps, end / fps);
    });
    const chapters = cutChapters(joinChapters(clips), (1000 * first) / fps, (1000 * end) / fps);
    yield* writeFastStart(sink, [video, ...sounds], chapters, recordingId);
    return { frames: end - first, durationMs: (1000 * (end - first)) / fps };
  };
}

export function repairMp4(source: ByteSource): Repair {
  const { needsRepair, tracks, chapters, lostBytes } = readMp4(source);
  if (tracks.every(({ length }) => length === 0))
    throw new FormatError('It ends before its first frame, so there is nothing to recover.');
  const remux = planRemux([{ tracks, chapters, hasWavePcm: false }], readRecordingId(source));
  if (!remux)
    throw new FormatError(
      needsRepair
        ? 'It is cut off, but only MP4 files that krut-tui recorded are repaired. "krut-tui export" saves what is there.'
        : 'It is whole, and needs no repair.',
    );
  return function* (sink) {
    return { ...(yield* remux(sink)), lostBytes };
  };
}
