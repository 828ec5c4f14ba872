/* The encoder's WebAssembly module, on the thread that owns an encoder and on those that encode its slices. */
import { instantiate, type WasmMemory, type WasmModule } from '../simd/wasm.js';
import type { Size } from './geometry.js';

/** What assembly/encoder/index.ts exports. */
export interface EncoderExports {
  /** Every instance calls this once. It touches no memory, and returns the first address that is free. */
  layOut(width: number, height: number): number;
  /** The owner calls this once, when the memory has grown. */
  init(isBaseline: boolean): void;
  /** Zeroes all that `layOut` has reserved. `init` must follow. */
  clear(): void;
  /** In macroblocks, without the last column and row. */
  markChanged(fromX: number, fromY: number, toX: number, toY: number): void;
  planFrame(
    isIdr: boolean,
    frameNum: number,
    idrPicId: number,
    sliceCount: number,
    timeMs: number,
    movingQp: number,
    restingQp: number,
    isCabac: boolean,
    isFleeting: boolean,
    maxBits: number,
  ): void;
  encodeSlice(index: number): void;
  isEncoded(index: number): number;
  /** Once all slices are encoded. Returns whether it keeps the frame before as a long-term frame. */
  markReferences(): number;
  /** After that, and once: writes a slice's NAL unit. Returns the address after it. */
  writeSlice(index: number, to: number): number;
  movedCount(index: number): number;
  codedCount(index: number): number;
  changeBits(index: number): number;
  needsRefinement(): number;
  pictureAddress(): number;
  reconstructionAddress(): number;
  sourceAddress(): number;
}

/** All that another thread needs to encode slices. It can be posted, and is the same for an encoder's whole life. */
export interface SliceHandle extends Size {
  /** A posted memory arrives as a new object each time. This tells a thread that it has met it before. */
  id: string;
  module: WasmModule;
  memory: WasmMemory;
}

let attached: { id: string; exports: EncoderExports } | undefined;

/** Encodes one slice of the frame that the owner has begun. A thread keeps the last encoder's memory alive. */
export function encodeSlice({ id, module, memory, width, height }: SliceHandle, index: number): void {
  if (attached?.id !== id) {
    attached = { id, exports: instantiate<EncoderExports>(module, memory) };
    attached.exports.layOut(width, height);
  }
  attached.exports.encodeSlice(index);
}
