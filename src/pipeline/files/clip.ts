/* Opens one file for playing or editing: with our own readers where they can, and else by asking ffprobe. */
import { closeSync } from 'node:fs';
import { extname } from 'node:path';
import { ffprobe, type ProbeReport } from '../../devices/system/ffmpeg/ffprobe.js';
import { PACKET_SAMPLES } from '../../formats/codecs/aac/format.js';
import { isPlainAac } from '../../formats/codecs/aac/packets.js';
import { codecName } from '../../formats/codecs/codecs.js';
import { containerOfPath, CONTAINERS } from '../../formats/containers.js';
import { FormatError } from '../../formats/format-error.js';
import { FileSource, type ByteSource } from '../../formats/io/byte-source.js';
import type { TrackReader } from '../../formats/movie.js';
import {
  isShownAsStored,
  leadDurationMs,
  shownDurationMs,
  shownFrameTimesMs,
  shownSize,
} from '../../formats/presentation.js';
import { openMovie, type Movie } from '../../formats/open-movie.js';
import { readRecordingId } from '../../formats/recording-id.js';
import { averageRateOf, isConstantRate, steadyRateOf } from '../../formats/steady-rate.js';
import type { Size } from '../../screen-data/geometry.js';
import { readError } from './file-errors.js';
import { NO_FACTS, SOUND_ONLY_FPS, type MediaFacts } from './media-facts.js';
import { openPlainFile } from './reading.js';

/** Above this, a rate is likely only the unit of the file's times. */
const MAX_FPS = 240;
const ASSUMED_FPS = 30;
/** Sound may end this much after the picture through its encoder's padding and the length of its packets. */
const MAX_SOUND_TAIL_MS = 200;

/** A still stretch in these is one long frame. Editors need a constant rate, so it counts as repeats. */
const INTRA_CODECS = ['mjpeg', 'png'];

export interface SoundTrack {
  codec: string;
  sampleRate: number;
  channels: number;
  name?: string;
  /** Where it needs no decoder. */
  pcm?: { track: TrackReader; source: ByteSource; isBigEndian: boolean };
  /** Where it is AAC as we write it. */
  aac?: TrackReader;
}

export interface Clip {
  path: string;
  facts: MediaFacts;
  /** The container, if it is one of ours, and how it was read. */
  movie?: Pick<Movie, 'container' | 'index' | 'needsRepair'>;
  /** The parts of one recording share it. */
  recordingId?: string;
  /** The first video track, where the container is one of ours and shows it as it is stored. */
  video?: TrackReader;
  /** When each frame starts, where they keep to no one rate. */
  frameTimesMs?: number[];
  sounds: SoundTrack[];
  close(): void;
}

function hasEvenPackets(track: TrackReader): boolean {
  const packetMs = (1000 * PACKET_SAMPLES) / track.facts.sound!.sampleRate;
  for (const { number, durationMs } of track)
    if (Math.abs(durationMs - packetMs) > 1e-6 && number < track.length - 1) return false;
  return true;
}

function soundTrackOf(
  track: TrackReader,
  { container }: Movie,
  source: ByteSource,
  untilMs: number,
): SoundTrack {
  const { sound, pcmByteOrder, startTicks, name } = track.facts;
  const { codec, sampleRate, channels, sampleBits } = sound!;
  const byteOrder = CONTAINERS[container].hasWavePcm ? 'little' : pcmByteOrder;
  const isAsStored = isShownAsStored(track, untilMs);
  const isPcm = codec === 'pcm' && [8, 16].includes(sampleBits) && channels <= 2 && byteOrder && !startTicks;
  return {
    ...{ codec: codec === 'mp4a' ? 'aac' : codec, sampleRate, channels, name },
    pcm: isAsStored && isPcm ? { track, source, isBigEndian: byteOrder === 'big' } : undefined,
    aac: isAsStored && isPlainAac(track.facts) && hasEvenPackets(track) ? track : undefined,
  };
}

const soundFacts = ([first]: readonly SoundTrack[]): MediaFacts['sound'] =>
  first && { codec: first.codec, sampleRate: first.sampleRate, channels: first.channels };

function readOwn(path: string, source: ByteSource): Omit<Clip, 'close'> {
  const movie = openMovie(source);
  const { container, index, needsRepair, tracks, chapters } = movie;
  const video = tracks.find(({ facts, length }) => facts.picture && length > 0);
  const audio = tracks.filter(({ facts, length }) => facts.sound?.channels && (length > 0 || needsRepair));
  const recordingId = readRecordingId(source)?.toString('hex');
  const leadMs = leadDurationMs(video ? [video] : audio);
  const soundMs = Math.max(0, ...audio.map(shownDurationMs));
  // A player holds the last picture while sound goes on. In a take of ours that is only what a crash left over.
  const isSoundLonger = leadMs > 0 && soundMs > leadMs + MAX_SOUND_TAIL_MS && !recordingId && !needsRepair;
  const durationMs = isSoundLonger ? soundMs : leadMs;
  if (!(durationMs > 0) && needsRepair)
    return { path, ...faulty('It is cut off before its first frame.', true) };
  if (!(durationMs > 0)) throw new FormatError('It is empty.');
  const { picture } = video?.facts ?? {};
  const codec = picture && (codecName(picture.fourcc) ?? picture.fourcc.trim().toLowerCase());
  const mayVary = video && !CONTAINERS[container].hasFixedRate;
  const timesMs = mayVary && !INTRA_CODECS.includes(codec!) ? shownFrameTimesMs(video) : [];
  const sounds = audio.map((track) => soundTrackOf(track, movie, source, durationMs));
  const facts: MediaFacts = {
    durationMs,
    fps: video ? steadyRateOf(video) || ASSUMED_FPS : SOUND_ONLY_FPS,
    averageFps: mayVary ? averageRateOf(video) : undefined,
    picture: video && { codec: codec!, ...shownSize(video) },
    sound: soundFacts(sounds),
    chapters,
    cutOffPaths: needsRepair ? [path] : [],
  };
  return {
    ...{ path, facts, sounds, movie: { container, index, needsRepair } },
    recordingId,
    video: video && isShownAsStored(video) ? video : undefined,
    frameTimesMs: isConstantRate(timesMs) ? undefined : timesMs,
  };
}

function parseRate(text = ''): number | undefined {
  const [frames = 0, seconds = 0] = text.split('/').map(Number);
  return frames > 0 && frames / seconds <= MAX_FPS ? frames / seconds : undefined;
}

function sizeOfStream({ width = 0, height = 0, side_data_list = [] }: ProbeReport['streams'][number]): Size {
  const isSideways = side_data_list.some(({ rotation = 0 }) => Math.round(rotation / 90) % 2 !== 0);
  return isSideways ? { width: height, height: width } : { width, height };
}

const soundsOfReport = ({ streams }: ProbeReport): SoundTrack[] =>
  streams
    .filter(({ codec_type }) => codec_type === 'audio')
    .map(({ codec_name = '', sample_rate, channels = 0 }) => ({
      codec: codec_name,
      sampleRate: Number(sample_rate),
      channels,
    }));

function factsOfReport(report: ProbeReport): MediaFacts {
  const { format, streams, chapters } = report;
  const video = streams.find(({ codec_type, width, height }) => codec_type === 'video' && width && height);
  return {
    durationMs: 1000 * Number(format.duration) || 0,
    fps: video
      ? (parseRate(video.avg_frame_rate) ?? parseRate(video.r_frame_rate) ?? ASSUMED_FPS)
      : SOUND_ONLY_FPS,
    picture: video && { codec: video.codec_name ?? '', ...sizeOfStream(video) },
    sound: soundFacts(soundsOfReport(report)),
    chapters: chapters.map((each) => ({
      startMs: 1000 * Number(each.start_time),
      title: each.tags?.title ?? '',
    })),
    cutOffPaths: [],
  };
}

type Contents = Pick<Clip, 'facts' | 'sounds'>;

const faulty = (text: string, isDamage: boolean): Contents => ({
  facts: { ...NO_FACTS, fault: { text, isDamage } },
  sounds: [],
});

/** `refusal` is what our own readers said of the file. */
async function readForeign(path: string, refusal: string): Promise<Contents> {
  const report = await ffprobe(path);
  const facts = typeof report === 'string' ? undefined : factsOfReport(report);
  if (facts && facts.durationMs > 0) return { facts, sounds: soundsOfReport(report as ProbeReport) };
  if (containerOfPath(path)) return faulty(refusal, true);
  if (report === 'not installed')
    return faulty(`Reading a ${extname(path)} file needs ffmpeg and its ffprobe. Install ffmpeg.`, false);
  return facts
    ? faulty("It does not state its length, so only the desktop's player can play it.", false)
    : faulty(
        'ffmpeg cannot read it as AVI, QuickTime, MP4, Matroska, WebM, GIF or WAV. Convert it to one of those.',
        true,
      );
}

/** It never throws: a file that cannot be read has no length, and a `fault` among its facts. */
export async function openClip(path: string): Promise<Clip> {
  let fd: number | undefined;
  try {
    fd = openPlainFile(path);
    return { ...readOwn(path, new FileSource(fd)), close: () => closeSync(fd!) };
  } catch (error) {
    if (fd !== undefined) closeSync(fd);
    const contents =
      error instanceof FormatError
        ? await readForeign(path, error.message)
        : faulty(readError(error, path).message, false);
    return { path, ...contents, close() {} };
  }
}
