/* Our own baseline JPEG encoder, for one band at a time. The kernels are in assembly/. */
import { bufferOf, copyInto } from '../../io/copy.js';
import type { Chroma } from '../codec.js';
import type { Picture } from '../picture.js';
import { instantiateSized, loadModule } from '../simd/wasm.js';
import { jpegHeader } from './header.js';
import { BAND_ROWS, setJpegHeight } from './jpeg-bands.js';
import { COMPONENT_KINDS, HUFFMAN, huffmanCodes, quantisers, ZIG_ZAG } from './tables.js';

/** What assembly/index.ts exports. */
interface JpegExports {
  /** Returns the size to which the memory must grow. */
  layOut(maxWidth: number): number;
  setZigZag(place: number, index: number): void;
  setQuantiser(kind: number, index: number, step: number): void;
  setCode(kind: number, isAc: boolean, symbol: number, code: number, bits: number): void;
  pixelsAddress(): number;
  scanAddress(): number;
  /** Returns the size of the scan. */
  encodeBand(width: number, height: number): number;
  encodeFullChromaBand(width: number, height: number): number;
}

/** JPEG's own limit. Only the pages that a real width touches take memory. */
const MAX_WIDTH = 65536;
const END_OF_IMAGE = 0xffd9;

let loaded: { wasm: JpegExports; memory: Buffer } | undefined;
let current = { width: 0, quality: 0, chroma: 'half', header: Buffer.alloc(0) as Buffer };

/** Once for each thread. Throws where WebAssembly cannot run. */
export function loadJpegModule(): { wasm: JpegExports; memory: Buffer } {
  if (loaded) return loaded;
  const { wasm, memory } = instantiateSized<JpegExports>(loadModule('jpeg-encoder'), (each) =>
    each.layOut(MAX_WIDTH),
  );
  ZIG_ZAG.forEach((index, place) => wasm.setZigZag(place, index));
  COMPONENT_KINDS.forEach((kind, id) => {
    for (const table of ['dc', 'ac'] as const)
      for (const code of huffmanCodes(HUFFMAN[kind][table])) wasm.setCode(id, table === 'ac', ...code);
  });
  return (loaded = { wasm, memory: Buffer.from(memory.buffer) });
}

export function canEncodeJpeg(): boolean {
  try {
    loadJpegModule();
    return true;
  } catch {
    return false;
  }
}

/** Encodes up to 16 rows as a whole JPEG into `target`, which must fit the largest result. Returns the size. */
export function encodeJpeg(
  { width, height, pixels }: Picture,
  quality: number,
  target: Uint8Array,
  chroma: Chroma = 'half',
): number {
  const { wasm, memory } = loadJpegModule();
  if (quality !== current.quality)
    COMPONENT_KINDS.forEach((kind, id) =>
      quantisers(kind, quality).forEach((step, index) => wasm.setQuantiser(id, index, step)),
    );
  if (quality !== current.quality || width !== current.width || chroma !== current.chroma)
    current = { width, quality, chroma, header: jpegHeader(width, BAND_ROWS, quality, chroma) };
  // A band is small enough to stay in the processor's cache, so this copy costs little more than reading it would.
  copyInto(memory, wasm.pixelsAddress(), pixels);
  const scanBytes =
    chroma === 'full' ? wasm.encodeFullChromaBand(width, height) : wasm.encodeBand(width, height);
  const scan = wasm.scanAddress();
  const [output, { header }] = [bufferOf(target), current];
  copyInto(output, 0, header);
  setJpegHeight(output, height);
  copyInto(output, header.length, memory.subarray(scan, scan + scanBytes));
  return output.writeUInt16BE(END_OF_IMAGE, header.length + scanBytes);
}
