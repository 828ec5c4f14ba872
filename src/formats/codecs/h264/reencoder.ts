import { bufferOf, copyInto } from '../../io/copy.js';
import { H264Decoder } from './decoder.js';
import { H264Encoder, type H264Frame, type H264Settings } from './encoder.js';
import { NAL_TYPE, nalType, splitNalUnits } from './nal-units.js';
import { skipUnits } from './repeats.js';

/** The source has been through one encoding, so the second adds as little as it can. */
const QUALITY = 100;
/** The start of a first slice, which holds all of a new encoder's first idr_pic_id. */
const IDR_HEADER_BYTES = 3;

const idrHeader = (units: Buffer[]): string | undefined =>
  units.find((unit) => nalType(unit) === NAL_TYPE.idrSlice)?.toString('hex', 1, IDR_HEADER_BYTES);

/** Codes frames of our own stream again, as a stream with the same parameter sets that starts with a keyframe. */
export class Reencoder {
  readonly #decoder: H264Decoder;
  readonly #encoder: H264Encoder;
  readonly #repeats: Buffer[];
  #hasChanged = true;

  constructor(settings: H264Settings) {
    this.#decoder = new H264Decoder(settings);
    this.#encoder = new H264Encoder(settings);
    this.#repeats = skipUnits(settings);
  }

  /** Takes every frame from a keyframe on. */
  decode(units: Buffer[]): void {
    if (units.length === 1 && this.#repeats.some((repeat) => repeat.equals(units[0]!))) return;
    this.#decoder.decodeUnits(units);
    this.#hasChanged = true;
  }

  /** Codes the frame that was decoded last. `nextKeyframe` is the copied one that will follow it directly, if any. */
  encode(nextKeyframe?: Buffer[]): H264Frame {
    const encoder = this.#encoder;
    if (this.#hasChanged) {
      const { width, height, pixels } = this.#decoder.picture();
      copyInto(bufferOf(encoder.picture.pixels), 0, pixels);
      encoder.markChanged({ x: 0, y: 0, width, height });
      this.#hasChanged = false;
    }
    const frame = encoder.encode({ quality: QUALITY });
    // Keyframes in a row must differ in idr_pic_id (7.4.3), and each encoding takes the next one.
    const isAlike = nextKeyframe && idrHeader(splitNalUnits(frame.bytes)) === idrHeader(nextKeyframe);
    return isAlike ? encoder.encode({ quality: QUALITY, keyframe: true }) : frame;
  }
}
