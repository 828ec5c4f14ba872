/* Parts an export's video into pieces that each start with a keyframe: those to copy, and those to render. */
import { isDeepStrictEqual } from 'node:util';
import { pictureFormat } from '../../../formats/codecs/codecs.js';
import { keyframeSpacing } from '../../../formats/codecs/keyframes.js';
import { videoShape, type VideoShape } from '../../../formats/mp4/own-video.js';
import { toRational } from '../../../formats/rational.js';
import { formatSize } from '../../../screen-data/geometry.js';
import type { Footage } from '../../edit/footage.js';
import type { OutputFrames } from '../../edit/output-frames.js';
import { pointerAt } from '../../edit/pointer-path.js';
import type { ResolvedEdit } from '../../edit/resolve.js';
import { ZoomPath } from '../../edit/zoom-path.js';
import type { FrameRange } from '../../files/frame-times.js';
import { copyingMs, decodingMs, renderingMs } from './costs.js';
import type { VideoRecipe } from './recipe.js';

/** A piece is worth another keyframe, and a thread, only if it takes this long. */
export const MIN_THREAD_MS = 600;

/** Below 1 the earlier parts of a piece are longer, since a later one must first decode its way to its start. */
const FRONT_LOADING = 0.82;

/** Frames of the output. */
export interface VideoPiece extends FrameRange {
  isCopied: boolean;
}

export interface VideoPlan {
  pieces: VideoPiece[];
  /** For each frame of the output. */
  costsMs: Float32Array;
  /** That of the source, if any of it is copied. */
  shape: VideoShape | undefined;
}

/** Undefined unless all files hold the same stream of ours, and the output has its size and rate. */
function copiedShape(
  { clips, facts }: Footage,
  edit: ResolvedEdit,
  recipe: VideoRecipe,
): VideoShape | undefined {
  const isWhole = [edit.crop, recipe.size].every((size) => formatSize(size) === formatSize(facts.picture!));
  if (!recipe.mayCopy || !isWhole) return undefined;
  const [first, ...others] = clips.map(({ video }) => video && videoShape(video));
  return others.every((other) => isDeepStrictEqual(other, first)) ? first : undefined;
}

/** A flag for each frame of the source that has a mask. */
function coveredFrames({ covers }: ResolvedEdit, count: number): Uint8Array {
  const flags = new Uint8Array(count);
  for (const { first, end } of covers) flags.fill(1, first, end);
  return flags;
}

/** Cuts the rendered pieces that would keep one thread busy after the others are done. */
function balanced(pieces: readonly VideoPiece[], costsMs: Float32Array, threads: number): VideoPiece[] {
  const sum = ({ first, end }: FrameRange): number => costsMs.subarray(first, end).reduce((a, b) => a + b, 0);
  const totalMs = pieces.reduce((total, piece) => total + (piece.isCopied ? 0 : sum(piece)), 0);
  return pieces.flatMap((piece) => {
    const pieceMs = sum(piece);
    const count = piece.isCopied
      ? 1
      : Math.min(Math.round((threads * pieceMs) / totalMs), Math.floor(pieceMs / MIN_THREAD_MS));
    const parts = [{ ...piece }];
    for (
      let frame = piece.first, ms = 0;
      frame < piece.end && parts.length < count;
      ms += costsMs[frame++]!
    ) {
      if (ms < pieceMs * (parts.length / count) ** FRONT_LOADING) continue;
      parts.at(-1)!.end = frame;
      parts.push({ ...piece, first: frame });
    }
    return parts;
  });
}

/** A copy starts on a keyframe, and lasts until an edit touches a frame. So no hidden frame is ever a reference. */
export function planVideo(
  footage: Footage,
  edit: ResolvedEdit,
  recipe: VideoRecipe,
  { times, sourceFrames }: OutputFrames,
  threads: number,
): VideoPlan {
  const shape = copiedShape(footage, edit, recipe);
  const keyframeEvery = keyframeSpacing({
    kind: 'video',
    ...pictureFormat('h264', recipe.size),
    rate: toRational(times.fps),
  });
  const [covered, zoomPath] = [
    coveredFrames(edit, footage.times.count),
    new ZoomPath(edit.zooms, edit.crop, edit.segments),
  ];
  const costsMs = new Float32Array(times.count);
  const pieces: VideoPiece[] = [];
  sourceFrames.forEach((frame, number) => {
    const [last, lastFrame = frame - 1] = [pieces.at(-1), sourceFrames[number - 1]];
    const sample = footage.sampleOf(frame);
    const { size = 0, keyframe = false } = sample ?? {};
    const { view, isMoving } = zoomPath.at(times.middleOf(number), recipe.size);
    const { isDeferred, position } = pointerAt(edit.pointer, frame) ?? {};
    const isPlain =
      shape !== undefined &&
      sample !== undefined &&
      !covered[frame] &&
      view.zoom === 1 &&
      !(isDeferred && position);
    // What is sped up must not start a copy at each keyframe that it lands on.
    const startsCopy =
      keyframe && frame !== lastFrame && (sourceFrames[number + 1] ?? frame + 1) === frame + 1;
    const isCopied = isPlain && (startsCopy || (last?.isCopied === true && frame === lastFrame + 1));
    const length = number - (last?.first ?? 0);
    const isFull =
      !isCopied && length >= (keyframe && frame !== lastFrame ? keyframeEvery / 2 : keyframeEvery);
    if (last?.isCopied !== isCopied || isFull) pieces.push({ first: number, end: number, isCopied });
    pieces.at(-1)!.end++;
    if (isCopied) return void (costsMs[number] = copyingMs(size));
    let [ms, change] = [0, isMoving ? 1 : 0];
    // The decoder starts at a keyframe, unless it has come this way.
    const stop = number > pieces.at(-1)!.first ? lastFrame : -1;
    for (let each = frame; each > stop && frame - each < keyframeEvery; each--) {
      ms += decodingMs(footage, each);
      change += footage.changeOf(each);
      if (footage.sampleOf(each)?.keyframe) break;
    }
    const isScaled = view.zoom > 1 || formatSize(recipe.size) !== formatSize(edit.crop);
    const bytes = footage.facts.picture!.codec === 'h264' ? size : 0;
    costsMs[number] = ms + renderingMs(Math.min(1, change), bytes, recipe.size, isScaled);
  });
  return {
    pieces: balanced(pieces, costsMs, threads),
    costsMs,
    shape: pieces.some(({ isCopied }) => isCopied) ? shape : undefined,
  };
}
