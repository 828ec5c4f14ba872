/* An H.264 encoder whose work follows change. docs/h264.md has the map. */
import { threadId } from 'node:worker_threads';
import { PIXEL_BYTES, type Picture } from '../picture.js';
import { instantiateSized, loadModule } from '../simd/wasm.js';
import type { EncoderExports, SliceHandle } from './encoder-module.js';
import { checkSize, copyI420, inMacroblocks, macroblockCount, maxFrameBytes, type Size } from './geometry.js';
import { PictureBuffer } from './levels.js';
import { FRAME_NUMBERS, parameterSetsFor } from './parameter-sets.js';
import { RateControl, type Quantisers } from './rate-control.js';

export interface H264Settings extends Size {
  /** The highest rate of the recording. It sets the level. */
  fps: number;
  /** How many slices `encode` makes. The default is 1. */
  slices?: number;
  /** For frames that go into a Baseline recording, under its parameter sets: no CABAC and no long-term frames. */
  isBaseline?: boolean;
  /** For an export, which has time for CABAC at any bit rate, and a coarser scale of quality. */
  isOffline?: boolean;
}

export interface H264FrameOptions {
  /** 1 to 100. */
  quality: number;
  /** The encoder may also decide on one. */
  keyframe?: boolean;
  /** The frame's time on any steady clock. The default is one frame at `fps` after the last. */
  timeMs?: number;
  /** See `Changes.isFleeting`. */
  isFleeting?: boolean;
  /** Time is short, so the slower tools are left out. */
  isHurried?: boolean;
  /** idr_pic_id, should it be a keyframe. The default counts from 0 to 15. */
  keyframeId?: number;
}

export interface H264Frame {
  /** Annex B. They last until the next frame is finished. */
  bytes: Uint8Array;
  keyframe: boolean;
  /** frame_num. */
  number: number;
  /** It changes nothing, so a skip picture can stand for it. */
  isRepeat: boolean;
}

/**
 * A seek decodes all since the last keyframe, so one comes when that is as much work as this many whole pictures.
 * Fewer make files larger, and more make seeking slower.
 */
const MAX_PICTURES_TO_SEEK = 150;
/** The share of a coded macroblock's decoding time that a copied one takes. */
const MOVED_WORK = 0.2;
const MAX_REPEAT_BITS = 8 * 13;
/** Enough detail for V8 to optimise the coding of it. */
const WARM_UP_BYTES = 2 ** 19;

let encodersMade = 0;

export class H264Encoder {
  /** Draw here, and then call `markChanged`. It starts black, and must not change during a frame's encoding. */
  readonly picture: Picture;
  readonly handle: SliceHandle;
  /** The SPS and the PPS, as they stand before every keyframe. */
  readonly parameterSets: Uint8Array;

  private readonly wasm: EncoderExports;
  private readonly memory: Uint8Array;
  private readonly outputAddress: number;
  private rateControl: RateControl;
  private buffer: PictureBuffer;
  private begun:
    { keyframe: boolean; sliceCount: number; quantisers: Quantisers; isCabac: boolean } | undefined;
  private frameNumber = 0;
  private keyframeCount = 0;
  private timeMs: number | undefined;
  /** Since the last keyframe, in whole pictures. */
  private seekWork = Infinity;

  constructor(private readonly settings: H264Settings) {
    checkSize(settings);
    const { width, height, fps } = settings;
    const module = loadModule('h264-encoder');
    let outputAddress = 0;
    const { wasm, memory } = instantiateSized<EncoderExports>(
      module,
      (each) => (outputAddress = each.layOut(width, height)) + maxFrameBytes(settings),
    );
    this.handle = { id: `${threadId}-${encodersMade++}`, module, memory, width, height };
    this.wasm = wasm;
    this.outputAddress = outputAddress;
    this.wasm.init(settings.isBaseline ?? false);
    this.memory = new Uint8Array(memory.buffer);
    const pixels = new Uint8Array(memory.buffer, this.wasm.pictureAddress(), width * height * PIXEL_BYTES);
    this.picture = { width, height, pixels };
    this.parameterSets = parameterSetsFor(settings, fps);
    this.rateControl = new RateControl(macroblockCount(settings), settings.isOffline);
    this.buffer = new PictureBuffer(settings, fps);
    this.markChanged({ x: 0, y: 0, width, height });
  }

  /**
   * Takes the slowness out of the first two frames, by having it now: the system maps the memory that they
   * would, and V8 starts to optimise. Call it before anything is drawn or encoded. It leaves the picture black.
   */
  warmUp(): void {
    const { pixels, width, height } = this.picture;
    const whole = { x: 0, y: 0, width, height };
    pixels.fill(0);
    const detail = pixels.subarray(0, WARM_UP_BYTES);
    for (let i = 0; i < detail.length; i++) detail[i] = (Math.imul(i, i * 48271) >>> 27) << 3;
    // Once for each of the two frames that take turns.
    for (let i = 0; i < 2; i++) {
      this.encode({ quality: 50, keyframe: true });
      detail.fill(0);
      this.markChanged(whole);
    }
    this.seekWork = Infinity;
    this.timeMs = undefined;
    this.buffer = new PictureBuffer(this.settings, this.settings.fps);
  }

  /** Makes it as it was when new, with a black picture. A new encoder's memory would be slow to be given back. */
  reset(): void {
    const { settings } = this;
    this.wasm.clear();
    this.wasm.init(settings.isBaseline ?? false);
    this.rateControl = new RateControl(macroblockCount(settings), settings.isOffline);
    this.buffer = new PictureBuffer(settings, settings.fps);
    [this.seekWork, this.timeMs, this.keyframeCount] = [Infinity, undefined, 0];
    this.markChanged({ x: 0, y: 0, ...settings });
  }

  /** Says where the picture may differ from the last frame. Marks add up, and are cut to the picture. */
  markChanged({ x, y, width, height }: Size & { x: number; y: number }): void {
    const [left, top] = [Math.max(x, 0), Math.max(y, 0)];
    const [right, bottom] = [
      Math.min(x + width, this.picture.width),
      Math.min(y + height, this.picture.height),
    ];
    if (left < right && top < bottom)
      this.wasm.markChanged(left >> 4, top >> 4, inMacroblocks(right), inMacroblocks(bottom));
  }

  /** Whether part of the last frame is below the quality asked for. If so, go on encoding though nothing changes. */
  get needsRefinement(): boolean {
    return this.wasm.needsRefinement() !== 0;
  }

  encode(options: H264FrameOptions): H264Frame {
    const sliceCount = this.begin(options, this.settings.slices ?? 1);
    for (let index = 0; index < sliceCount; index++) this.encodeSlice(index);
    return this.finish();
  }

  /** Starts a frame. Returns the number of slices, at most one a macroblock row. Encode each once, then `finish`. */
  begin(
    {
      quality,
      keyframe = false,
      timeMs,
      isFleeting = false,
      isHurried = false,
      keyframeId,
    }: H264FrameOptions,
    slices: number,
  ): number {
    if (this.begun) throw new Error('The frame before is not finished.');
    const sliceCount = Math.max(1, Math.min(Math.floor(slices), inMacroblocks(this.picture.height)));
    const now = timeMs ?? (this.timeMs ?? 0) + 1000 / this.settings.fps;
    const quantisers = this.rateControl.next(quality, Math.max(0, now - (this.timeMs ?? now)), isFleeting);
    this.timeMs = now;
    keyframe ||= this.seekWork > MAX_PICTURES_TO_SEEK;
    this.frameNumber = keyframe ? 0 : (this.frameNumber + 1) % FRAME_NUMBERS;
    if (keyframe) this.keyframeCount++;
    // Keyframes in a row differ in idr_pic_id (7.4.3), even where the caller has dropped some between them.
    const idrPicId = keyframeId ?? this.keyframeCount % 16;
    const { movingQp, restingQp } = quantisers;
    const isCabac =
      !(isFleeting || isHurried || this.settings.isBaseline) &&
      (keyframe ? this.settings.isOffline === true : this.rateControl.isCabacWorthwhile);
    const maxBits = this.buffer.maxBits(keyframe);
    this.wasm.planFrame(
      keyframe,
      this.frameNumber,
      idrPicId,
      sliceCount,
      now,
      movingQp,
      restingQp,
      isCabac,
      isFleeting,
      maxBits,
    );
    this.begun = { keyframe, sliceCount, quantisers, isCabac };
    return sliceCount;
  }

  /** On this thread. Others call `encodeSlice(handle, index)`. */
  encodeSlice(index: number): void {
    this.wasm.encodeSlice(index);
  }

  /** `unitBefore` may give a NAL unit to go before the slices. */
  finish(unitBefore?: (keyframe: boolean) => Uint8Array | undefined): H264Frame {
    if (!this.begun) throw new Error('No frame is begun.');
    const { keyframe, sliceCount, quantisers, isCabac } = this.begun;
    for (let index = 0; index < sliceCount; index++)
      if (!this.wasm.isEncoded(index)) throw new Error(`Slice ${index} of ${sliceCount} is not encoded.`);
    const keepsFrame = this.wasm.markReferences() !== 0;
    let end = this.outputAddress;
    for (const units of [keyframe && this.parameterSets, unitBefore?.(keyframe)]) {
      if (!units) continue;
      this.memory.set(units, end);
      end += units.length;
    }
    const cost = { changeBits: 0, movedCount: 0, codedCount: 0 };
    for (let index = 0; index < sliceCount; index++) {
      end = this.wasm.writeSlice(index, end);
      cost.changeBits += this.wasm.changeBits(index);
      cost.movedCount += this.wasm.movedCount(index);
      cost.codedCount += this.wasm.codedCount(index);
    }
    this.begun = undefined;
    const work = (cost.codedCount + MOVED_WORK * cost.movedCount) / macroblockCount(this.picture);
    this.seekWork = keyframe ? 0 : this.seekWork + work;
    const bits = 8 * (end - this.outputAddress);
    this.buffer.remove(bits);
    if (!keyframe)
      this.rateControl.spent(
        { ...cost, cabacBits: isCabac ? bits : 0 },
        quantisers,
        this.buffer.maxBits(false),
      );
    const bytes = this.memory.subarray(this.outputAddress, end);
    return { bytes, keyframe, number: this.frameNumber, isRepeat: work === 0 && !keepsFrame };
  }

  /** The stream has a skip picture here, which gives the decoder's buffer time to fill. */
  noteRepeat(): void {
    this.buffer.remove(MAX_REPEAT_BITS);
  }

  /** A copy of the last frame as every decoder makes it: planar 4:2:0, with odd sides rounded up. */
  reconstruction(): Uint8Array {
    return copyI420(this.memory, this.wasm.reconstructionAddress(), this.picture);
  }

  /** A copy of the last frame before it was coded, laid out as `reconstruction` is. */
  source(): Uint8Array {
    return copyI420(this.memory, this.wasm.sourceAddress(), this.picture);
  }
}
