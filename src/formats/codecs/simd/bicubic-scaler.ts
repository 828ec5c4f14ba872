/* Scales part of a picture by any factor, one row at a time. The kernels are in assembly/scaler. */
import { bufferOf, copyInto } from '../../io/copy.js';
import { PIXEL_BYTES, type Picture } from '../picture.js';
import type { Filter } from './bicubic-filter.js';
import { createMemory, growTo, instantiate, loadModule, type WasmMemory } from './wasm.js';

/** What assembly/scaler/index.ts exports. */
interface ScalerExports {
  /** The first address that is free. */
  heapEnd(): number;
  /** Widens the channels to 16 bits, and puts each beside the next pixel's: 16 bytes a pixel. */
  pairPixels(from: number, count: number, to: number): void;
  /** The horizontal pass, from paired pixels to 16-bit channels, which are not clipped. */
  filterRow(pairs: number, starts: number, weights: number, taps: number, count: number, to: number): void;
  copyBytes(from: number, count: number, to: number): void;
  /** The vertical pass, from `taps` such rows, each with one weight, to pixels. */
  blendRows(rows: number, rowBytes: number, weights: number, taps: number, count: number, to: number): void;
}

/** The kernels work on several pixels at once, so each buffer has room for this many more. */
const SPARE_PIXELS = 8;
const CACHE_LINE_BYTES = 64;
/** Several times what the widest picture takes. */
const MAX_MEMORY_BYTES = 64e6;

let loaded: { wasm: ScalerExports; memory: WasmMemory } | undefined;

/** Once for each thread. Throws where WebAssembly cannot run. */
export function loadScalerModule(): { wasm: ScalerExports; memory: WasmMemory } {
  if (loaded) return loaded;
  const [module, memory] = [loadModule('scaler'), createMemory(MAX_MEMORY_BYTES)];
  return (loaded = { wasm: instantiate<ScalerExports>(module, memory), memory });
}

const aligned = (sizeBytes: number): number => Math.ceil(sizeBytes / CACHE_LINE_BYTES) * CACHE_LINE_BYTES;

/** The addresses of the buffers for one rectangle. They hold a few rows, and so stay in the processor's cache. */
function layOut(inputWidth: number, across: Filter, down: Filter) {
  const { wasm, memory } = loadScalerModule();
  let end = wasm.heapEnd();
  const reserve = (sizeBytes: number): number => (end += aligned(sizeBytes)) - aligned(sizeBytes);
  const [inputs, outputs] = [inputWidth + SPARE_PIXELS, across.starts.length + SPARE_PIXELS];
  const rowBytes = aligned(2 * PIXEL_BYTES * outputs);
  const layout = {
    input: reserve(PIXEL_BYTES * inputs),
    pairs: reserve(4 * PIXEL_BYTES * inputs),
    starts: reserve(4 * outputs),
    weights: reserve(2 * across.taps * outputs),
    /** Input row `y`, after the horizontal pass, is number `y % taps` of these. */
    rows: reserve(down.taps * rowBytes),
    rowBytes,
    rowWeights: reserve(2 * down.taps),
    output: reserve(PIXEL_BYTES * outputs),
  };
  if (end > memory.buffer.byteLength) growTo(memory, end);
  return layout;
}

/** Fills a rectangle of `target`, which has its corner at `x`, `y` and a pixel for each position of the filters. */
export function scaleRect(
  source: Picture,
  across: Filter,
  down: Filter,
  target: Picture,
  { x, y }: { x: number; y: number },
): void {
  const { wasm, memory } = loadScalerModule();
  const width = across.starts.length;
  const left = across.starts[0]!;
  const inputWidth = across.starts[width - 1]! + across.taps - left;
  const at = layOut(inputWidth, across, down);
  const bytes = Buffer.from(memory.buffer);
  const starts = new Int32Array(memory.buffer, at.starts, width + SPARE_PIXELS).fill(0);
  across.starts.forEach((start, i) => (starts[i] = start - left));
  new Int16Array(memory.buffer, at.weights, across.weights.length).set(across.weights);
  const rowWeights = new Int16Array(memory.buffer, at.rowWeights, down.taps);
  const output = bytes.subarray(at.output, at.output + PIXEL_BYTES * width);
  const targetBytes = bufferOf(target.pixels);

  const sourceBytes = bufferOf(source.pixels);
  const [inputBytes, sourceStride] = [PIXEL_BYTES * inputWidth, PIXEL_BYTES * source.width];
  const rowAt = (row: number): number => at.rows + (row % down.taps) * at.rowBytes;
  let nextRow = -1;
  down.starts.forEach((top, row) => {
    // In a source that is smaller than the filter, the taps past its edge have no weight.
    for (let y = Math.max(nextRow, top); y < top + down.taps; nextRow = ++y) {
      const from = PIXEL_BYTES * (y * source.width + left);
      const input = sourceBytes.subarray(from, from + inputBytes);
      // Much of a screen is rows that repeat the one above.
      if (
        y === nextRow &&
        input.equals(sourceBytes.subarray(from - sourceStride, from - sourceStride + inputBytes))
      ) {
        wasm.copyBytes(rowAt(y - 1), at.rowBytes, rowAt(y));
        continue;
      }
      copyInto(bytes, at.input, input);
      wasm.pairPixels(at.input, inputWidth, at.pairs);
      wasm.filterRow(at.pairs, at.starts, at.weights, across.taps, width, rowAt(y));
    }
    for (let tap = 0; tap < down.taps; tap++)
      rowWeights[(top + tap) % down.taps] = down.weights[row * down.taps + tap]!;
    wasm.blendRows(at.rows, at.rowBytes, at.rowWeights, down.taps, width, at.output);
    copyInto(targetBytes, PIXEL_BYTES * ((y + row) * target.width + x), output);
  });
}
