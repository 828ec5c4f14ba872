/* Limited-range BT.709 (E.2.1) to BGRX. Each chroma sample serves its 2x2 pixels. */
import { zipHigh16, zipLow16, zipLow8 } from '../../../simd/assembly/lanes';

// They are loaded, because V8 builds a constant anew in every loop. The weights are scaled by 2^13.
const LUMA_GAIN = memory.data<i32>([9539]);
const LUMA_OFFSET = memory.data<i32>([(1 << 12) - 16 * 9539]);
/** For blue, green and red: the weight of Cb, and that of Cr. */
const CHROMA_WEIGHTS = memory.data<i16>([17305, 0, -1747, -4366, 0, 14686, 128], 4);

/** One colour of eight pixels, in the low bytes. `chroma` is four centred pairs of Cb and Cr. */
function colourOf(leftLuma: v128, rightLuma: v128, chroma: v128, weights: v128): v128 {
  const share = i32x4.dot_i16x8_s(chroma, weights);
  const colour = i16x8.narrow_i32x4_s(
    i32x4.shr_s(i32x4.add(leftLuma, v128.shuffle<u32>(share, share, 0, 0, 1, 1)), 13),
    i32x4.shr_s(i32x4.add(rightLuma, v128.shuffle<u32>(share, share, 2, 2, 3, 3)), 13),
  );
  return i8x16.narrow_i16x8_u(colour, colour);
}

/** It writes up to seven pixels past the end of the row. */
export function convertRow(lumaRow: usize, chromaRow: usize, width: i32, to: usize): void {
  const gain = v128.load32_splat(LUMA_GAIN);
  const offset = v128.load32_splat(LUMA_OFFSET);
  const blueWeights = v128.load32_splat(CHROMA_WEIGHTS);
  const greenWeights = v128.load32_splat(CHROMA_WEIGHTS, 4);
  const redWeights = v128.load32_splat(CHROMA_WEIGHTS, 8);
  const neutral = v128.load16_splat(CHROMA_WEIGHTS, 12);
  const zero = i8x16.splat(0);
  let left = zero;
  let right = zero;
  for (let x = 0; x < width; x += 8) {
    const changes =
      (load<u64>(lumaRow + x) ^ load<u64>(lumaRow + x - 8)) |
      (load<u64>(chromaRow + x) ^ load<u64>(chromaRow + x - 8));
    // Most of a screen is plain, and there eight pixels give what the eight before them gave.
    if (x == 0 || changes) {
      const luma = v128.load8x8_u(lumaRow + x);
      const leftLuma = i32x4.add(i32x4.dot_i16x8_s(zipLow16(luma, zero), gain), offset);
      const rightLuma = i32x4.add(i32x4.dot_i16x8_s(zipHigh16(luma, zero), gain), offset);
      const chroma = i16x8.sub(v128.load8x8_u(chromaRow + x), neutral);
      const blueGreen = zipLow8(
        colourOf(leftLuma, rightLuma, chroma, blueWeights),
        colourOf(leftLuma, rightLuma, chroma, greenWeights),
      );
      const red = zipLow8(colourOf(leftLuma, rightLuma, chroma, redWeights), zero);
      left = zipLow16(blueGreen, red);
      right = zipHigh16(blueGreen, red);
    }
    v128.store(to + 4 * x, left);
    v128.store(to + 4 * x, right, 16);
  }
}
