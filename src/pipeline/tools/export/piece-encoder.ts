/* Renders and encodes pieces of an export, each into a file of its own. Any thread can, and all get the same bytes. */
import { closeSync, openSync } from 'node:fs';
import { PACKET_SAMPLES, type AacFormat } from '../../../formats/codecs/aac/format.js';
import { FIRST_PACKET, NEEDED_SAMPLES, PacketCoder } from '../../../formats/codecs/aac/packet-coder.js';
import { avcSample } from '../../../formats/codecs/h264/avc-format.js';
import type { H264Settings } from '../../../formats/codecs/h264/encoder.js';
import { H264OfflineEncoder } from '../../../formats/codecs/h264/offline-encoder.js';
import { FileSink } from '../../../formats/io/file-sink.js';
import type { Mp4Sample } from '../../../formats/mp4/sample-index.js';
import type { Footage } from '../../edit/footage.js';
import { PictureRenderer } from '../../edit/picture-renderer.js';
import type { ResolvedEdit } from '../../edit/resolve.js';
import { editedSamples, windowsOf } from '../../edit/sound-renderer.js';
import type { SoundPlan } from '../../edit/sound-spans.js';
import { SourcePictures } from '../../edit/source-pictures.js';
import { SampleReader } from '../../files/decoding/sample-reader.js';
import { yieldIfDue } from '../../files/decoding/time-slices.js';
import type { FrameRange } from '../../files/frame-times.js';
import { AAC_PACKET_MS } from './costs.js';

/** Recordings use the ids below this, so a rendered keyframe differs from any copied one beside it (7.4.3). */
const FIRST_KEYFRAME_ID = 16;
const KEYFRAME_IDS = 1000;

/** What all pieces of one export share. It can be posted to a thread. */
export interface Setup {
  edit: ResolvedEdit;
  video: H264Settings & { quality: number };
  /** For each frame of the output. */
  frames: { sources: Int32Array; middlesMs: Float64Array; costsMs: Float32Array };
  sounds: { plan: SoundPlan; format: AacFormat }[];
}

/** Frames of the video, or with `track` packets of that sound track. */
export interface Task extends FrameRange {
  track?: number;
  path: string;
}

export interface EncodedPiece {
  /** Of each sample, as they follow one another in the file. Negative for one that is no keyframe. */
  sizes: Int32Array;
  /** The first frame of the source that did not decode. */
  damagedFrame?: number;
}

export class PieceEncoder {
  readonly #pictures: SourcePictures;
  #encoder: H264OfflineEncoder | undefined;
  #damagedFrame: number | undefined;

  constructor(
    private readonly footage: Footage,
    private readonly setup: Setup,
    private readonly signal: AbortSignal,
    /** It may throw to end the work. */
    private readonly onSample: (costMs: number, sizeBytes: number) => void,
  ) {
    this.#pictures = new SourcePictures(footage, signal, (frame) => (this.#damagedFrame ??= frame));
  }

  async encode(task: Task): Promise<EncodedPiece> {
    const sink = new FileSink(openSync(task.path, 'w'));
    const sizes = new Int32Array(task.end - task.first);
    try {
      let number = task.first;
      for await (const { bytes, keyframe } of task.track === undefined
        ? this.#frames(task)
        : this.#packets(task, task.track)) {
        sink.append(bytes);
        sizes[number - task.first] = keyframe ? bytes.length : -bytes.length;
        this.onSample(
          task.track === undefined ? this.setup.frames.costsMs[number]! : AAC_PACKET_MS.encoded,
          bytes.length,
        );
        number++;
        await yieldIfDue(this.signal);
      }
      sink.flush();
    } finally {
      closeSync(sink.fd);
    }
    return { sizes, damagedFrame: this.#damagedFrame };
  }

  close(): Promise<void> {
    return this.#pictures.close();
  }

  async *#frames({ first, end }: FrameRange): AsyncGenerator<Mp4Sample> {
    const { edit, video, frames } = this.setup;
    this.#encoder?.reset();
    const encoder = (this.#encoder ??= new H264OfflineEncoder(video));
    const covers = edit.covers.filter(
      (cover) => cover.end > frames.sources[first]! && cover.first <= frames.sources[end - 1]!,
    );
    const renderer = new PictureRenderer({ ...edit, covers }, this.footage.times, encoder.picture);
    for (let number = first; number < end; number++) {
      const [source, timeMs] = [frames.sources[number]!, frames.middlesMs[number]!];
      const changed = renderer.draw(await this.#pictures.at(source), source, timeMs);
      const keyframeId = FIRST_KEYFRAME_ID + (number % KEYFRAME_IDS);
      const { bytes, keyframe } = encoder.next(changed, { quality: video.quality, timeMs, keyframeId });
      yield { bytes: avcSample(bytes), keyframe };
    }
  }

  async *#packets({ first, end }: FrameRange, track: number): AsyncGenerator<Mp4Sample> {
    const { plan, format } = this.setup.sounds[track]!;
    const reader = new SampleReader(this.footage.clips, track, format, this.signal);
    const [coder, state] = [new PacketCoder(format), { ...FIRST_PACKET }];
    const windowAt = (packet: number): number => packet * PACKET_SAMPLES - plan.skip;
    const samples = editedSamples(plan, reader, windowAt(first), windowAt(end - 1) + NEEDED_SAMPLES);
    try {
      for await (const window of windowsOf(samples, format.channels, NEEDED_SAMPLES, PACKET_SAMPLES))
        yield { bytes: coder.code(window, state, ++first >= end - 1), keyframe: true };
    } finally {
      await reader.close();
    }
  }
}
