/* What an export gives up to meet a size limit, and in which order. This is pure: the caller does the encoding. */
import { formatRate } from '../../../messages/text.js';
import { formatSize, outputSize } from '../../../screen-data/geometry.js';
import { gifColours, gifFps, type Recipe } from './recipe.js';

/** Ceilings. `scale` is a factor of the size that was asked for. */
interface Step {
  fps?: number;
  quality?: number;
  scale?: number;
}

/** Scale goes late, since text that is shrunk cannot be read. The qualities are 64, 32 and 16 colours. */
// prettier-ignore
const GIF_STEPS: Step[] = [
  { fps: 25 }, { fps: 12.5 }, { fps: 10 }, { quality: 60 }, { fps: 100 / 14 }, { quality: 40 }, { fps: 5 },
  { quality: 20 }, { scale: 0.7 }, { scale: 0.5 }, { fps: 100 / 30 }, { scale: 0.35 }, { fps: 2 }, { scale: 0.25 },
];

/** A codec with motion compensation saves less by a lower rate than by a coarser quantiser. */
// prettier-ignore
const VIDEO_STEPS: Step[] = [
  { fps: 30, quality: 80 }, { quality: 70 }, { quality: 60 }, { fps: 15 }, { quality: 50 }, { quality: 40 }, { fps: 10 },
  { quality: 30 }, { scale: 0.7 }, { scale: 0.5 }, { fps: 5, quality: 20 }, { scale: 0.35 }, { scale: 0.25, quality: 10 },
];

/** The lowest still carries speech. */
const SOUND_KBPS = [128, 96, 64, 48, 32];
/** The most of a tight limit that goes to sound, as long as there is a lower rate. */
const SOUND_SHARE = 0.5;

/** One thing that was given up. Scripts depend on these names. */
export type Concession =
  | { what: 'fps' | 'colours' | 'quality' | 'soundKbps'; from: number; to: number }
  | { what: 'size'; from: string; to: string };

export function concessions(asked: Recipe, made: Recipe): Concession[] {
  if (!asked.video || !made.video) return [];
  const [from, to] = [asked.video, made.video];
  const all: Concession[] = [
    { what: 'fps', from: Number(formatRate(from.fps)), to: Number(formatRate(to.fps)) },
    asked.kind === '.gif'
      ? { what: 'colours', from: gifColours(from.quality), to: gifColours(to.quality) }
      : { what: 'quality', from: from.quality, to: to.quality },
    { what: 'size', from: formatSize(from.size), to: formatSize(to.size) },
    { what: 'soundKbps', from: asked.soundKbps ?? 0, to: made.soundKbps ?? 0 },
  ];
  return all.filter((each) => each.from !== each.to);
}

const UNITS = { fps: ' fps', colours: ' colours', quality: '', size: '', soundKbps: ' kbit/s' };
const LABELS = { fps: 'rate', colours: 'palette', quality: 'quality', size: 'size', soundKbps: 'sound' };

/** `rate from 30 to 15 fps, size from 1280x720 to 640x360`. */
export const describeConcessions = (list: readonly Concession[]): string =>
  list.map(({ what, from, to }) => `${LABELS[what]} from ${from} to ${to}${UNITS[what]}`).join(', ');

function withSoundWithin(recipe: Recipe, maxBytes: number): Recipe {
  if (recipe.soundKbps === undefined) return recipe;
  const allowedKbps = (SOUND_SHARE * 8 * maxBytes) / recipe.lengthMs / recipe.soundTracks;
  if (recipe.soundKbps <= allowedKbps) return recipe;
  return { ...recipe, soundKbps: SOUND_KBPS.find((kbps) => kbps <= allowedKbps) ?? SOUND_KBPS.at(-1)! };
}

/** `asked`, and then recipes that each give up more than the one before. */
export function smallerRecipes(asked: Recipe, maxBytes: number): Recipe[] {
  const recipes = [asked];
  const addIfNew = (recipe: Recipe): void => {
    if (concessions(recipes.at(-1)!, recipe).length > 0) recipes.push(recipe);
  };
  addIfNew(withSoundWithin(asked, maxBytes));
  const isGif = asked.kind === '.gif';
  for (const { fps = Infinity, quality = Infinity, scale } of isGif ? GIF_STEPS : VIDEO_STEPS) {
    const last = recipes.at(-1)!;
    const before = last.video!;
    const video = {
      ...before,
      fps: fps < before.fps ? (isGif ? gifFps(fps) : fps) : before.fps,
      quality: Math.min(before.quality, quality),
      size: scale ? outputSize(asked.video!.size, scale) : before.size,
      keepsTimes: before.keepsTimes && fps >= before.fps,
      mayCopy: false,
    };
    addIfNew({ ...last, video });
  }
  return recipes;
}

/**
 * Tries the first, and then bisects the rest, taking each to be smaller than the one before. The result is the last
 * for which `fits` said yes. It is undefined only if the first and the last are both too large.
 */
export async function firstThatFits<T>(
  candidates: readonly T[],
  fits: (candidate: T) => Promise<boolean>,
): Promise<T | undefined> {
  let [low, high] = [0, candidates.length];
  for (let next = 0; low < high; next = (low + high) >> 1) {
    if (await fits(candidates[next]!)) high = next;
    else low = next + 1;
  }
  return candidates[high];
}
