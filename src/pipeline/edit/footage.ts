/* The files of an edit, open, and taken as one recording. */
import { resolve } from 'node:path';
import { MIN_POINTER_RECORD_BYTES } from '../../formats/codecs/h264/pointer-track.js';
import type { Sample } from '../../formats/movie.js';
import { KrutError } from '../../messages/errors.js';
import { quoted } from '../../messages/text.js';
import { openClip, type Clip } from '../files/clip.js';
import { FrameTimes } from '../files/frame-times.js';
import { joinFacts, type MediaFacts } from '../files/media-facts.js';

const shapeOf = ({ facts, sounds }: Clip): string =>
  JSON.stringify([facts.picture, sounds.map(({ sampleRate, channels }) => [sampleRate, channels])]);

/** A frame of this many bytes has likely changed the whole picture, as a scroll does. */
const WHOLE_CHANGE_BYTES = 5000;

export class Footage {
  readonly facts: MediaFacts;
  readonly times: FrameTimes;
  readonly #startsMs: number[];

  constructor(readonly clips: readonly Clip[]) {
    this.facts = joinFacts(clips.map(({ facts }) => facts));
    this.times = FrameTimes.of(clips);
    let ms = 0;
    this.#startsMs = clips.map(({ facts }) => (ms += facts.durationMs) - facts.durationMs);
  }

  /** Throws unless all can be read, and have the same picture and sound. */
  static async open(paths: readonly string[]): Promise<Footage> {
    const clips: Clip[] = [];
    for (const path of paths) clips.push(await openClip(resolve(path)));
    const footage = new Footage(clips);
    const [first, broken] = [clips[0]!, clips.find(({ facts }) => facts.fault)];
    const odd = clips.find((clip) => shapeOf(clip) !== shapeOf(first));
    if (!broken && !odd) return footage;
    footage.close();
    const cause = broken?.facts.fault!.text;
    if (cause)
      throw new KrutError(
        cause.startsWith('Cannot ') ? cause : `Cannot read ${quoted(broken.path)}. ${cause}`,
      );
    throw new KrutError(
      `${quoted(odd!.path)} differs from ${quoted(first.path)} in size, codec or sound, so they cannot be joined. Export them one by one.`,
    );
  }

  /** The file that has this frame, and the frame's time in it. */
  locate(frame: number): { clip: Clip; ms: number } {
    const ms = this.times.middleOf(frame);
    const index = this.#startsMs.findLastIndex((startMs) => startMs <= ms);
    return { clip: this.clips[index]!, ms: ms - this.#startsMs[index]! };
  }

  /** Undefined where ffmpeg must read the file. */
  sampleOf(frame: number): Sample | undefined {
    const { clip, ms } = this.locate(frame);
    return clip.video?.sampleAt(ms);
  }

  /** A guess from its size at the share of the picture that a frame changes. */
  changeOf(frame: number): number {
    const size = this.sampleOf(frame)?.size ?? Infinity;
    return size <= MIN_POINTER_RECORD_BYTES ? 0 : Math.min(1, size / WHOLE_CHANGE_BYTES) ** 2;
  }

  close(): void {
    for (const clip of this.clips) clip.close();
  }
}
