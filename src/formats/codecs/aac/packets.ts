/* What can be told of AAC packets without decoding them. */
import type { TrackFacts } from '../../movie.js';
import { aacFormatFor, audioSpecificConfig, type AacFormat } from './format.js';

/** id_syn_ele (table 4.85). */
const [SINGLE_CHANNEL, CHANNEL_PAIR] = [0, 1];
const ADTS_HEADER_BYTES = 7;

/** Whether it is AAC-LC in a format that we write. */
export const isPlainAac = ({ sound, soundConfig, rate }: TrackFacts): boolean =>
  sound !== undefined &&
  [1, 2].includes(sound.channels) &&
  sound.sampleRate === aacFormatFor(sound).sampleRate &&
  sound.sampleRate === rate.num &&
  soundConfig !== undefined &&
  audioSpecificConfig(sound).equals(soundConfig.subarray(0, 2));

/** Whether a packet has one long sine window, which is where one encoder's packets can follow another's. */
export function hasLongSineWindow(packet: Buffer): boolean {
  if (packet.length < 3) return false;
  const bits = packet.readUIntBE(0, 3);
  const [element, hasCommonWindow] = [bits >> 21, (bits >> 16) & 1];
  // window_sequence and window_shape follow common_window in a pair, and global_gain in a single channel.
  if (element === CHANNEL_PAIR) return hasCommonWindow === 1 && ((bits >> 12) & 7) === 0;
  return element === SINGLE_CHANNEL && ((bits >> 5) & 7) === 0;
}

/** A packet as a frame of ADTS (1.A.2.2), with no checksum. */
export function adtsFrame(packet: Uint8Array, format: AacFormat): Buffer {
  const rateIndex = (audioSpecificConfig(format).readUInt16BE() >> 7) & 15;
  const size = ADTS_HEADER_BYTES + packet.length;
  const header = [0xff, 0xf1, 0x40 | (rateIndex << 2), (format.channels << 6) | (size >> 11), size >> 3];
  return Buffer.concat([Buffer.of(...header, (size << 5) | 0x1f, 0xfc), packet]);
}
