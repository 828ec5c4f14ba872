/* What happened in each frame that changed, less blinking carets, ticking clocks and the noise of compression. */
import { blankPicture, PIXEL_BYTES } from '../../../formats/codecs/picture.js';
import { bufferOf } from '../../../formats/io/copy.js';
import { enclose, intersect, type Point, type Rect } from '../../../screen-data/geometry.js';
import type { Patch } from '../../../screen-data/pixels.js';
import type { FrameTimes } from '../../files/frame-times.js';
import { findSpots } from '../../picture/changed-spots.js';
import { copyRect } from '../../picture/copy-rect.js';
import { mergeIntoStrips } from '../../picture/damage.js';
import { PeriodicChanges } from '../../picture/periodic-changes.js';
import { pointerAt, type PointerPath } from '../pointer-path.js';
import { wholeOf, type Update } from '../source-pictures.js';

export interface Activity {
  ms: number;
  /** Each place that changed. None if only the pointer moved. */
  boxes: Rect[];
  isClick: boolean;
}

/** A smaller step of luma may be a codec's refinement of what was there. */
const TOLERANCE = 28;
/** A few stray pixels are noise too. */
const MIN_PIXELS = 4;
/** A pointer's picture, with a ring for a click, lies within this of its position. */
const POINTER_REACH = 40;

const around = ({ x, y }: Point, reach: number): Rect => ({
  x: x - reach,
  y: y - reach,
  width: 2 * reach,
  height: 2 * reach,
});

/** Takes each frame in turn. */
export class ActivityFinder {
  readonly found: Activity[] = [];
  readonly #periodic = new PeriodicChanges();
  #before: Update['picture'] | undefined;

  constructor(
    private readonly times: FrameTimes,
    private readonly path: PointerPath,
  ) {}

  take({ picture, changed }: Update, frame: number): void {
    const ms = this.times.startOf(frame);
    const [last, now] = [frame - 1, frame].map((each) => pointerAt(this.path, each));
    const isNew = now !== undefined && now !== last;
    for (const click of isNew ? now.clicks : [])
      this.found.push({ ms, boxes: [around(click, 1)], isClick: true });
    const places = [last?.position, now?.position].flatMap((point) => point ?? []);
    const hasMoved =
      isNew && (last?.position?.x !== now.position?.x || last?.position?.y !== now.position?.y);
    const pointer = hasMoved ? places.map((point) => around(point, POINTER_REACH)) : [];
    const boxes = this.#before && changed.length > 0 ? this.#changeIn(picture, changed, pointer, ms) : [];
    if (boxes.length > 0 || hasMoved) this.found.push({ ms, boxes, isClick: false });
    const stale = this.#before ? changed : [wholeOf(picture)];
    this.#before ??= blankPicture(picture);
    for (const rect of stale) copyRect(picture, rect, this.#before, rect);
  }

  #changeIn(picture: Update['picture'], changed: readonly Rect[], ignored: Rect[], ms: number): Rect[] {
    const [bytes, stride] = [bufferOf(picture.pixels), picture.width * PIXEL_BYTES];
    const before = { picture: this.#before!, origin: { x: 0, y: 0 } };
    const strips = mergeIntoStrips(changed, wholeOf(picture));
    const found = strips.map((strip) => {
      const patch: Patch = {
        ...strip,
        stride,
        bytes: bytes.subarray(strip.y * stride + strip.x * PIXEL_BYTES),
      };
      return findSpots(
        before,
        patch,
        ignored.filter((rect) => intersect(rect, strip)),
        TOLERANCE,
      );
    });
    const spots = found.flatMap((each) => each ?? []).filter(({ pixelCount }) => pixelCount >= MIN_PIXELS);
    const large = strips.filter((_, i) => !found[i]);
    const hasActivity = this.#periodic.hasActivity(spots, ms, 1000 / this.times.fps);
    const small = hasActivity ? spots.map(({ x, y, width, height }) => ({ x, y, width, height })) : [];
    return large.length > 0 ? [large.reduce(enclose), ...small] : small;
  }
}
