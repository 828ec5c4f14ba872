/* Opens one file for playing: with our own readers where they can, and else by asking ffprobe. */
import { closeSync } from 'node:fs';
import { extname } from 'node:path';
import { ffprobe, type ProbeReport } from '../../devices/system/ffmpeg/ffprobe.js';
import { codecName } from '../../formats/codecs/codecs.js';
import { containerOfPath, CONTAINERS } from '../../formats/containers.js';
import { FormatError } from '../../formats/format-error.js';
import { FileSource, type ByteSource } from '../../formats/io/byte-source.js';
import type { TrackReader } from '../../formats/movie.js';
import { isShownAsStored, leadDurationMs, shownSize } from '../../formats/presentation.js';
import { openMovie } from '../../formats/open-movie.js';
import { averageRateOf, steadyRateOf } from '../../formats/steady-rate.js';
import type { Size } from '../../screen-data/geometry.js';
import { readError } from './file-errors.js';
import { NO_FACTS, SOUND_ONLY_FPS, type MediaFacts } from './media-facts.js';
import { openPlainFile } from './reading.js';

/** Above this, a rate is likely only the unit of the file's times. */
const MAX_FPS = 240;
const ASSUMED_FPS = 30;

export interface Clip {
  path: string;
  facts: MediaFacts;
  /** The first video track, where the container is one of ours and shows it as it is stored. */
  video?: TrackReader;
  /** The first sound track, where it needs no decoder. */
  pcm?: { track: TrackReader; source: ByteSource; isBigEndian: boolean };
  close(): void;
}

function readOwn(path: string, source: ByteSource): Omit<Clip, 'close'> {
  const { container, needsRepair, tracks, chapters } = openMovie(source);
  const video = tracks.find(({ facts, length }) => facts.picture && length > 0);
  const audio = tracks.find(({ facts, length }) => facts.sound && length > 0);
  const durationMs = leadDurationMs([video ?? audio ?? []].flat());
  if (!(durationMs > 0))
    throw new FormatError(needsRepair ? 'It is cut off before its first frame.' : 'It is empty.');
  const { picture } = video?.facts ?? {};
  const { sound, pcmByteOrder, startTicks } = audio?.facts ?? {};
  const byteOrder = CONTAINERS[container].hasWavePcm ? 'little' : pcmByteOrder;
  const isPlainPcm =
    sound?.codec === 'pcm' && [8, 16].includes(sound.sampleBits) && [1, 2].includes(sound.channels);
  const facts: MediaFacts = {
    durationMs,
    fps: video ? steadyRateOf(video) || ASSUMED_FPS : SOUND_ONLY_FPS,
    averageFps: video && !CONTAINERS[container].hasFixedRate ? averageRateOf(video) : undefined,
    picture: picture && {
      codec: codecName(picture.fourcc) ?? picture.fourcc.trim().toLowerCase(),
      ...shownSize(video!),
    },
    sound: sound && { ...sound, codec: sound.codec === 'mp4a' ? 'aac' : sound.codec },
    chapters,
    cutOffPaths: needsRepair ? [path] : [],
  };
  const hasPcm = audio && isPlainPcm && byteOrder && !startTicks && isShownAsStored(audio, durationMs);
  const pcm = hasPcm ? { track: audio, source, isBigEndian: byteOrder === 'big' } : undefined;
  return { path, facts, video: video && isShownAsStored(video) ? video : undefined, pcm };
}

function parseRate(text = ''): number | undefined {
  const [frames = 0, seconds = 0] = text.split('/').map(Number);
  return frames > 0 && frames / seconds <= MAX_FPS ? frames / seconds : undefined;
}

function sizeOfStream({ width = 0, height = 0, side_data_list = [] }: ProbeReport['streams'][number]): Size {
  const isSideways = side_data_list.some(({ rotation = 0 }) => Math.round(rotation / 90) % 2 !== 0);
  return isSideways ? { width: height, height: width } : { width, height };
}

function factsOfReport({ format, streams, chapters }: ProbeReport): MediaFacts {
  const video = streams.find(({ codec_type, width, height }) => codec_type === 'video' && width && height);
  const audio = streams.find(({ codec_type }) => codec_type === 'audio');
  return {
    durationMs: 1000 * Number(format.duration) || 0,
    fps: video
      ? (parseRate(video.avg_frame_rate) ?? parseRate(video.r_frame_rate) ?? ASSUMED_FPS)
      : SOUND_ONLY_FPS,
    picture: video && { codec: video.codec_name ?? '', ...sizeOfStream(video) },
    sound: audio && {
      codec: audio.codec_name ?? '',
      sampleRate: Number(audio.sample_rate),
      channels: audio.channels ?? 0,
    },
    chapters: chapters.map((each) => ({
      startMs: 1000 * Number(each.start_time),
      title: each.tags?.title ?? '',
    })),
    cutOffPaths: [],
  };
}

const faulty = (text: string, isDamage: boolean): MediaFacts => ({ ...NO_FACTS, fault: { text, isDamage } });

/** `refusal` is what our own readers said of the file. */
async function readForeign(path: string, refusal: string): Promise<MediaFacts> {
  const report = await ffprobe(path);
  const facts = typeof report === 'string' ? undefined : factsOfReport(report);
  if (facts && facts.durationMs > 0) return facts;
  if (containerOfPath(path)) return faulty(refusal, true);
  if (report === 'not installed')
    return faulty(`Reading a ${extname(path)} file needs ffmpeg and its ffprobe. Install ffmpeg.`, false);
  return facts
    ? faulty("It does not state its length, so only the desktop's player can play it.", false)
    : faulty('ffmpeg cannot read it.', true);
}

/** It never throws: a file that cannot be read has no length, and a `fault` among its facts. */
export async function openClip(path: string): Promise<Clip> {
  let fd: number | undefined;
  try {
    fd = openPlainFile(path);
    return { ...readOwn(path, new FileSource(fd)), close: () => closeSync(fd!) };
  } catch (error) {
    if (fd !== undefined) closeSync(fd);
    const facts =
      error instanceof FormatError
        ? await readForeign(path, error.message)
        : faulty(readError(error, path).message, false);
    return { path, facts, close() {} };
  }
}
