/*
 * Chooses the quantisers. What rests gets the quality that was asked for. What changes gets less, the more has
 * been changing lately: it is soon gone, and if it stays it is refined.
 */

/** Below QP 10, a DC level can be too large for CAVLC. */
const MIN_QP = 10;
const MAX_QP = 42;
/**
 * The resting QP at some qualities, between which it is interpolated. A recording may be edited and coded again. An
 * export is for sending, and at the default what moves in it is about as good as with x264's default.
 */
const QUALITIES = [1, 80, 100];
const RESTING_QPS = { live: [38, 12, MIN_QP], offline: [40, 18, MIN_QP] };

/** Change up to this is coded at the resting QP, so that typing and a caret never need refinement. */
const QUIET_BITS_PER_MB_SECOND = 40;
const QP_PER_DOUBLING = 2.8;
/** More makes what scrolls hard to read, and video, which is never refined, worse than x264's default. */
const MAX_RISE = 12;
/**
 * Above this rate each frame is seen for less time, and the rise may be higher. Without that, video at 60 fps takes
 * twice the bytes of 30, for detail that nobody sees.
 */
const USUAL_FPS = 30;
const RISE_PER_FPS_DOUBLING = 3;
/** Every block of a fleeting picture is new, and the time goes with the bits. Less drops frames; more shows blocks. */
const FLEETING_RISE = 21;
/** Shorter makes the quality flicker. Longer keeps it low after a movement ends. */
const ACTIVITY_MS = 500;
/** After a longer gap than this, the next frame may come too late to refine this one. */
const MAX_REFINABLE_INTERVAL_MS = 170;

/** CABAC, sub-sample motion and deblocking go together. Below this CABAC's flag for each skipped macroblock costs more than it saves. */
const MIN_CABAC_BITS_PER_MB_SECOND = 4;
/**
 * CABAC's time grows with the bits, so text gets it for this many: about half a percent of a core. What is saved up
 * covers a short scroll. Macroblocks of few bits, as a camera's are, gain far more from the tools, and always get them.
 */
const CABAC_BITS_PER_SECOND = 400_000;
const MAX_SAVED_CABAC_BITS = 2e6;
const MAX_CABAC_BITS_PER_CODED_MB = 80;
/** A little over 720p30. The tools take up to half as long again, which is too much where a whole screen plays or scrolls. */
const MAX_CABAC_MBS_PER_SECOND = 140_000;
/** The share of the level's limit that a frame aims to stay under. */
const LIMIT_SHARE = 0.7;
const HIGHEST_QP = 51;

export interface Quantisers {
  movingQp: number;
  restingQp: number;
}

interface FrameCost {
  /** Spent on what changed, and not on refinement. */
  changeBits: number;
  codedCount: number;
  movedCount: number;
  /** All bits of the frame if it has CABAC, and else 0. */
  cabacBits: number;
}

function restingQpOf(quality: number, qps: readonly number[]): number {
  const within = Math.min(Math.max(quality, 1), 100);
  const at = within > QUALITIES[1]! ? 1 : 0;
  const share = (within - QUALITIES[at]!) / (QUALITIES[at + 1]! - QUALITIES[at]!);
  return Math.round(qps[at]! + share * (qps[at + 1]! - qps[at]!));
}

export class RateControl {
  /** Bits a second for each macroblock of the picture that change has lately cost, had it the resting QP. */
  private activity = 0;
  /** What it did cost for the whole picture, in bits, and in coded and in moved macroblocks. */
  private bitsPerSecond = 0;
  private codedPerSecond = 0;
  private movedPerSecond = 0;
  /** How many CABAC may still code. */
  private cabacBits = MAX_SAVED_CABAC_BITS;
  /** The QP at which the last frame would have kept within the level's limit, with some room. */
  private limitQp = 0;
  /** How many frames have lately come in a second. */
  private fps = 0;

  constructor(
    private readonly macroblocks: number,
    private readonly isOffline = false,
  ) {}

  /** `elapsedMs` is the time since the frame before. */
  next(quality: number, elapsedMs: number, isFleeting = false): Quantisers {
    const decay = Math.exp(-elapsedMs / ACTIVITY_MS);
    this.activity *= decay;
    this.bitsPerSecond *= decay;
    this.codedPerSecond *= decay;
    this.movedPerSecond *= decay;
    this.cabacBits = Math.min(
      this.cabacBits + (CABAC_BITS_PER_SECOND * elapsedMs) / 1000,
      MAX_SAVED_CABAC_BITS,
    );
    this.fps = this.fps * decay + 1000 / ACTIVITY_MS;
    const restingQp = restingQpOf(quality, RESTING_QPS[this.isOffline ? 'offline' : 'live']);
    const doublings = Math.log2(Math.max(1, this.activity / QUIET_BITS_PER_MB_SECOND));
    const maxRise = MAX_RISE + RISE_PER_FPS_DOUBLING * Math.log2(Math.max(1, this.fps / USUAL_FPS));
    const wanted = isFleeting ? FLEETING_RISE : Math.min(QP_PER_DOUBLING * doublings, maxRise);
    const rise = elapsedMs > MAX_REFINABLE_INTERVAL_MS ? 0 : wanted;
    return { restingQp, movingQp: Math.max(Math.min(restingQp + Math.round(rise), MAX_QP), this.limitQp) };
  }

  get isCabacWorthwhile(): boolean {
    const least = MIN_CABAC_BITS_PER_MB_SECOND * this.macroblocks;
    if (this.isOffline) return this.bitsPerSecond > least;
    const isCamera = this.bitsPerSecond < MAX_CABAC_BITS_PER_CODED_MB * this.codedPerSecond;
    return (
      this.bitsPerSecond > least &&
      (isCamera || this.cabacBits > 0) &&
      this.codedPerSecond + this.movedPerSecond < MAX_CABAC_MBS_PER_SECOND
    );
  }

  /** The level allows the next frame `maxBits`. */
  spent(
    { changeBits, codedCount, movedCount, cabacBits }: FrameCost,
    { movingQp, restingQp }: Quantisers,
    maxBits = Infinity,
  ): void {
    const steps = Math.ceil(6 * Math.log2(changeBits / (LIMIT_SHARE * maxBits)));
    this.limitQp = Math.min(Math.max(movingQp + steps, 0), HIGHEST_QP);
    this.bitsPerSecond += (changeBits * 1000) / ACTIVITY_MS;
    this.codedPerSecond += (codedCount * 1000) / ACTIVITY_MS;
    this.movedPerSecond += (movedCount * 1000) / ACTIVITY_MS;
    this.cabacBits = Math.max(this.cabacBits - cabacBits, -CABAC_BITS_PER_SECOND);
    const bitsAtRest = changeBits * 2 ** ((movingQp - restingQp) / 8);
    this.activity += ((bitsAtRest / this.macroblocks) * 1000) / ACTIVITY_MS;
  }
}
