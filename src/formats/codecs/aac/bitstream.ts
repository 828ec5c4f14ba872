/* raw_data_block (4.4.2), with one single_channel_element or one channel_pair_element. */
import type { ScaleFactorBands } from './bands.js';
import { MAX_BANDS, MAX_SCALEFACTOR_STEP, type Channel } from './channel.js';
import { CODEBOOKS, SCALEFACTOR_CODES, type Codebook } from './codebooks.js';
import type { Sequence } from './filter-bank.js';

const ELEMENT = { singleChannel: 0, channelPair: 1, end: 7 };
/** scale_factor_grouping for four pairs of windows. */
const PAIRED_WINDOWS = 0b1010101;
const ESCAPE = 16;
/** Starting a section costs about as much as the next codebook up adds to this many coefficients. */
const SECTION_LINES = 16;
/** Two channels of nothing but the longest escape sequences. */
const MAX_BYTES = 2 ** 14;

export interface FrameSyntax {
  sequence: Sequence;
  layout: ScaleFactorBands;
  channels: readonly Channel[];
  isMidSide: Uint8Array;
}

export class BlockWriter {
  readonly #bytes = Buffer.alloc(MAX_BYTES);
  #length = 0;
  #pending = 0;
  #pendingBits = 0;
  /** Each band's place in `CODEBOOKS`, or -1 if it is all zeros. */
  readonly #books = new Int8Array(MAX_BANDS);

  /** The bytes are valid until the next call. */
  write(frame: FrameSyntax): Buffer {
    const { layout, channels, isMidSide } = frame;
    let maxBand = 0;
    for (const { largest } of channels)
      for (let band = 0; band < layout.hertz.length; band++)
        if (largest[band]) maxBand = Math.max(maxBand, (band % layout.bandsPerGroup) + 1);
    this.#length = this.#pendingBits = 0;
    const isPair = channels.length === 2;
    this.#put(3, isPair ? ELEMENT.channelPair : ELEMENT.singleChannel);
    this.#put(4, 0); // element_instance_tag
    if (isPair) {
      this.#put(1, 1); // common_window
      this.#icsInfo(frame, maxBand);
      this.#put(2, 1); // ms_mask_present: a flag for each band
      for (let band = 0; band < layout.hertz.length; band++)
        if (band % layout.bandsPerGroup < maxBand) this.#put(1, isMidSide[band]!);
    }
    for (const channel of channels) this.#channelStream(frame, channel, maxBand);
    this.#put(3, ELEMENT.end);
    this.#put(-this.#pendingBits & 7, 0);
    return this.#bytes.subarray(0, this.#length);
  }

  /** At most 24 bits. */
  #put(bits: number, value: number): void {
    this.#pending = (this.#pending << bits) | value;
    for (this.#pendingBits += bits; this.#pendingBits >= 8;)
      this.#bytes[this.#length++] = this.#pending >>> (this.#pendingBits -= 8);
  }

  #putCode(code: number): void {
    const bits = 31 - Math.clz32(code);
    this.#put(bits, code ^ (1 << bits));
  }

  #icsInfo({ sequence, layout }: FrameSyntax, maxBand: number): void {
    this.#put(4, sequence << 1); // between a reserved bit and window_shape
    if (layout.isShort) this.#put(11, (maxBand << 7) | PAIRED_WINDOWS);
    else this.#put(7, maxBand << 1); // and predictor_data_present
  }

  /** individual_channel_stream. */
  #channelStream(frame: FrameSyntax, { largest, scalefactors, quantised }: Channel, maxBand: number): void {
    const { edges, hertz, bandsPerGroup, isShort } = frame.layout;
    const books = this.#books;
    let scalefactor = 0;
    for (let band = 0; band < hertz.length; band++) {
      let book = largest[band] ? 0 : -1;
      while (book >= 0 && book < CODEBOOKS.length - 1 && CODEBOOKS[book]!.largest < largest[band]!) book++;
      const isNarrow = edges[band + 1]! - edges[band]! <= SECTION_LINES;
      books[band] = book >= 0 && isNarrow && band > 0 && books[band - 1] === book + 1 ? book + 1 : book;
      if (book >= 0) scalefactor ||= scalefactors[band]!;
    }
    this.#put(8, scalefactor); // global_gain
    if (frame.channels.length === 1) this.#icsInfo(frame, maxBand);
    for (let first = 0; first < hertz.length; first += bandsPerGroup)
      this.#sections(first, first + maxBand, isShort ? 3 : 5);
    for (let band = 0; band < hertz.length; band++) {
      if (books[band]! < 0) continue;
      this.#putCode(SCALEFACTOR_CODES[scalefactors[band]! - scalefactor + MAX_SCALEFACTOR_STEP]!);
      scalefactor = scalefactors[band]!;
    }
    this.#put(3, 0); // no pulse data, TNS or gain control
    for (let band = 0; band < hertz.length; band++)
      if (books[band]! >= 0)
        this.#spectralData(CODEBOOKS[books[band]!]!, quantised, edges[band]!, edges[band + 1]!);
  }

  /** section_data for one group. */
  #sections(firstBand: number, endBand: number, lengthBits: number): void {
    const books = this.#books;
    const longest = (1 << lengthBits) - 1;
    for (let band = firstBand, next = band + 1; band < endBand; band = next++) {
      while (next < endBand && books[next] === books[band]) next++;
      this.#put(4, books[band]! < 0 ? 0 : CODEBOOKS[books[band]!]!.number);
      for (let left = next - band; left >= 0; left -= longest) this.#put(lengthBits, Math.min(left, longest));
    }
  }

  /** 4.6.3.3. */
  #spectralData(
    { dimension, largest, isSigned, codes }: Codebook,
    values: Int32Array,
    start: number,
    end: number,
  ): void {
    for (let at = start; at < end; at += dimension) {
      let index = 0;
      let signs = 1;
      for (let i = at; i < at + dimension; i++) {
        const value = values[i]!;
        if (isSigned) index = index * (2 * largest + 1) + value + largest;
        else {
          index = index * (largest + 1) + Math.min(Math.abs(value), largest);
          if (value) signs = (signs << 1) | (value >>> 31);
        }
      }
      this.#putCode(codes[index]!);
      if (!isSigned) this.#putCode(signs);
      if (largest === ESCAPE) for (let i = at; i < at + dimension; i++) this.#escape(Math.abs(values[i]!));
    }
  }

  #escape(magnitude: number): void {
    if (magnitude < ESCAPE) return;
    const bits = 31 - Math.clz32(magnitude);
    this.#put(bits - 3, (1 << (bits - 3)) - 2);
    this.#put(bits, magnitude ^ (1 << bits));
  }
}
