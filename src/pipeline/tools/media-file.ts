/* Probes recorded files and decodes frames from them. */
import { closeSync } from 'node:fs';
import { formatDuration } from '../../config/values.js';
import { codecName, CODECS } from '../../formats/codecs/codecs.js';
import type { Picture } from '../../formats/codecs/picture.js';
import { CONTAINERS } from '../../formats/containers.js';
import { FormatError } from '../../formats/format-error.js';
import { FrameReader, isRepeat } from '../../formats/frames.js';
import { FileSource, type ByteSource } from '../../formats/io/byte-source.js';
import { ASSUMED_FPS } from '../../formats/mov/picture-scan.js';
import type { TrackReader } from '../../formats/movie.js';
import {
  isShownAsStored,
  shownDurationMs,
  shownFrameTimesMs,
  shownSize,
} from '../../formats/presentation.js';
import { openMovie, type Movie } from '../../formats/open-movie.js';
import { toNumber } from '../../formats/rational.js';
import { averageRateOf } from '../../formats/steady-rate.js';
import { KrutError, usageError } from '../../messages/errors.js';
import { quoted } from '../../messages/text.js';
import { readError } from '../files/file-errors.js';
import { openPlainFile } from '../files/reading.js';
import { frameByFfmpeg } from './frame-by-ffmpeg.js';

async function withMovie<T>(
  path: string,
  work: (movie: Movie, source: ByteSource) => T | Promise<T>,
): Promise<T> {
  const fd = openPlainFile(path);
  try {
    const source = new FileSource(fd);
    return await work(openMovie(source), source);
  } catch (error) {
    throw error instanceof FormatError
      ? new KrutError(`Cannot read ${quoted(path)}. ${error.message}`)
      : readError(error, path);
  } finally {
    closeSync(fd);
  }
}

const seconds = (ms: number): number => Math.round(ms) / 1000;

function countFrames(track: TrackReader, container: Movie['container']) {
  const { hasFixedRate } = CONTAINERS[container];
  let [repeated, keyframes] = [0, 0];
  for (const sample of track) {
    const isReal = !isRepeat(track, sample);
    repeated += Number(!isReal);
    keyframes += Number(isReal && sample.keyframe);
  }
  const total = hasFixedRate ? track.length : shownFrameTimesMs(track).length;
  return {
    fps: Number((hasFixedRate ? toNumber(track.facts.rate) || 0 : averageRateOf(track)).toFixed(6)),
    frames: { total, real: Math.max(0, total - repeated), repeated, keyframes },
  };
}

function describeTrack(track: TrackReader, container: Movie['container']) {
  const { kind, name = null, picture, sound, rotation } = track.facts;
  const video = picture && {
    codec: codecName(picture.fourcc) ?? picture.fourcc.trim().toLowerCase(),
    ...shownSize(track),
    ...(rotation && { rotation }),
    depth: picture.depth,
    ...countFrames(track, container),
  };
  return { type: kind, name, durationSeconds: seconds(shownDurationMs(track)), ...sound, ...video };
}

/** Scripts depend on this shape: add to it, but never rename or remove. */
export const describeFile = (path: string) =>
  withMovie(path, ({ container, index, needsRepair, tracks, chapters }, { size: sizeBytes }) => ({
    path,
    container,
    index,
    sizeBytes,
    durationSeconds: seconds(Math.max(0, ...tracks.map(shownDurationMs))),
    needsRepair,
    tracks: tracks.map((track) => describeTrack(track, container)),
    marks: chapters.map(({ startMs, title }) => ({ timeSeconds: seconds(startMs), title })),
  }));

/** Whether `repair` would take the file. */
export const isRepairable = (path: string): Promise<boolean> =>
  withMovie(path, ({ container }, source) => {
    try {
      CONTAINERS[container].repair(source);
      return true;
    } catch (error) {
      if (error instanceof FormatError) return false;
      throw error;
    }
  });

/** A QuickTime file that has lost its header is scanned for its pictures, which carry no times. */
export const hasAssumedRate = ({ container, index }: Omit<Movie, 'tracks' | 'chapters'>): boolean =>
  container === 'mov' && index === 'scan';

/** A file that had to be scanned may have all its samples, and lack only its index. */
export const damageOf = ({ index }: Omit<Movie, 'tracks' | 'chapters'>): string =>
  index === 'scan' ? 'cut off or without an index' : 'cut off';

/** What to tell the user of a file that is cut off, if it is. */
export function cutOffNotice(path: string, movie: Omit<Movie, 'tracks' | 'chapters'>): string | undefined {
  if (!movie.needsRepair) return undefined;
  return hasAssumedRate(movie)
    ? `${quoted(path)} is cut off, and has lost its times and any sound. Its pictures are taken to be ${ASSUMED_FPS} a second.`
    : `${quoted(path)} is ${damageOf(movie)}. What is there is used.`;
}

function canDecode(track: TrackReader): boolean {
  const { depth, palette } = track.facts.picture!;
  // The palette of a QuickTime track is not read.
  if (depth <= 8 && !palette && codecName(track.facts.picture!.fourcc) === 'tscc') return false;
  const name = codecName(track.facts.picture!.fourcc);
  return name !== undefined && (CODECS[name].canDecode?.(track.read(0), track.facts.picture!) ?? true);
}

export const pastTheEnd = (endMs: number): Error =>
  usageError(`--at is past the end. Use a time up to ${formatDuration(Math.round(endMs))}.`);

/** The picture that the first video track shows at this time. */
export const pictureAt = (path: string, ms: number, onNotice?: (text: string) => void): Promise<Picture> =>
  withMovie(path, (movie) => {
    const track = movie.tracks.find(({ facts, length }) => facts.picture && length > 0);
    const isCutOff = movie.needsRepair && movie.tracks.some(({ facts }) => facts.picture);
    if (!track)
      throw new FormatError(isCutOff ? 'It is cut off before its first picture.' : 'It holds no pictures.');
    const notice = cutOffNotice(path, movie);
    if (notice) onNotice?.(notice);
    const endMs = Math.round(Math.max(...movie.tracks.map(shownDurationMs)));
    if (ms > endMs) throw pastTheEnd(endMs);
    if (!CONTAINERS[movie.container].hasFixedRate && !(isShownAsStored(track) && canDecode(track)))
      return frameByFfmpeg(
        path,
        track,
        shownFrameTimesMs(track).findLastIndex((startMs) => startMs <= ms + 1e-3),
      );
    const number = track.sampleAt(ms)?.number ?? (ms < track.sample(0).timeMs ? 0 : track.length - 1);
    if (canDecode(track)) return new FrameReader(track).frame(number);
    // ffmpeg gives no picture for a repeat.
    return frameByFfmpeg(
      path,
      track,
      [...track].filter((each) => each.number <= number && !isRepeat(track, each)).length - 1,
    );
  });
