/* What a row of the codec table gives. */
import type { Rational } from '../rational.js';
import type { PictureFormat } from '../tracks.js';
import type { PointerRecord } from './h264/pointer-track.js';
import type { Block, Picture } from './picture.js';

export interface Frame {
  bytes: Uint8Array;
  keyframe: boolean;
}

/** The resolution of colour, against that of brightness: 4:2:0 or 4:4:4. */
export type Chroma = 'half' | 'full';

export interface FrameEncoder {
  /** A frame that changes nothing, for a codec with deltas. */
  readonly unchanged?: Frame;
  /** `changedRows` flags the rows that differ from the last picture; it only saves work. The bytes last through the next call. */
  encode(
    picture: Picture,
    options: { keyframe: boolean; quality: number; changedRows?: Uint8Array },
  ): Frame | Promise<Frame>;
}

export interface FrameDecoder {
  decode(bytes: Buffer): void | Promise<void>;
  /** What was decoded last. */
  picture(palette: readonly number[]): Picture;
  /** Where the last `picture` differs from the one before it, for a codec that knows. */
  readonly changedRects?: readonly Block[];
}

export interface Changes {
  /** One flag per row. */
  rows: Uint8Array;
  /** Together they cover every changed pixel. */
  rects: Block[];
  /** Present while the screen scrolls: an id per row. Equal ids mean equal pixels, and NaN means unknown. */
  rowIds?: Float64Array;
  /** All of the picture changes in every frame for a moment, as while it zooms. An encoder may give up detail for speed. */
  isFleeting?: boolean;
  /** For a codec with `hasPointerTrack`, from now on. */
  pointer?: PointerRecord;
}

/** Encodes one picture again and again while a recording changes it, with work in proportion to the changes. */
export interface LiveEncoder {
  /** The codec and what runs it, for people to read. */
  readonly description: string;
  /** The caller draws here. It must hold still during `encode`. */
  readonly picture: Picture;
  /**
   * The picture has whole pages of memory to itself, which may be mapped anew for a screen source to write to.
   * The encoder then finds by itself what really changed within `Changes`.
   */
  readonly takesDirectGrabs?: boolean;
  /** Whether `Changes.rowIds` is worth finding for it. */
  readonly usesRowIds?: boolean;
  /** A real frame that shows the last encoded picture again. It stays valid through the next `encode`. */
  readonly repeat: Frame;
  /** Changes add up until the next `encode`. */
  markChanged(changes: Changes): void;
  /** Whether an unchanged picture would come out differently at this quality. */
  isStale(quality: number): boolean;
  encode(quality: number, keyframe: boolean): Promise<Frame>;
  /** Called with each real frame in the order of the file, to number it. It may change bytes, but not their count. */
  numberFrame?(frame: Frame): void;
}

/** Parts of one frame that can be encoded apart. It refers to shared memory, so it is small to send to a thread. */
export interface EncodeJob {
  /** The codec whose `runJob` does it. */
  codec: string;
  /** The numbers of the bands or slices. Any subset of them makes a job too. */
  parts: number[];
  pixelsPerPart: number;
  /** It must not run on the caller's thread, however small it is. */
  needsPool?: boolean;
}

export interface JobRunner {
  /** How many threads a job of this size would be shared among. */
  threadsFor(pixels: number): number;
  run<Job extends EncodeJob>(job: Job): Promise<void>;
}

/** The system's libraries that a codec may use. They are passed in, since codecs load none themselves. */
export interface SystemLibraries {
  /** Why libturbojpeg cannot be used, or undefined if it can. */
  turboJpegFault(): string | undefined;
  /** Encodes into `target`, and returns the size. */
  turboJpeg: (picture: Picture, quality: number, target: Uint8Array, chroma?: Chroma) => number;
}

export interface LiveEncoderOptions {
  /** Of the picture. The format's may be rounded up from it. */
  size: { width: number; height: number };
  format: PictureFormat & { rate: Rational };
  jpegLibrary: 'auto' | 'builtin' | 'turbojpeg' | 'sharp';
  /** For a codec with `hasChromaChoice`. The default is half. */
  chroma?: Chroma;
}

export interface Codec {
  /** We write the first. */
  fourccs: string[];
  /** Those that we write. The first is the default. */
  depths: number[];
  /** It keeps every bit of its depth, at a cost that a playing video is too much for. */
  isLossless: boolean;
  /** `--quality` applies, and may change from frame to frame. */
  hasLiveQuality: boolean;
  /** Its frames can carry the pointer track. */
  hasPointerTrack?: boolean;
  /** `--chroma` applies. Without it a lossless codec has full chroma, and a lossy one half. */
  hasChromaChoice?: boolean;
  /** A real frame that repeats the last one takes only a few bytes, so every slot gets one. */
  hasCheapRepeat: boolean;
  /** Each side of a track is rounded up to a multiple of this. */
  sideMultiple: number;
  maxFrameBytes(format: PictureFormat, chroma?: Chroma): number;
  /** The most frames that a seek should have to decode, for a codec in which even a repeat takes a player time. */
  maxFramesToSeek?(format: PictureFormat): number;
  /** What a stream demands of a decoder. Fewer players take a higher level. */
  level?(format: PictureFormat, fps: number): number;
  /** Whether a frame decodes alone, told from its own bytes. */
  isKeyframe(bytes: Buffer, format: PictureFormat): boolean;
  /** For a codec in which other programs mark an unchanged frame with bytes that are no picture: those bytes. */
  repeatMarker?: Uint8Array;
  encoder(format: PictureFormat): FrameEncoder;
  decoder(format: PictureFormat): FrameDecoder;
  /** Whether `decoder` takes the stream that starts with this keyframe. It may know only a subset, or need sharp. */
  canDecode?(keyframe: Buffer, format: PictureFormat): boolean;
  /** Without one, a recording runs `encoder` on the whole of each changed picture. */
  liveEncoder?(
    options: LiveEncoderOptions,
    jobs: JobRunner,
    libraries: SystemLibraries,
  ): Promise<LiveEncoder | undefined>;
  /** Does a job of the live encoder, on any thread. */
  runJob?(job: EncodeJob, libraries: SystemLibraries): void | Promise<void>;
}
