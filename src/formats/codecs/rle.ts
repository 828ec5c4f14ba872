/*
 * Microsoft's run-length coding, which TSCC uses at every depth. Rows go from the bottom up:
 *   n pixel      n times the pixel
 *   0 n pixels   n pixels as they are, for n of 3 or more
 *   0 0          end of the row
 *   0 1          end of the frame
 *   0 2 dx dy    leave pixels as in the last frame
 */
const MAX_COUNT = 255;
const MIN_LITERAL = 3;
/** A shorter repeat stays inside a literal, where it costs no more and deflates better. */
const MIN_RUN = 4;
/** Skipping fewer unchanged pixels saves little, and breaks up patterns that deflate would find. */
const MIN_SKIP = 24;
const COLOUR = 0xffffff;

export const END_OF_FRAME = Uint8Array.of(0, 1);

/** The most that a row can take. The last store may spill one byte. */
export const maxRleRowBytes = (width: number): number => 4 * width + 4;

export function skipRows(count: number): Uint8Array {
  const steps = Array.from({ length: Math.ceil(count / MAX_COUNT) }, (_, i) =>
    Math.min(MAX_COUNT, count - i * MAX_COUNT),
  );
  return Uint8Array.from(steps.flatMap((step) => [0, 2, 0, step]));
}

function putLiteral(pixels: Int32Array, from: number, to: number, out: DataView, at: number): number {
  while (from < to) {
    const count = Math.min(MAX_COUNT, to - from);
    if (count < MIN_LITERAL) {
      out.setInt32(at, (pixels[from++]! << 8) | 1, true);
      at += 4;
      continue;
    }
    out.setUint16(at, count);
    at += 2;
    for (const end = from + count; from < end; from++, at += 3) out.setInt32(at, pixels[from]!, true);
  }
  return at;
}

/**
 * Codes the row `pixels[start..end]` of 0x??RRGGBB words at 24 bits, into `out` from `at`, and returns the new
 * end. With `previous`, what equals it is skipped.
 */
export function encodeRleRow(
  pixels: Int32Array,
  previous: Int32Array | undefined,
  start: number,
  end: number,
  out: DataView,
  at: number,
): number {
  if (previous) while (end > start && pixels[end - 1] === previous[end - 1]) end--;
  let literal = start;
  for (let x = start; x < end;) {
    const pixel = pixels[x]!;
    let same = x + 1;
    while (same < end && pixels[same] === pixel) same++;
    let kept = same;
    if (previous && previous[x] === pixel && previous[same - 1] === pixel) {
      for (kept = x; kept < end && pixels[kept] === previous[kept];) kept++;
    }
    if (kept > same && kept - x >= MIN_SKIP) {
      at = putLiteral(pixels, literal, x, out, at);
      for (; x < kept; x += MAX_COUNT, at += 4)
        out.setUint32(at, 0x20000 | (Math.min(MAX_COUNT, kept - x) << 8));
      literal = x = kept;
    } else if (same - x >= MIN_RUN) {
      at = putLiteral(pixels, literal, x, out, at);
      for (; x < same; x += MAX_COUNT, at += 4)
        out.setInt32(at, ((pixel & COLOUR) << 8) | Math.min(MAX_COUNT, same - x), true);
      literal = x = same;
    } else x = same;
  }
  at = putLiteral(pixels, literal, end, out, at);
  out.setUint16(at, 0);
  return at + 2;
}
