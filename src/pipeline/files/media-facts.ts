import { joinChapters, type Chapter } from '../../formats/chapters.js';
import { clamp, type Size } from '../../screen-data/geometry.js';

/** The steps in which sound without a picture is scrubbed and cut. */
export const SOUND_ONLY_FPS = 100;

/** What is known of a file, or of the parts of a recording taken together, without decoding. */
export interface MediaFacts {
  durationMs: number;
  /** Frame n starts at n / fps. Where the rate varies, a picture may last several frames. */
  fps: number;
  /** The rate to tell the user, where frames may differ in length. */
  averageFps?: number;
  picture?: Size & { codec: string };
  /** Of the first sound track. */
  sound?: { codec: string; sampleRate: number; channels: number };
  chapters: Chapter[];
  /** The files that `repair` is for. */
  cutOffPaths: string[];
  /** Why a file cannot be read. It may be whole, where only ffmpeg is missing. */
  fault?: { text: string; isDamage: boolean };
}

export const NO_FACTS: MediaFacts = { durationMs: 0, fps: SOUND_ONLY_FPS, chapters: [], cutOffPaths: [] };

export const frameCount = ({ durationMs, fps }: MediaFacts): number => Math.round((durationMs * fps) / 1000);

export const timeOfFrame = ({ fps }: MediaFacts, frame: number): number => (1000 * frame) / fps;

/** The frame that starts nearest to this time. */
export const frameAt = (facts: MediaFacts, ms: number): number =>
  clamp(Math.round((ms * facts.fps) / 1000), 0, frameCount(facts) - 1);

export const isDamaged = ({ cutOffPaths, fault }: MediaFacts): boolean =>
  cutOffPaths.length > 0 || fault?.isDamage === true;

/** The parts, one after the other. */
export function joinFacts(parts: readonly MediaFacts[]): MediaFacts {
  return {
    ...(parts.find(({ fault }) => !fault) ?? NO_FACTS),
    durationMs: parts.reduce((sum, { durationMs }) => sum + durationMs, 0),
    chapters: joinChapters(parts),
    cutOffPaths: parts.flatMap(({ cutOffPaths }) => cutOffPaths),
    fault: parts.find(({ fault }) => fault)?.fault,
  };
}
