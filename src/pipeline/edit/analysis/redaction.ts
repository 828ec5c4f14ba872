/*
 * Follows what was in a box through a recording. Small anchors of it are searched for wherever the picture changed,
 * and each place is then judged by how much of the whole matches there. A place is kept for as long as any of it shows.
 */
import type { Picture } from '../../../formats/codecs/picture.js';
import { CELL, LumaMatcher } from '../../../formats/codecs/simd/luma-matcher.js';
import {
  enclose,
  intersect,
  moveBy,
  sameRect,
  type Point,
  type Rect,
  type Size,
} from '../../../screen-data/geometry.js';
import type { FrameRange } from '../../files/frame-times.js';
import { mergeIntoStrips } from '../../picture/damage.js';
import { wholeOf, type Update } from '../source-pictures.js';
import { describeTemplate, isAlike, type Template } from './template.js';

export interface Cover extends FrameRange {
  box: Rect;
}

/** The corners of one character, for each pixel of its line's height. */
const CORNERS_PER_LINE_PIXEL = 2;
/** In characters: a part that is found by itself, one that nothing around it contradicts, and any other part of it. */
const LEAST = { alone: 8, uncontradicted: 3, further: 2, known: 0.5 };
/** From this share on the whole box is covered. Less may be a word that other lines have too. */
const MOST = 0.5;
/** A thing too short for those counts must match by this share. */
const SHORT_SHARE = 0.7;
/** The top or bottom of a line is found by this share of the box's width, if that is as long as this many lines are high. */
const SLIVER_SHARE = 0.75;
const SLIVER_LINES = 6;
/** If this share of it was in the same place a frame earlier, it has grown there, as when it is typed. */
const GROWN_SHARE = 0.3;
/** In pixels: what a pointer or a caret may hide. */
const POINTER_AREA = 400;
/** Where the corners correlate this well, the same text is there in other colours, as when it is selected. */
const SAME_SHAPE = 0.8;

/** A place where it shows. `hasGrown` says that less of it showed there before, or that it had other colours. */
interface Sighting extends Cover {
  corner: Point;
  hasGrown: boolean;
}

export class Redaction {
  readonly #matcher: LumaMatcher;
  /** The same for the frame before. */
  readonly #before: LumaMatcher;
  readonly #template: Template | undefined;
  readonly #whole: Rect;
  readonly #ended: Sighting[] = [];
  #open = new Map<string, Sighting>();
  readonly #recolourings: Uint8Array[] = [];
  /** The open places in which it has other colours now. */
  readonly #recoloured = new Map<string, Uint8Array>();

  /** `luma` is that of the thing, which has the size of `box`. */
  constructor(
    size: Size,
    private readonly box: Size,
    readonly luma: Uint8Array,
  ) {
    const matcher = (this.#matcher = new LumaMatcher(size, box));
    this.#whole = wholeOf(size);
    matcher.template.set(luma);
    this.#template = describeTemplate(luma, box);
    matcher.weights.set(this.#template?.weights ?? []);
    this.#before = new LumaMatcher(size, box);
    this.#before.template.set(matcher.template);
    this.#before.weights.set(matcher.weights);
  }

  /** For what `picture` has in `box`. */
  static of(picture: Picture, box: Rect): Redaction {
    const matcher = new LumaMatcher(picture, box);
    matcher.update(picture, box);
    return new Redaction(picture, { width: box.width, height: box.height }, matcher.lumaAt(box));
  }

  /** For the same thing in other colours. */
  withLuma(luma: Uint8Array): Redaction {
    return new Redaction(this.#whole, this.box, luma);
  }

  /** Its luma in the other colours that it had in a place, just before it left or just before it was found. */
  get recolourings(): Uint8Array[] {
    return [...this.#recolourings, ...this.#recoloured.values()];
  }

  get canFollow(): boolean {
    return this.#template !== undefined;
  }

  get sightings(): Sighting[] {
    return [...this.#ended, ...this.#open.values()];
  }

  /** Takes each frame in turn. The first must have changed whole. */
  take({ picture, changed }: Update, frame: number): void {
    const [matcher, { anchors, tolerance }] = [this.#matcher, this.#template!];
    for (const rect of changed) matcher.update(picture, rect);
    const strips = mergeIntoStrips(changed, this.#whole);
    const places = new Map([...this.#open].map(([key, { corner }]) => [key, corner]));
    for (const { x, y, width, height } of strips) {
      // A change to any part of a place counts, since an anchor alone may have been too little.
      const { width: right, height: down } = this.box;
      for (const anchor of anchors) {
        const area = {
          x: x - right + anchor.x,
          y: y - down + anchor.y,
          width: width + right,
          height: height + down,
        };
        for (const corner of matcher.find(anchor, area, tolerance))
          places.set(`${corner.x},${corner.y}`, corner);
      }
    }
    const [before, open] = [this.#open, (this.#open = new Map<string, Sighting>())];
    for (const [key, corner] of places) {
      const known = before.get(key);
      const isTouched = strips.some((strip) => intersect(strip, { ...this.box, ...corner }));
      const box = known && !isTouched ? known.box : this.#judge(corner, known !== undefined);
      if (isTouched && (known || box)) this.#noteColours(key, corner, known !== undefined);
      const goesOn = known && box && sameRect(known.box, box);
      if (known && !goesOn) this.#ended.push(known);
      if (goesOn) open.set(key, Object.assign(known, { end: frame + 1 }));
      else if (box)
        open.set(key, {
          box,
          hasGrown: !known && this.#hasGrown(corner),
          corner,
          first: frame,
          end: frame + 1,
        });
    }
    for (const rect of changed) this.#before.copy(matcher, rect);
  }

  /** For a second look at the frames in which it grew, taken in turn: the box to cover, if any of it shows. */
  lookAt({ picture, changed }: Update, corners: readonly Point[]): (Rect | undefined)[] {
    for (const rect of changed) this.#matcher.update(picture, rect);
    return corners.map((corner) => {
      const weight = this.#weightAt(this.#matcher, corner);
      const shows =
        weight >= LEAST.known * CORNERS_PER_LINE_PIXEL * this.#template!.lineHeight ||
        (weight > 0 && !this.#isContradicted(corner, POINTER_AREA)) ||
        this.#hasSameShape(corner);
      return shows ? intersect({ ...this.box, ...corner }, this.#whole) : undefined;
    });
  }

  #noteColours(key: string, corner: Point, isKnown: boolean): void {
    const place = { ...this.box, ...corner };
    const isInside = sameRect(intersect(place, this.#whole) ?? this.#whole, place);
    const recolouredIn = (matcher: LumaMatcher): Uint8Array | undefined =>
      isInside &&
      this.#weightAt(matcher, corner) < MOST * this.#template!.weight &&
      this.#hasSameShape(corner, matcher)
        ? matcher.lumaAt(corner)
        : undefined;
    const now = recolouredIn(this.#matcher);
    const ended = isKnown ? !now && this.#recoloured.get(key) : recolouredIn(this.#before);
    if (now) this.#recoloured.set(key, now);
    else this.#recoloured.delete(key);
    const { tolerance } = this.#template!;
    if (ended && !this.#recolourings.some((other) => isAlike(ended, other, tolerance)))
      this.#recolourings.push(ended);
  }

  /** Of the largest part that matches. */
  #weightAt(matcher: LumaMatcher, corner: Point): number {
    matcher.compareAt(corner, this.#template!.tolerance);
    return matcher.takeBestPart().weight;
  }

  /** A start with nothing after it counts however short it is, since the rest may be pasted or completed. */
  #hasGrown(corner: Point): boolean {
    if (this.#hasSameShape(corner, this.#before)) return true;
    const before = this.#weightAt(this.#before, corner);
    if (before === 0) return false;
    return (
      before >= GROWN_SHARE * this.#weightAt(this.#matcher, corner) ||
      !this.#isContradicted(corner, POINTER_AREA, this.#before)
    );
  }

  #judge(corner: Point, isKnown: boolean): Rect | undefined {
    const [matcher, { tolerance, weight: total, lineHeight }] = [this.#matcher, this.#template!];
    const whole = intersect({ ...this.box, ...corner }, this.#whole);
    const character = CORNERS_PER_LINE_PIXEL * lineHeight;
    matcher.compareAt(corner, tolerance);
    const best = matcher.takeBestPart();
    const isEnough = (characters: number): boolean =>
      best.weight >= Math.min(characters * character, SHORT_SHARE * total);
    const isSliver =
      best.width >= Math.max(SLIVER_SHARE * this.box.width, SLIVER_LINES * lineHeight) &&
      isEnough(LEAST.further);
    if (!whole || !(isKnown || isSliver || isEnough(LEAST.uncontradicted))) return undefined;
    let [parts, weight]: [Rect, number] = [best, best.weight];
    for (let part; (part = matcher.takeBestPart()).weight >= LEAST.further * character; weight += part.weight)
      parts = enclose(parts, part);
    const isMost = weight >= MOST * total && isEnough(LEAST.uncontradicted);
    if (weight >= SHORT_SHARE * total) return whole;
    const isBegun =
      isEnough(isKnown ? LEAST.known : LEAST.uncontradicted) &&
      !this.#isContradicted(corner, isKnown ? POINTER_AREA : lineHeight ** 2);
    if (isBegun || isMost || isSliver || (isKnown && this.#hasSameShape(corner))) return whole;
    if (!isEnough(isKnown ? LEAST.uncontradicted : LEAST.alone)) return undefined;
    const [x, y] = [parts.x - lineHeight, parts.y - (lineHeight >> 1)];
    const grown = { x, y, width: parts.width + 2 * lineHeight, height: parts.height + lineHeight };
    return intersect(moveBy(grown, corner.x, corner.y), whole);
  }

  /** Whether the cells that differ hold more than `area` pixels of anything but the background. */
  #isContradicted(corner: Point, area: number, matcher = this.#matcher): boolean {
    const [{ cells, columns, luma }, { tolerance, background }] = [matcher, this.#template!];
    const { x: left, y: top, width, height } = intersect({ ...this.box, ...corner }, this.#whole)!;
    const inked = new Set<number>();
    for (let y = top; y < top + height; y++) {
      for (let x = left; x < left + width; x++) {
        const cell =
          Math.floor((y - corner.y) / CELL.height) * columns + Math.floor((x - corner.x) / CELL.width);
        if (cells[cell] === 0 && Math.abs(luma[y * this.#whole.width + x]! - background) > tolerance)
          inked.add(cell);
      }
      if (inked.size * CELL.width * CELL.height > area) return true;
    }
    return false;
  }

  #hasSameShape(corner: Point, { luma, template } = this.#matcher): boolean {
    const { x: left, y: top, width, height } = intersect({ ...this.box, ...corner }, this.#whole)!;
    const twist = (plane: Uint8Array, at: number, stride: number): number =>
      plane[at]! - plane[at + 1]! - plane[at + stride]! + plane[at + stride + 1]!;
    const sums = { product: 0, seen: 1, wanted: 1 };
    for (let y = top; y < top + height - 1; y++) {
      for (let x = left; x < left + width - 1; x++) {
        const seen = Math.abs(twist(luma, y * this.#whole.width + x, this.#whole.width));
        const wanted = Math.abs(
          twist(template, (y - corner.y) * this.box.width + x - corner.x, this.box.width),
        );
        sums.product += seen * wanted;
        sums.seen += seen * seen;
        sums.wanted += wanted * wanted;
      }
    }
    return sums.product >= SAME_SHAPE * Math.sqrt(sums.seen * sums.wanted);
  }
}
