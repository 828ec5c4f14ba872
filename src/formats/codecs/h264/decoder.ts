/* Decodes the subset of H.264 that our encoder writes, with the encoder's own reconstruction code. */
import { FormatError } from '../../format-error.js';
import { PIXEL_BYTES, type Picture } from '../picture.js';
import { instantiateSized, loadModule } from '../simd/wasm.js';
import { checkSize, copyI420, macroblockCount, maxFrameBytes, type Size } from './geometry.js';
import { copyRbsp, NAL_TYPE, nalType, splitNalUnits } from './nal-units.js';
import { isOwnPps, isOwnSps } from './parameter-sets.js';

/** What assembly/decoder/index.ts exports. */
interface DecoderExports {
  /** Touches no memory, and returns the first address that is free. */
  layOut(width: number, height: number): number;
  init(): void;
  startFrame(): void;
  /** Returns the macroblock after the slice's last. */
  decodeSlice(address: number, sizeBytes: number, firstMb: number, isIdr: boolean): number;
  frameAddress(): number;
  writePicture(width: number, height: number, to: number): void;
}

/** The module writes a little past the end of the picture, and reads a little past the end of a slice. */
const SPARE_BYTES = 64;

function refuse(): never {
  throw new FormatError('An H.264 frame is damaged.');
}

export class H264Decoder {
  private readonly wasm: DecoderExports;
  private readonly output: Picture;
  private readonly rbsp: Uint8Array;
  private hasReference = false;

  /** `size` is the track's. An odd side is one pixel longer in the stream, and either length may be given. */
  constructor(size: Size) {
    checkSize(size);
    const { width, height } = size;
    const pictureBytes = width * height * PIXEL_BYTES;
    let pictureAddress = 0;
    const { wasm, memory } = instantiateSized<DecoderExports>(
      loadModule('h264-decoder'),
      (each) =>
        (pictureAddress = each.layOut(width, height)) + pictureBytes + maxFrameBytes(size) + 2 * SPARE_BYTES,
      { 'bit-reader': { refuse } },
    );
    const rbspAddress = pictureAddress + pictureBytes + SPARE_BYTES;
    this.wasm = wasm;
    this.wasm.init();
    this.output = { width, height, pixels: new Uint8Array(memory.buffer, pictureAddress, pictureBytes) };
    this.rbsp = new Uint8Array(memory.buffer, rbspAddress, maxFrameBytes(size));
  }

  /** One frame in Annex B. After an error, only a keyframe is accepted. */
  decode(bytes: Uint8Array): void {
    this.decodeUnits(splitNalUnits(bytes));
  }

  /** One frame as NAL units with no start codes. The parameter sets need not be among them. */
  decodeUnits(units: Uint8Array[]): void {
    const hadReference = this.hasReference;
    this.hasReference = false;
    this.wasm.startFrame();
    let nextMb = 0;
    for (const unit of units) {
      const type = nalType(unit);
      if (type === NAL_TYPE.sps || type === NAL_TYPE.pps) this.checkParameterSet(unit);
      if (type !== NAL_TYPE.slice && type !== NAL_TYPE.idrSlice) continue;
      if (type === NAL_TYPE.slice && !hadReference)
        throw new FormatError('An H.264 frame has no keyframe before it.');
      if (unit.length > this.rbsp.length) refuse();
      const sizeBytes = copyRbsp(unit, this.rbsp);
      nextMb = this.wasm.decodeSlice(this.rbsp.byteOffset, sizeBytes, nextMb, type === NAL_TYPE.idrSlice);
    }
    if (nextMb !== macroblockCount(this.output)) refuse();
    this.hasReference = true;
  }

  /** What was decoded last. Each call converts it, into the same pixels. */
  picture(): Picture {
    const { width, height, pixels } = this.output;
    if (this.hasReference) this.wasm.writePicture(width, height, pixels.byteOffset);
    return this.output;
  }

  /** A copy of what was decoded last: planar 4:2:0, with odd sides rounded up. */
  reconstruction(): Uint8Array {
    return copyI420(new Uint8Array(this.rbsp.buffer), this.wasm.frameAddress(), this.output);
  }

  private checkParameterSet(unit: Uint8Array): void {
    if (isOwnPps(unit) || isOwnSps(unit, this.output)) return;
    const { width, height } = this.output;
    throw new FormatError(`This H.264 is not a ${width}x${height} stream of krut-tui's. Use ffmpeg for it.`);
  }
}
