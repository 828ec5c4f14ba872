import type { Footage } from '../../pipeline/edit/footage.js';
import type { ResolvedEdit } from '../../pipeline/edit/resolve.js';
import { frameCount } from '../../pipeline/files/media-facts.js';
import type { Preview } from '../../pipeline/shared/state/preview.js';
import type { Size } from '../../screen-data/geometry.js';
import { Pictures } from './pictures.js';

const MAX_BYTES = 48e6;
const MAX_PICTURES = 64;
/** Once this many steps in every direction are ready, nothing more is made. */
const READY_STEPS = 3;
const MAX_STEPS = 12;
const STEPS_AHEAD = 4;

/** All that a paused picture depends on, besides its frame. */
function lookOf({ covers, crop, zooms, pointer, pointerSize, segments }: ResolvedEdit, box: Size): string {
  const timing = zooms.length + pointer.length > 0 && segments;
  return JSON.stringify([box, covers, crop, zooms, pointer.length, pointerSize, timing]);
}

/**
 * The pictures that a few keys would lead to, made while the player rests. A step back would otherwise decode every
 * frame since the keyframe.
 */
export class NearbyPictures {
  readonly #pictures: Pictures;
  readonly #ready = new Map<number, Omit<Preview, 'serial'>>();
  #look = '';
  #last: Omit<Preview, 'serial'> | undefined;
  #wanted: { edit: ResolvedEdit; box: Size; frames: number[] } | undefined;
  #isWorking = false;

  constructor(
    private readonly footage: Footage,
    signal: AbortSignal,
  ) {
    this.#pictures = new Pictures(footage, signal);
  }

  get(edit: ResolvedEdit, box: Size, frame: number): Omit<Preview, 'serial'> | undefined {
    return lookOf(edit, box) === this.#look ? this.#ready.get(frame) : undefined;
  }

  /** Makes no more until the next `prepare`. */
  pause(): void {
    this.#wanted = undefined;
  }

  prepare(edit: ResolvedEdit, box: Size, frame: number): void {
    const { facts } = this.footage;
    if (!facts.picture) return;
    const look = lookOf(edit, box);
    if (look !== this.#look) this.#ready.clear();
    this.#look = look;
    const second = Math.ceil(facts.fps);
    const within = (steps: number): number[] =>
      Array.from({ length: steps }, (_, i) => [
        -i - 1,
        -(i + 1) * second,
        ...(i < STEPS_AHEAD ? [i + 1, (i + 1) * second] : []),
      ])
        .flat()
        .map((offset) => frame + offset)
        .filter((each) => each >= 0 && each < frameCount(facts));
    if (within(READY_STEPS).every((each) => this.#ready.has(each))) return;
    const count = Math.min(MAX_PICTURES, Math.floor(MAX_BYTES / (4 * box.width * box.height)));
    const frames = [frame, ...within(MAX_STEPS).slice(0, count >> 1)];
    for (const each of this.#ready.keys())
      if (this.#ready.size > count >> 1 && !frames.includes(each)) this.#ready.delete(each);
    this.#wanted = { edit, box, frames: frames.sort((a, b) => a - b) };
    // The player meets the same fault, and names it.
    if (!this.#isWorking)
      void this.#work()
        .catch(() => {})
        .finally(() => (this.#isWorking = false));
  }

  /** It goes forwards for as long as it can, since going back starts again at a keyframe. */
  async #work(): Promise<void> {
    this.#isWorking = true;
    for (let frame = -1; this.#wanted;) {
      const [{ edit, box, frames }, look, after] = [this.#wanted, this.#look, frame];
      const missing = frames.filter((each) => !this.#ready.has(each));
      if (missing.length === 0) return;
      frame = missing.find((each) => each > after) ?? missing[0]!;
      this.#last = (await this.#pictures.previewAt(edit, frame, box)) ?? this.#last;
      if (look === this.#look) this.#ready.set(frame, this.#last!);
    }
  }
}
