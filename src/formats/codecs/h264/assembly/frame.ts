/*
 * The picture being reconstructed and the one before, which change places with every frame, and the long-term frames.
 * A frame is its luma rows and then its chroma rows, which interleave Cb and Cr and so have the same stride.
 */
import { reserve } from '../../simd/assembly/heap';
import { LONG_TERM_FRAMES } from './syntax';

export let widthInMbs = 0;
export let heightInMbs = 0;
export let stride: usize = 0;
export let chromaPlane: usize = 0;
export let current: usize = 0;
export let reference: usize = 0;

let firstFrame: usize = 0;
let secondFrame: usize = 0;
let longTermFrames: usize = 0;

function frameBytes(): usize {
  return chromaPlane + chromaPlane / 2;
}

export function reserveFrame(): usize {
  // Intra prediction loads the row above the picture, and then does not use it.
  reserve(stride + 1);
  return reserve(frameBytes());
}

export function layOutFrames(width: i32, height: i32): void {
  widthInMbs = (width + 15) >> 4;
  heightInMbs = (height + 15) >> 4;
  stride = 16 * widthInMbs;
  chromaPlane = stride * 16 * heightInMbs;
  firstFrame = reserveFrame();
  secondFrame = reserveFrame();
  longTermFrames = reserve(LONG_TERM_FRAMES * frameBytes());
}

/** `parity` is 0 and 1 in turn. */
export function selectFrames(parity: i32): void {
  current = parity ? secondFrame : firstFrame;
  reference = parity ? firstFrame : secondFrame;
}

/** By refIdxL0. The long-term frames follow the frame before. */
export function referenceAt(index: i32): usize {
  return index ? longTermFrames + frameBytes() * (index - 1) : reference;
}

/** Makes the frame before the long-term frame with this LongTermFrameIdx. */
export function keepReference(longTermIndex: i32): void {
  memory.copy(referenceAt(longTermIndex + 1), reference, frameBytes());
}

/** Copies 16 bytes from each of 8 rows. */
export function copyEightRows(from: usize, to: usize): void {
  const one = stride;
  const two = 2 * one;
  const three = 3 * one;
  v128.store(to, v128.load(from));
  v128.store(to + one, v128.load(from + one));
  v128.store(to + two, v128.load(from + two));
  v128.store(to + three, v128.load(from + three));
  from += 4 * one;
  to += 4 * one;
  v128.store(to, v128.load(from));
  v128.store(to + one, v128.load(from + one));
  v128.store(to + two, v128.load(from + two));
  v128.store(to + three, v128.load(from + three));
}

export function copySixteenRows(from: usize, to: usize): void {
  copyEightRows(from, to);
  copyEightRows(from + 8 * stride, to + 8 * stride);
}
