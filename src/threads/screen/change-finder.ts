import type { Desktop, ScreenSource } from '../../devices/screen/screen.js';
import { MERGE_ROWS, mergeIntoStrips } from '../../pipeline/picture/damage.js';
import { sameRect, subtract, type Rect } from '../../screen-data/geometry.js';
import type { Patch } from '../../screen-data/pixels.js';

/** How often the whole area is compared, to catch what the source did not report. Each costs a full grab. */
const AUDIT_EVERY_MS = 2000;
/** Fetches what changed in the area, and falls back to whole grabs if the source ever fails to report a change. */
export class ChangeFinder {
  /** Whether a change was found that the source never reported. */
  sourceMisses = false;
  #desktop: Desktop;
  #area: Rect | undefined;
  #auditedMs = -Infinity;
  #carried: Rect[] = [];
  /** After a grab that audits: all that the source has reported for it. */
  #reported: Rect[] | undefined;

  constructor(
    private readonly source: ScreenSource,
    /** For all grabs but the audits, which must be compared. */
    private readonly grab: (strips: Rect[], area: Rect) => Patch[],
    private readonly onLayoutChange: (desktop: Desktop) => void,
  ) {
    this.#desktop = source.desktop();
  }

  get desktop(): Desktop {
    return this.#desktop;
  }

  /** The parts that the last fetch took only to audit them. All but surely they are as before. */
  get auditedOnly(): Rect[] {
    const area = this.#area;
    return area && this.#reported ? subtract(area, mergeIntoStrips(this.#reported, area)) : [];
  }

  mayHaveChanged(nowMs: number): boolean {
    const isOwed = this.sourceMisses || this.#carried.length > 0 || nowMs - this.#auditedMs >= AUDIT_EVERY_MS;
    return isOwed || (this.source.changeWatch?.isPending() ?? true);
  }

  /** Makes the next fetch take the whole area, whatever the source has reported. */
  invalidate(): void {
    this.#area = undefined;
  }

  fetch(area: Rect, nowMs: number): Patch[] {
    const changes = this.source.takeChanges();
    const moved = !this.#area || !sameRect(area, this.#area);
    const auditDue = nowMs - this.#auditedMs >= AUDIT_EVERY_MS;
    const reported = [...this.#carried, ...(changes ?? [])];
    this.#area = area;
    this.#carried = [];
    this.#reported = undefined;
    if (auditDue) this.#auditedMs = nowMs;
    const rearranged = (this.source.takeLayoutChange?.() === true || auditDue) && this.#readLayout();
    if (!changes || moved || rearranged || this.sourceMisses) return this.grab([area], area);
    if (!auditDue || this.source.reportsAllChanges)
      return reported.length > 0 ? this.grab(mergeIntoStrips(reported, area), area) : [];

    const patches = this.source.grab([area]);
    // What was drawn between the report and the grab is no miss. It may also be newer than the grab.
    this.#carried = this.source.takeChanges() ?? [];
    this.#reported = [...reported, ...this.#carried];
    return patches;
  }

  /** Checks that the source reported every row that the last fetch changed. */
  audit(changedRows: Uint8Array): void {
    if (!this.#reported || !this.#area) return;
    const unexplained = changedRows.slice();
    for (const { y, height } of mergeIntoStrips(this.#reported, this.#area)) {
      // Changes are flagged for whole groups of rows.
      unexplained.fill(0, Math.max(0, y - this.#area.y - MERGE_ROWS), y - this.#area.y + height + MERGE_ROWS);
    }
    if (unexplained.includes(1)) this.sourceMisses = true;
  }

  #readLayout(): boolean {
    const desktop = this.source.desktop();
    if (JSON.stringify(desktop) === JSON.stringify(this.#desktop)) return false;
    this.#desktop = desktop;
    this.onLayoutChange(desktop);
    return true;
  }
}
