/* Turns clicks and small changes into zooms: plain boxes, each with its stretch. This is pure. */
import { clip, enclose, keepInside, type Rect } from '../../../screen-data/geometry.js';
import type { TimedBox } from '../description.js';
import { EASE_MS } from '../zoom-path.js';
import type { Activity } from './activity.js';

const ZOOM = 2;
/** The share of the view's sides that the work may take. The rest is margin. */
const WORK_SHARE = 0.85;
/** A pause longer than this ends a shot. */
const MAX_PAUSE_MS = 3000;
/** The view has arrived this long before the work starts, and stays this long after it. */
const LEAD_MS = 150;
const HOLD_MS = 1000;
/** A shot that is shorter would only jolt the viewer. */
const MIN_SHOT_MS = 1700;
/** Between shots this close the view pans. If it had to ease out for something, it stays out this long. */
const PAN_WITHIN_MS = 1200;
/** Without a click, this many changes show that someone is typing. */
const MIN_CHANGES = 4;
/** Places that change within this time of each other do so for one cause, as a line and the status line do. */
const SAME_WORK_MS = 250;

/** Work that fits one view. */
interface Shot {
  box: Rect;
  firstMs: number;
  lastMs: number;
  changes: number;
  hasClick: boolean;
}

const fits = (box: Rect, crop: Rect): boolean =>
  box.width <= (WORK_SHARE * crop.width) / ZOOM && box.height <= (WORK_SHARE * crop.height) / ZOOM;

/** Typing spreads along its line, while a status line that changes with it stays as small as it was. */
const importanceOf = ({ box, hasClick }: Shot): number => (hasClick ? Infinity : box.width * box.height);

const isWork = ({ changes, hasClick }: Shot): boolean => hasClick || changes >= MIN_CHANGES;

/** Of shots that run at the same time, the one that matters most. */
function withoutRivals(shots: readonly Shot[]): Shot[] {
  const kept: Shot[] = [];
  for (const shot of shots.toSorted((a, b) => importanceOf(b) - importanceOf(a) || 0)) {
    const isRival = ({ firstMs, lastMs }: Shot): boolean => firstMs <= shot.lastMs && lastMs >= shot.firstMs;
    if (!kept.some(isRival)) kept.push(shot);
  }
  return kept.sort((a, b) => a.firstMs - b.firstMs);
}

/** Also gives the times of changes that are too large for a zoom, which must be seen whole. */
function shotsOf(activity: readonly Activity[], crop: Rect): { shots: Shot[]; wideMs: number[] } {
  const [shots, wideMs] = [[] as Shot[], [] as number[]];
  let open: Shot[] = [];
  for (const { ms, isClick, boxes } of activity) {
    const inside = clip(boxes, [crop]);
    const isWide = inside.some((box) => !fits(box, crop));
    open = isWide ? [] : open.filter(({ lastMs }) => ms - lastMs <= MAX_PAUSE_MS);
    if (isWide) wideMs.push(ms);
    for (const box of isWide ? [] : inside) {
      let shot = open.find((each) => fits(enclose(each.box, box), crop));
      if (!shot) open.push((shot = { box, firstMs: ms, lastMs: -Infinity, changes: 0, hasClick: false }));
      if (shot.changes === 0) shots.push(shot);
      shot.changes += Number(ms > shot.lastMs);
      Object.assign(shot, { box: enclose(shot.box, box), lastMs: ms, hasClick: shot.hasClick || isClick });
      // A stray change elsewhere leaves a shot open. Work that has moved on ends it.
      const [current, graceMs] = [shot, isClick ? -1 : SAME_WORK_MS];
      if (isWork(shot)) open = open.filter((each) => each === current || ms - each.lastMs <= graceMs);
    }
  }
  return { shots: withoutRivals(shots.filter(isWork)), wideMs };
}

function viewOf({ x, y, width, height }: Rect, crop: Rect): Rect {
  const size = { width: Math.round(crop.width / ZOOM), height: Math.round(crop.height / ZOOM) };
  const corner = {
    x: Math.round(x + (width - size.width) / 2),
    y: Math.round(y + (height - size.height) / 2),
  };
  return keepInside({ ...corner, ...size }, crop);
}

export function autoZooms(
  activity: readonly Activity[],
  crop: Rect,
  durationMs: number,
): Required<TimedBox>[] {
  const { shots, wideMs } = shotsOf(activity, crop);
  const zooms: Required<TimedBox>[] = [];
  let wide = 0;
  shots.forEach(({ box, firstMs, lastMs }, i) => {
    while ((wideMs[wide] ?? Infinity) < firstMs) wide++;
    const [wideBefore = -Infinity, wideAfter = Infinity] = [wideMs[wide - 1], wideMs[wide]];
    const [before, nextMs] = [zooms.at(-1), (shots[i + 1]?.firstMs ?? Infinity) - EASE_MS - LEAD_MS];
    // At 0 a zoom would be there from the first frame, and the viewer would never see the whole.
    const earliest = Math.max(1, firstMs - EASE_MS - LEAD_MS, wideBefore, before?.to ?? 0);
    const isNear = before !== undefined && earliest - before.to < PAN_WITHIN_MS;
    const pans = isNear && shots[i - 1]!.firstMs <= before.to && wideBefore <= before.from;
    const from = Math.round(isNear && !pans ? before.to + PAN_WITHIN_MS : earliest);
    const to = Math.round(
      Math.min(lastMs + HOLD_MS + EASE_MS, wideAfter + EASE_MS / 2, Math.max(nextMs, lastMs), durationMs),
    );
    if (to - from < MIN_SHOT_MS) return;
    if (pans) before.to = from;
    zooms.push({ box: viewOf(box, crop), from, to });
  });
  return zooms;
}
