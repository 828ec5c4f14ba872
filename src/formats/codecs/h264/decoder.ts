/* Decodes the subset of H.264 that our encoder writes, with the encoder's own reconstruction code. */
import { FormatError } from '../../format-error.js';
import { PIXEL_BYTES, type Block, type Picture } from '../picture.js';
import { instantiateSized, loadModule } from '../simd/wasm.js';
import {
  checkSize,
  copyI420,
  macroblockCount,
  maxFrameBytes,
  rectsOfMacroblocks,
  type Size,
} from './geometry.js';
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
  /** A byte for each macroblock, which `noteChanges` sets if the last frame changed it. */
  changesAddress(): number;
  noteChanges(): void;
  writeRect(x: number, y: number, width: number, height: number, pictureWidth: number, picture: number): void;
}

/** The module writes a little past the end of the picture, and reads a little past the end of a slice. */
const SPARE_BYTES = 64;

function refuse(): never {
  throw new FormatError('An H.264 frame is damaged.');
}

export class H264Decoder {
  /** Where the last call of `picture` changed it. */
  changedRects: Block[] = [];
  private readonly wasm: DecoderExports;
  private readonly changes: Uint8Array;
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
    this.changes = new Uint8Array(memory.buffer, wasm.changesAddress(), macroblockCount(size));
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
    if (hadReference) this.wasm.noteChanges();
    else this.changes.fill(1);
    this.hasReference = true;
  }

  /** What was decoded last. Each call converts what has changed, into the same pixels. */
  picture(): Picture {
    const { output, changes } = this;
    this.changedRects = this.hasReference ? rectsOfMacroblocks(changes, output) : [];
    changes.fill(0);
    for (const { x, y, width, height } of this.changedRects)
      this.wasm.writeRect(x, y, width, height, output.width, output.pixels.byteOffset);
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
