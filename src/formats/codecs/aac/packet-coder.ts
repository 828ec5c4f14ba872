/* Codes one window of samples as one packet: block switching, stereo, and the rate loop. */
import { bandLayout, SHORT_SAMPLES, type ScaleFactorBands } from './bands.js';
import { BlockWriter, type FrameSyntax } from './bitstream.js';
import { Channel, joinStereo, MAX_BANDS } from './channel.js';
import { FilterBank, SEQUENCE, sequenceBetween, WINDOW_SAMPLES, type Sequence } from './filter-bank.js';
import {
  MAX_CHANNEL_BYTES,
  meanPacketBytes,
  PACKET_SAMPLES,
  RESERVOIR_PACKETS,
  type AacFormat,
} from './format.js';

/** A window, and as much of the next as its short windows would cover. */
export const NEEDED_SAMPLES = WINDOW_SAMPLES + PACKET_SAMPLES / 2;

/** A rise in treble energy by this factor gets short windows, or its noise would be heard before it. */
const ATTACK_RATIO = 10;
/** Of the remembered energy, for each short window. Faster takes a voice's pitch pulses for attacks. */
const ENERGY_DECAY = 0.75;
const MIN_ATTACK_ENERGY = 1e-4;
/** How far the noise moves after a packet of twice the mean size, or of none. More makes the quality flutter. */
const RATE_GAIN_DB = 1;
const RETRY_DB = 2;

/** All that one packet passes on to the next. */
export interface CoderState {
  wasShort: boolean;
  hasAttack: boolean;
  trebleEnergy: number;
  /** The noise above what is masked that holds the bit rate. */
  excessDb: number;
  /** How far the stream is ahead of its mean rate. */
  debtBytes: number;
}

export const FIRST_PACKET: Readonly<CoderState> = {
  wasShort: false,
  hasAttack: false,
  trebleEnergy: 0,
  excessDb: 0,
  debtBytes: 0,
};

export class PacketCoder {
  readonly #filterBank = new FilterBank();
  readonly #writer = new BlockWriter();
  readonly #window = new Float32Array(WINDOW_SAMPLES);
  readonly #isMidSide = new Uint8Array(MAX_BANDS);
  readonly #channels: Channel[];
  readonly #long: ScaleFactorBands;
  readonly #short: ScaleFactorBands;

  constructor(private readonly format: AacFormat) {
    this.#channels = Array.from({ length: format.channels }, () => new Channel());
    this.#long = bandLayout(format.sampleRate, false);
    this.#short = bandLayout(format.sampleRate, true);
  }

  /**
   * Takes at least `NEEDED_SAMPLES` of each channel, interleaved, and advances `state`. A stream
   * can go on with another encoder's long window after two packets with `endsLong`.
   */
  code(samples: Float32Array, state: CoderState, endsLong = false): Buffer {
    const nextHasAttack = this.#findAttack(samples, state) && !endsLong;
    const sequence = sequenceBetween(state.wasShort, state.hasAttack, nextHasAttack);
    state.wasShort = sequence === SEQUENCE.eightShort;
    state.hasAttack = nextHasAttack;
    const frame = this.#frame(sequence);
    const isSilent = this.#isSilent(samples);
    if (!isSilent) this.#analyse(samples, frame);

    const meanBytes = meanPacketBytes(this.format);
    const maxBytes = Math.min(
      MAX_CHANNEL_BYTES * this.format.channels,
      (1 + RESERVOIR_PACKETS) * meanBytes - state.debtBytes,
    );
    let bytes = isSilent ? this.#writeSilence(frame) : this.#write(frame, state.excessDb);
    for (let more = RETRY_DB; bytes.length > maxBytes; more += RETRY_DB)
      bytes = this.#write(frame, state.excessDb + more);
    state.debtBytes = Math.max(0, state.debtBytes + bytes.length - meanBytes);
    // Aiming below the mean while in debt keeps the reservoir for attacks.
    const aimBytes = meanBytes - state.debtBytes / (4 * RESERVOIR_PACKETS);
    state.excessDb = Math.max(0, state.excessDb + RATE_GAIN_DB * (bytes.length / aimBytes - 1));
    return Buffer.from(bytes);
  }

  silence(): Buffer {
    return Buffer.from(this.#writeSilence(this.#frame(SEQUENCE.onlyLong)));
  }

  #frame(sequence: Sequence): FrameSyntax {
    const layout = sequence === SEQUENCE.eightShort ? this.#short : this.#long;
    return { sequence, layout, channels: this.#channels, isMidSide: this.#isMidSide };
  }

  /** Looks at the middle of the next window, which its short windows would cover. */
  #findAttack(samples: Float32Array, state: CoderState): boolean {
    const { channels } = this.format;
    const step = SHORT_SAMPLES * channels;
    let isFound = false;
    for (let at = (NEEDED_SAMPLES - PACKET_SAMPLES) * channels; at < NEEDED_SAMPLES * channels; at += step) {
      let energy = 0;
      for (let i = at; i < at + step; i++) {
        const slope = samples[i]! - samples[i - channels]!;
        energy += slope * slope;
      }
      isFound ||= energy > MIN_ATTACK_ENERGY && energy > ATTACK_RATIO * state.trebleEnergy;
      state.trebleEnergy = Math.max(energy, ENERGY_DECAY * state.trebleEnergy);
    }
    return isFound;
  }

  #isSilent(samples: Float32Array): boolean {
    for (let i = 0; i < WINDOW_SAMPLES * this.format.channels; i++) if (samples[i] !== 0) return false;
    return true;
  }

  #analyse(samples: Float32Array, { sequence, layout, channels, isMidSide }: FrameSyntax): void {
    const window = this.#window;
    const count = channels.length;
    for (let number = 0; number < count; number++) {
      for (let i = 0; i < WINDOW_SAMPLES; i++) window[i] = samples[i * count + number]!;
      this.#filterBank.analyse(window, sequence, layout, channels[number]!.spectrum);
      channels[number]!.findMasking(layout);
    }
    if (count === 2) joinStereo(layout, channels[0]!, channels[1]!, isMidSide);
  }

  #write(frame: FrameSyntax, excessDb: number): Buffer {
    for (const channel of frame.channels) channel.quantise(frame.layout, excessDb);
    return this.#writer.write(frame);
  }

  #writeSilence(frame: FrameSyntax): Buffer {
    for (const { largest } of frame.channels) largest.fill(0);
    return this.#writer.write(frame);
  }
}
