/* Converts 32-bit pixels of any channel order to 0xAARRGGBB words, which is BGRA in memory. */
import { copyInto } from '../../io/copy.js';
import { instantiateSized, loadModule } from './wasm.js';

/** Each channel's lowest bit in a little-endian word. Without `alpha` the result is opaque. */
export interface ChannelShifts {
  red: number;
  green: number;
  blue: number;
  alpha?: number;
}

interface Exports {
  heapEnd(): number;
  toArgb(
    at: number,
    count: number,
    red: number,
    green: number,
    blue: number,
    alpha: number,
    setBits: number,
  ): void;
}

/** Pixels pass through this much of the module's memory, which stays in the processor's cache. */
const PIECE_BYTES = 32_768;

let kernel: { wasm: Exports; at: number; piece: Buffer } | undefined;

function load(): NonNullable<typeof kernel> {
  const { wasm, memory } = instantiateSized<Exports>(
    loadModule('channel-order'),
    (each) => each.heapEnd() + PIECE_BYTES,
  );
  return { wasm, at: wasm.heapEnd(), piece: Buffer.from(memory.buffer, wasm.heapEnd(), PIECE_BYTES) };
}

/** Converts all of `from`, to the bytes of `to` from `toAt` on. */
export function toArgb(
  from: Uint8Array,
  to: Buffer,
  toAt: number,
  { red, green, blue, alpha }: ChannelShifts,
): void {
  const { wasm, at, piece } = (kernel ??= load());
  for (let done = 0; done < from.length; done += PIECE_BYTES) {
    const size = Math.min(PIECE_BYTES, from.length - done);
    copyInto(piece, 0, from.subarray(done, done + size));
    wasm.toArgb(at, size / 4, red, green, blue, alpha ?? 0, alpha === undefined ? 0xff000000 : 0);
    copyInto(to, toAt + done, piece.subarray(0, size));
  }
}
