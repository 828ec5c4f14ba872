/* Copies the whole samples of a QuickTime file into a new one. It takes what `MovWriter` can write. */
import { codecName, CODECS } from '../codecs/codecs.js';
import type { Repair } from '../container.js';
import { FormatError } from '../format-error.js';
import type { ByteSource } from '../io/byte-source.js';
import { MAX_SAMPLES } from '../limits.js';
import type { Sample, TrackReader } from '../movie.js';
import { isShownAsStored } from '../presentation.js';
import { gcd, lowestTerms, toNumber } from '../rational.js';
import { readRecordingId } from '../recording-id.js';
import type { AudioTrack, VideoTrack } from '../tracks.js';
import { lostBytesAfter } from './atom-reader.js';
import { VIDEO_CODES } from './mov-header.js';
import { readMov } from './mov-reader.js';
import { MAX_MOV_BLOCKS, MovWriter } from './mov-writer.js';

/** Above this the slots are only the ticks of a variable rate, and too many to list each as a sample. */
const MAX_CONSTANT_FPS = 240;
const MAX_SIDE = 0xffff;
const MAX_SAMPLE_RATE = 768_000;

/** The longest slot that every frame lasts a whole number of. */
function slotRate(track: TrackReader): VideoTrack['rate'] {
  const { num } = track.facts.rate;
  let slotTicks = 0;
  for (const { durationMs } of track) slotTicks = gcd(slotTicks, Math.round((durationMs * num) / 1000));
  return lowestTerms(num, slotTicks || 1);
}

/** Undefined for a track that cannot be written. */
function outputTrack(track: TrackReader, hasAlternates: boolean): VideoTrack | AudioTrack | undefined {
  const { picture, sound, pcmByteOrder, name, role } = track.facts;
  // A copy would bring back what its edit list leaves out.
  if (!isShownAsStored(track)) return undefined;
  if (picture) {
    const [rate, codec] = [slotRate(track), codecName(picture.fourcc)];
    const isWritable =
      VIDEO_CODES[codec ?? ''] !== undefined &&
      // Other encoders reorder frames, which `MovWriter` cannot state.
      (codec !== 'h264' || CODECS.h264.canDecode!(track.read(0), picture)) &&
      Math.max(picture.width, picture.height) <= MAX_SIDE &&
      rate.num > 0 &&
      (track.durationMs * toNumber(rate)) / 1000 <= MAX_SAMPLES;
    return isWritable ? { kind: 'video', ...picture, rate } : undefined;
  }
  const isWritable =
    sound &&
    pcmByteOrder &&
    [1, 2].includes(sound.channels) &&
    Number.isInteger(sound.sampleRate) &&
    sound.sampleRate > 0 &&
    sound.sampleRate <= MAX_SAMPLE_RATE &&
    (track.durationMs * sound.sampleRate) / 1000 <= MAX_MOV_BLOCKS;
  return isWritable ? { kind: 'audio', ...sound, ...(hasAlternates && { name, role }) } : undefined;
}

/** The samples of all tracks, by their place in the file, so that they stay interleaved. */
function* inFileOrder(tracks: readonly TrackReader[]): Generator<[track: number, sample: Sample]> {
  const next = tracks.map((track): Sample | undefined => track.sample(0));
  for (;;) {
    const offsets = next.map((sample) => sample?.offset ?? Infinity);
    const first = offsets.indexOf(Math.min(...offsets));
    const [track, sample] = [tracks[first]!, next[first]];
    if (!sample) return;
    yield [first, sample];
    next[first] = sample.number + 1 < track.length ? track.sample(sample.number + 1) : undefined;
  }
}

export function repairMov(source: ByteSource): Repair {
  const { needsRepair, tracks: all, chapters } = readMov(source);
  const tracks = all.filter(({ length, facts }) => length > 0 && facts.kind !== 'other');
  if (tracks.length === 0)
    throw new FormatError('It ends before its first frame, so there is nothing to recover.');
  const hasAlternates = tracks.some(({ facts }) => facts.role === 'alternate');
  const outputs = tracks.flatMap((track) => outputTrack(track, hasAlternates) ?? []);
  if (outputs.length < tracks.length)
    throw new FormatError(
      needsRepair
        ? 'It is cut off, but of QuickTime files only mjpeg, png or our own h264, with PCM sound, is repaired. "krut-tui export" saves what is there.'
        : 'It is whole, and needs no repair.',
    );
  const lead = Math.max(
    0,
    outputs.findIndex(({ kind }) => kind === 'video'),
  );
  const constantRate = outputs.every(
    (each) => each.kind === 'audio' || toNumber(each.rate) <= MAX_CONSTANT_FPS,
  );

  return function* (sink) {
    const writer = new MovWriter(sink, outputs, { constantRate, recordingId: readRecordingId(source) });
    for (const chapter of chapters) writer.writeChapter(chapter);
    for (const [number, sample] of inFileOrder(tracks)) {
      const [track, output] = [tracks[number]!, outputs[number]!];
      const bytes = track.read(sample.number);
      if (bytes.length > 0 || writer.ticks(number) > 0)
        writer.write(
          number,
          track.facts.pcmByteOrder === 'big' ? Buffer.from(bytes).swap16() : bytes,
          sample.keyframe,
        );
      const slots =
        output.kind === 'video' ? Math.round((sample.durationMs * toNumber(output.rate)) / 1000) : 1;
      for (let slot = 1; slot < slots; slot++) writer.write(number, bytes.subarray(0, 0));
      yield sample.offset / source.size;
    }
    writer.finish();
    return {
      frames: outputs[lead]!.kind === 'video' ? tracks[lead]!.length : 0,
      durationMs: tracks[lead]!.durationMs,
      lostBytes: needsRepair ? lostBytesAfter(tracks, source) : 0,
    };
  };
}
