// Small MP4 recordings made without a recorder, and ways to look into them.
import { existsSync, readFileSync } from 'node:fs';
import { H264Encoder } from '../../dist/formats/codecs/h264/encoder.js';
import { encodePcm } from '../../dist/formats/codecs/pcm.js';
import { CONTAINERS } from '../../dist/formats/containers.js';
import { memorySource } from '../../dist/formats/io/byte-source.js';
import { MemorySink } from '../../dist/formats/io/memory-sink.js';
import { Mp4Muxer } from '../../dist/formats/mp4/mp4-muxer.js';
import { openMovie } from '../../dist/formats/open-movie.js';
import { soundBytesOfSlot } from '../../dist/pipeline/files/rollover.js';
import { PATTERNS } from './patterns.js';
import { pollEvery } from './processes.js';

const SIZE = { width: 32, height: 16 };
/** For files that are parts of one recording. */
export const RECORDING_ID = Buffer.from('KRUTTAKE01234567');
export const KEYFRAME_EVERY = 10;
export const STEREO = { kind: 'audio', sampleRate: 48000, channels: 2, sampleBits: 16 };

/** Signals of the time in seconds and the channel. */
export const SIGNALS = {
  silence: () => 0,
  chord: (t, channel) => 0.3 * Math.sin(2765 * t) + 0.2 * Math.sin((channel ? 5100 : 7300) * t),
  plucks: (t, channel) => 0.8 * Math.sin((9000 + 2000 * channel) * t) * Math.exp(-60 * (t % 0.11)),
  noise: (t, channel) => ((((Math.sin(12_989_800 * t + channel) * 43758.5453) % 1) + 1) % 1) * 2 - 1,
};

export function pcmOf(signal, { sampleRate, channels, sampleBits }, first, blocks) {
  const samples = Float32Array.from({ length: blocks * channels }, (_, i) =>
    signal((first + Math.floor(i / channels)) / sampleRate, i % channels),
  );
  const bytes = Buffer.alloc((samples.length * sampleBits) / 8);
  encodePcm(samples, sampleBits, bytes);
  return bytes;
}

/** Frame n is grey at this level, far from that of its neighbours, around a patch of noise. */
export const greyOf = (n) => 20 + ((83 * (n % 40)) % 210);

const encoded = [];

/** The same frames for every caller, since an encoder is costly to make. */
export function h264Frame(n) {
  if (encoded.length === 0) {
    const encoder = new H264Encoder({ ...SIZE, fps: 30 });
    for (let frame = 0; frame < 40; frame++) {
      encoder.picture.pixels.fill(greyOf(frame));
      for (let x = 20; x < 20 + (frame % 7); x++) encoder.picture.pixels.set(PATTERNS.noise(x, frame), 4 * x);
      encoder.markChanged({ x: 0, y: 0, ...SIZE });
      const { bytes, keyframe } = encoder.encode({ quality: 90, keyframe: frame % KEYFRAME_EVERY === 0 });
      encoded.push({ bytes: Buffer.from(bytes), keyframe });
    }
  }
  return encoded[n % 40];
}

export const tracksOf = (audio, rate = { num: 30, den: 1 }) => ({
  video: { kind: 'video', fourcc: 'H264', depth: 24, ...SIZE, rate },
  audio: audio ?? undefined,
});

/** Writes slots `first` up to `end` as the writer thread does. */
export function writeSlots(muxer, tracks, first, end, { signal = SIGNALS.chord, refreshEvery = 3 } = {}) {
  const { audio, video } = tracks;
  for (let slot = first, writes = 0; slot < end; slot++) {
    const { bytes, keyframe } = h264Frame(slot);
    muxer.write(0, bytes, keyframe);
    if (++writes % refreshEvery === 0) muxer.refreshHeaders();
    if (!audio) continue;
    const blocks = (8 * soundBytesOfSlot(tracks, slot)) / audio.channels / audio.sampleBits;
    const firstBlock = Math.floor((slot * audio.sampleRate * video.rate.den) / video.rate.num);
    muxer.write(1, pcmOf(signal, audio, firstBlock, blocks), true);
    if (++writes % refreshEvery === 0) muxer.refreshHeaders();
  }
}

/** `audio` is null for no sound. */
export function recordMp4({
  frames,
  first = 0,
  audio = STEREO,
  rate,
  isFinished = true,
  sink = new MemorySink(),
  previous,
  ...options
}) {
  const tracks = { ...tracksOf(audio, rate), recordingId: options.recordingId };
  const muxer = new Mp4Muxer(sink, tracks, previous);
  writeSlots(muxer, tracks, first, first + frames, options);
  if (isFinished) muxer.finish();
  else muxer.refreshHeaders();
  return { sink, muxer, tracks };
}

export function recordAvi({ frames, first = 0, audio = STEREO, rate, recordingId, ...options }) {
  const [sink, tracks] = [new MemorySink(), tracksOf(audio, rate)];
  const muxer = CONTAINERS.avi.createMuxer(sink, { ...tracks, recordingId }, { aviVersion: 2 });
  writeSlots(muxer, tracks, first, first + frames, options);
  muxer.finish();
  return { sink };
}

export const movieOf = (bytes) => openMovie(memorySource(bytes));

export const samplesOf = (track) => [...track].map(({ number }) => track.read(number).toString('hex'));

/** The types of a file's outermost boxes. */
export function topBoxes(bytes) {
  const types = [];
  for (let at = 0; at + 8 <= bytes.length;) {
    types.push(bytes.toString('latin1', at + 4, at + 8));
    const size = bytes.readUInt32BE(at);
    at += size === 1 ? Number(bytes.readBigUInt64BE(at + 8)) : size || Infinity;
  }
  return types;
}

/** In dB, over the length of `original`. */
export function signalToNoise(original, decoded) {
  let [signal, noise] = [0, 0];
  original.forEach((value, i) => {
    signal += value ** 2;
    noise += (value - decoded[i]) ** 2;
  });
  return 10 * Math.log10(signal / noise);
}

export const sampled = (signal, rate, first, count, channel = 0) =>
  Float32Array.from({ length: count }, (_, i) => signal((first + i) / rate, channel));

/** The length of the video in a file that is being written. */
export function mp4Seconds(path) {
  const bytes = existsSync(path) ? readFileSync(path) : '';
  return bytes.includes('moof') ? movieOf(bytes).tracks[0].durationMs / 1000 : 0;
}

/** Waits until a recording has grown by this much. */
export function recordMp4For(path, seconds) {
  const target = mp4Seconds(path) + seconds;
  return pollEvery(100, `${path} to reach ${target} s`, () => mp4Seconds(path) >= target);
}
