/* Writes an export as MP4 with its index first: plans the pieces, has them encoded, and joins them with the copies. */
import { closeSync, openSync, rmSync } from 'node:fs';
import { usualKbps } from '../../../formats/codecs/aac/format.js';
import { pictureFormat } from '../../../formats/codecs/codecs.js';
import {
  avcConfig,
  parameterSetsOf,
  withLevel,
  withoutSei,
} from '../../../formats/codecs/h264/avc-format.js';
import { checkSize } from '../../../formats/codecs/h264/geometry.js';
import { levelOf } from '../../../formats/codecs/h264/levels.js';
import { isBaselinePps, parameterSetsFor } from '../../../formats/codecs/h264/parameter-sets.js';
import { FileSource } from '../../../formats/io/byte-source.js';
import { FileSink } from '../../../formats/io/file-sink.js';
import { writeFastStart, type TrackFeed } from '../../../formats/mp4/fast-start.js';
import { aacTrack, avcTrack, type Mp4Track } from '../../../formats/mp4/mp4-track.js';
import { sampleOf } from '../../../formats/mp4/own-video.js';
import type { Mp4Sample } from '../../../formats/mp4/sample-index.js';
import { toRational } from '../../../formats/rational.js';
import { soundRole } from '../../../formats/tracks.js';
import { outputFrames } from '../../edit/output-frames.js';
import { soundPlanFor } from '../../edit/sound-renderer.js';
import { clipStarts } from '../../files/decoding/samples.js';
import type { FrameTimes } from '../../files/frame-times.js';
import { runSteps } from '../run-steps.js';
import { AAC_PACKET_MS, copyingMs } from './costs.js';
import { TooLarge, within, type Job } from './job.js';
import type { EncodedPiece, Task } from './piece-encoder.js';
import { encodePieces, RENDER_THREADS } from './piece-runner.js';
import { aacFormatOf, type Recipe } from './recipe.js';
import { packetCount, planPackets } from './sound-pieces.js';
import { MIN_THREAD_MS, planVideo, type VideoPlan } from './video-pieces.js';

/** For frames that differ in length. */
const FINE_RATE = { num: 90_000, den: 3000 };
/** Between copies, where it has been through one encoding already and should not look different. */
const QUALITY_BETWEEN_COPIES = 100;

function videoTrack({ shape }: VideoPlan, recipe: Recipe, times: FrameTimes, levelFps: number): Mp4Track {
  // Earlier releases stated levels that were too low.
  if (shape) return avcTrack(shape, withLevel(shape.config, levelOf(shape, levelFps)));
  const size = pictureFormat('h264', recipe.video!.size);
  const config = avcConfig(parameterSetsFor(size, levelFps));
  if (!times.startsMs) return avcTrack({ ...size, rate: toRational(times.fps) }, config);
  const tickOf = (frame: number): number => Math.round((times.startOf(frame) * FINE_RATE.num) / 1000);
  const frameTicks = times.startsMs.map((_, frame) => tickOf(frame + 1) - tickOf(frame));
  return { ...avcTrack({ ...size, rate: FINE_RATE }, config), frameTicks };
}

/** The file is removed once it is read, so that the export never takes twice its size. */
function* samplesIn({ path }: Task, { sizes }: EncodedPiece): Generator<Mp4Sample> {
  const fd = openSync(path, 'r');
  try {
    const source = new FileSource(fd);
    let at = 0;
    for (const size of sizes) {
      yield { bytes: source.read(at, Math.abs(size)), keyframe: size > 0 };
      at += Math.abs(size);
    }
  } finally {
    closeSync(fd);
    rmSync(path);
  }
}

function planSounds({ footage: { clips }, edit }: Job, { soundTracks, soundKbps }: Recipe) {
  return clips[0]!.sounds.slice(0, soundTracks).map((sound, track) => {
    const isLowered = soundKbps! < usualKbps(aacFormatOf(clips[0]!.sounds[0]!).channels);
    const format = { ...aacFormatOf(sound), ...(isLowered && { kbps: soundKbps }) };
    const plan = soundPlanFor(clips, track, edit, format.sampleRate, !isLowered);
    const copied = clips.map(({ sounds }) => (isLowered ? undefined : sounds[track]!.aac));
    return {
      plan,
      format,
      name: sound.name,
      pieces: planPackets(plan, copied, clipStarts(clips, format.sampleRate)),
    };
  });
}

function planExport(job: Job, recipe: Recipe) {
  const { footage, edit } = job;
  const { keepsTimes, fps, size } = recipe.video!;
  checkSize(size);
  const frames = outputFrames(edit.segments, footage.times, keepsTimes ? undefined : fps);
  const video = planVideo(footage, edit, recipe.video!, frames, RENDER_THREADS);
  const sounds = planSounds(job, recipe);
  const costs = { encodingMs: 0, joiningMs: 0, copiedBytes: 0, keyframes: 0 };
  for (const { first, end, isCopied } of video.pieces) {
    for (let number = first; number < end; number++) {
      const sample = isCopied ? footage.sampleOf(frames.sourceFrames[number]!)! : undefined;
      costs.encodingMs += sample ? 0 : video.costsMs[number]!;
      costs.joiningMs += copyingMs(sample?.size ?? 0);
      costs.copiedBytes += sample?.size ?? 0;
      costs.keyframes += Number(sample?.keyframe ?? 0);
    }
  }
  for (const { first, end, copy } of sounds.flatMap(({ pieces }) => pieces)) {
    costs.encodingMs += copy ? 0 : (end - first) * AAC_PACKET_MS.encoded;
    costs.joiningMs += (end - first) * AAC_PACKET_MS.copied;
  }
  const threads = Math.min(RENDER_THREADS, 1 + costs.encodingMs / (4 * MIN_THREAD_MS));
  return { frames, video, sounds, ...costs, totalMs: costs.encodingMs / threads + costs.joiningMs };
}

export const mp4CostMs = (job: Job, recipe: Recipe): number => planExport(job, recipe).totalMs;

export async function writeMp4(job: Job, recipe: Recipe, path: string): Promise<void> {
  const { footage, edit } = job;
  const { frames, video, sounds, encodingMs, joiningMs, totalMs, copiedBytes, keyframes } = planExport(
    job,
    recipe,
  );
  const { times, sourceFrames } = frames;
  // The pointer track, which is left out, may be much of a small file.
  if (copiedBytes > 2 * job.maxBytes) throw new TooLarge();
  const taskOf = new Map<object, Task>();
  const addTask = (piece: { first: number; end: number }, track?: number): unknown =>
    taskOf.set(piece, { first: piece.first, end: piece.end, track, path: `${path}-${taskOf.size}` });
  for (const piece of video.pieces) if (!piece.isCopied) addTask(piece);
  sounds.forEach(({ pieces }, track) => pieces.forEach((piece) => piece.copy ?? addTask(piece, track)));
  const fps = times.startsMs ? Math.max(60, footage.facts.fps) : times.fps;
  const setup = {
    edit,
    video: {
      ...recipe.video!.size,
      fps,
      isBaseline: video.shape && parameterSetsOf(video.shape.config).some(isBaselinePps),
      quality: video.shape ? QUALITY_BETWEEN_COPIES : recipe.video!.quality,
    },
    frames: {
      sources: sourceFrames,
      middlesMs: Float64Array.from(sourceFrames, (_, i) => times.middleOf(i)),
      costsMs: video.costsMs,
    },
    sounds: sounds.map(({ plan, format }) => ({ plan, format })),
  };
  const [tasks, encodedShare] = [[...taskOf.values()], 1 - joiningMs / totalMs];
  const encoded = await encodePieces(within(job, 0, encodedShare), setup, tasks, encodingMs);
  const encodedOf = new Map(tasks.map((task, i) => [task, encoded[i]!]));

  function* samplesOf<Piece extends { first: number; end: number }>(
    pieces: readonly Piece[],
    copied: (piece: Piece, number: number) => Mp4Sample,
  ) {
    for (const piece of pieces) {
      const task = taskOf.get(piece);
      if (task) yield* samplesIn(task, encodedOf.get(task)!);
      else for (let number = piece.first; number < piece.end; number++) yield copied(piece, number);
    }
  }
  const feeds: TrackFeed[] = [
    {
      track: videoTrack(video, recipe, times, fps),
      count: times.count,
      keyframes: tasks.reduce(
        (sum, { track }, i) =>
          sum + (track === undefined ? encoded[i]!.sizes.filter((size) => size > 0).length : 0),
        keyframes,
      ),
      samples: samplesOf(video.pieces, (_, number) => {
        const { clip, ms } = footage.locate(sourceFrames[number]!);
        const { bytes, keyframe } = sampleOf(clip.video!, clip.video!.sampleAt(ms)!.number);
        return { bytes: withoutSei(bytes), keyframe };
      }),
    },
    ...sounds.map(({ plan, format, name, pieces }, i) => ({
      track: aacTrack(format, plan.skip, {
        name: sounds.length > 1 ? name : undefined,
        role: soundRole(i, sounds.length),
      }),
      count: packetCount(plan),
      keyframes: 0,
      samples: samplesOf(pieces, ({ copy }, number) => ({
        bytes: copy!.track.read(number + copy!.offset),
        keyframe: true,
      })),
    })),
  ];
  const [sink, { onProgress }] = [new FileSink(openSync(path, 'w')), within(job, encodedShare, 1)];
  try {
    await runSteps(writeFastStart(sink, feeds, job.chapters), (share) => {
      job.signal.throwIfAborted();
      onProgress(share);
    });
  } finally {
    for (const { samples } of feeds) samples.return?.();
    closeSync(sink.fd);
  }
}
