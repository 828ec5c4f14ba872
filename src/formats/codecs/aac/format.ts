/* What a container needs to know of our AAC-LC streams. Clauses are those of ISO/IEC 14496-3. */

export interface AacFormat {
  sampleRate: number;
  channels: number;
  /** The most that it takes over time, if that is to be less than usual. */
  kbps?: number;
}

/** Samples of each channel in a packet. The first packet of a stream decodes to the encoder's delay alone. */
export const PACKET_SAMPLES = 1024;

/** By samplingFrequencyIndex (1.6.3.4), from index 3. Many decoders take none of the higher ones. */
const SAMPLE_RATES = [48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025, 8000];
const FIRST_RATE_INDEX = 3;
const LOW_COMPLEXITY = 2;

/** The most that sound takes over time. Silence, tones and equal channels take far less. */
const BITS_PER_CHANNEL_SECOND = 56_000;
/** Half of the decoder's buffer (4.5.3.1). It is the lower limit at low sample rates. */
const MAX_MEAN_CHANNEL_BYTES = 384;
export const MAX_CHANNEL_BYTES = 768;
/** How far a stream may run ahead of its mean rate, in mean packets. More evens the quality, and loosens size limits. */
export const RESERVOIR_PACKETS = 8;

/** The format that PCM is coded in: at the next rate up that AAC has, or at its highest. */
export const aacFormatFor = ({ sampleRate, channels }: AacFormat): AacFormat => ({
  sampleRate: SAMPLE_RATES.findLast((rate) => rate >= sampleRate) ?? SAMPLE_RATES[0]!,
  channels,
});

export const usualKbps = (channels: number): number => (channels * BITS_PER_CHANNEL_SECOND) / 1000;

export const meanPacketBytes = ({ sampleRate, channels, kbps = usualKbps(channels) }: AacFormat): number =>
  channels *
  Math.min(MAX_MEAN_CHANNEL_BYTES, Math.floor((125 * kbps * PACKET_SAMPLES) / channels / sampleRate));

/** AudioSpecificConfig (1.6.2.1). */
export function audioSpecificConfig({ sampleRate, channels }: AacFormat): Buffer {
  const rateIndex = FIRST_RATE_INDEX + SAMPLE_RATES.indexOf(sampleRate);
  const bits = (LOW_COMPLEXITY << 11) | (rateIndex << 7) | (channels << 3);
  return Buffer.of(bits >> 8, bits & 0xff);
}
