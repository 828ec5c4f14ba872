/* Reorders the channels of 32-bit pixels. channel-order.ts describes it. */
export { heapEnd } from '../heap';

/** In place, and up to three pixels beyond `count`. */
export function toArgb(
  at: usize,
  count: i32,
  red: i32,
  green: i32,
  blue: i32,
  alpha: i32,
  setBits: i32,
): void {
  const byte = i32x4.splat(255);
  const set = i32x4.splat(setBits);
  for (const end = at + 4 * count; at < end; at += 16) {
    const pixels = v128.load(at);
    const a = v128.or(i32x4.shl(i32x4.shr_u(pixels, alpha), 24), set);
    const r = i32x4.shl(v128.and(i32x4.shr_u(pixels, red), byte), 16);
    const g = i32x4.shl(v128.and(i32x4.shr_u(pixels, green), byte), 8);
    const b = v128.and(i32x4.shr_u(pixels, blue), byte);
    v128.store(at, v128.or(v128.or(a, r), v128.or(g, b)));
  }
}
