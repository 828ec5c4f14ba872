// Small recordings with three sound tracks and chapters, made without a recorder.
import { CONTAINERS } from '../../dist/formats/containers.js';
import { MemorySink } from '../../dist/formats/io/memory-sink.js';
import { probe } from './media.js';
import { h264Frame, pcmOf, tracksOf } from './mp4.js';

export const NAMES = ['Mix', 'Microphone', 'Desktop'];
export const MONO = { kind: 'audio', sampleRate: 8000, channels: 1, sampleBits: 16 };
export const FPS = 25;
export const SLOT_BLOCKS = MONO.sampleRate / FPS;
/** Each track has a pitch of its own. */
export const toneOf = (track) => (t) => 0.4 * Math.sin(2 * Math.PI * (300 + 410 * track) * t);
export const HARD_TITLES = [`"Log" 'in' $(id) %s`, 'a=b;c#d\\e\\', '[CHAPTER]', 'Шаг 二 🎬', 'ü'];

export function separateTracks() {
  return { ...tracksOf(MONO, { num: FPS, den: 1 }), audioNames: NAMES };
}

/** Each chapter is written after the slot that it starts in, or after the last. */
export function recordMarked(
  container,
  { frames, first = 0, chapters = [], isFinished = true, previous, recordingId, frameOf = h264Frame },
) {
  const sink = new MemorySink();
  const muxer = CONTAINERS[container].createMuxer(
    sink,
    { ...separateTracks(), recordingId },
    { aviVersion: 2 },
    previous,
  );
  const waiting = [...chapters];
  for (let slot = 0; slot < frames; slot++) {
    const { bytes, keyframe } = frameOf(first + slot);
    muxer.write(0, bytes, keyframe);
    for (const track of NAMES.keys())
      muxer.write(1 + track, pcmOf(toneOf(track), MONO, (first + slot) * SLOT_BLOCKS, SLOT_BLOCKS), true);
    const endMs = slot + 1 < frames ? (1000 * (slot + 1)) / FPS : Infinity;
    while (waiting[0]?.startMs < endMs) muxer.writeChapter(waiting.shift());
    if (slot % 5 === 0) muxer.refreshHeaders();
  }
  if (isFinished) muxer.finish();
  else muxer.refreshHeaders();
  return { bytes: sink.bytes, muxer };
}

/** In QuickTime and MP4 this comes before a first chapter that starts later than 0. */
export const UNTITLED = { startMs: 0, title: '' };

export const probedChapters = (path) =>
  probe(path).chapters.map((each) => ({
    startMs: Math.round(1000 * each.start_time),
    title: each.tags?.title ?? '',
  }));

/** The name of each sound track, and whether it is the default. */
export const probedSound = (path) =>
  probe(path)
    .streams.filter((each) => each.codec_type === 'audio')
    .map(({ tags, disposition }) => [tags.title ?? tags.handler_name, disposition.default === 1]);
