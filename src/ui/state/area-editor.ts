import { parseOption } from '../../config/settings.js';
import { rectangle } from '../../config/values.js';
import { toKrutError } from '../../messages/errors.js';
import {
  areaInPixels,
  checkArea,
  needsConsent,
  pickArea,
  waysToChoose,
  type Desktop,
} from '../../pipeline/tools/desktop.js';
import {
  clamp,
  formatRect,
  formatSize,
  keepInside,
  type Point,
  type Rect,
} from '../../screen-data/geometry.js';
import { presetsWithin } from './preset-sizes.js';
import type { RecorderControls } from './recorder-controls.js';
import { TextEntry } from './text-entry.js';

const COARSE_STEP = 20;
const MIN_SIDE = 16;

/** The state and actions of the area view. */
export class AreaEditor {
  step = COARSE_STEP;
  readonly #needsConsent: boolean;
  readonly #ways: ReturnType<typeof waysToChoose>;
  /** The corners of a rectangle that is being drawn on the map. It is applied only when it is finished. */
  #drawing: { from: Point; to: Point } | undefined;
  #picking: AbortController | undefined;

  constructor(
    private readonly controls: RecorderControls,
    private readonly firstDesktop: Desktop,
  ) {
    this.#needsConsent = needsConsent(controls.settings.source);
    this.#ways = waysToChoose(controls.settings.source);
  }

  /** The ways of choosing an area that work now. A share has no desktop until the user has allowed it. */
  get abilities(): Record<'desktop' | 'presets' | 'windows' | 'dragging', boolean> {
    const { bounds } = this.desktop;
    return {
      desktop: bounds.width > 0,
      presets: presetsWithin(bounds).length > 0,
      windows: this.#ways.canClickWindow || this.#ways.listWindows !== undefined || this.#needsConsent,
      dragging: this.#ways.canDrag,
    };
  }

  /** On Wayland the share can be changed from this view, so its desktop is read afresh. */
  get desktop(): Desktop {
    return this.controls.recorder.screen.isShared ? this.controls.desktop! : this.firstDesktop;
  }

  /** Read from the settings where possible, since the threads' status lags behind them. */
  get area(): Rect {
    if (this.#drawn) return this.#drawn;
    const { area, monitor, window } = this.controls.settings;
    const named =
      window === undefined ? this.desktop.monitors.find(({ name }) => name === monitor) : undefined;
    const { x, y, width, height } =
      (area && areaInPixels(area, this.desktop)) ??
      named ??
      (monitor === 'all' ? undefined : this.controls.recorder.status?.area) ??
      this.desktop.bounds;
    return { x, y, width, height };
  }

  /** Undefined until it has both a width and a height, so that a stray click changes nothing. */
  get #drawn(): Rect | undefined {
    if (!this.#drawing) return undefined;
    const { from, to } = this.#drawing;
    const [width, height] = [Math.abs(to.x - from.x), Math.abs(to.y - from.y)];
    if (Math.min(width, height) < MIN_SIDE) return undefined;
    // Even sides are recorded as they are by every codec.
    return { x: Math.min(from.x, to.x), y: Math.min(from.y, to.y), width: width & ~1, height: height & ~1 };
  }

  get isPicking(): boolean {
    return this.#picking !== undefined;
  }

  wholeDesktop(): void {
    this.controls.preferences.change({ monitor: 'all' });
  }

  nextMonitor(): void {
    if (this.#needsConsent) return this.controls.preferences.change({ share: 'monitor', monitor: 'all' });
    const { monitors } = this.desktop;
    const current = monitors.findIndex(({ name }) => name === this.controls.settings.monitor);
    this.controls.preferences.change({ monitor: monitors[(current + 1) % monitors.length]!.name });
  }

  /** The next smaller common size, around the same centre. */
  nextPreset(): void {
    const { area } = this;
    const { bounds } = this.desktop;
    const fitting = presetsWithin(bounds);
    const size = fitting.find(({ width }) => width < area.width) ?? fitting[0];
    if (!size)
      return this.controls.messages.show(`No preset fits a desktop of ${formatSize(bounds)}.`, 'warning');
    this.#set({
      ...size,
      x: area.x + ((area.width - size.width) >> 1),
      y: area.y + ((area.height - size.height) >> 1),
    });
  }

  move(across: number, down: number): void {
    const { area, step } = this;
    this.#set({ ...area, x: area.x + across * step, y: area.y + down * step });
  }

  resize(across: number, down: number): void {
    const { area, step } = this;
    this.#set({
      ...area,
      width: Math.max(MIN_SIDE, area.width + across * step),
      height: Math.max(MIN_SIDE, area.height + down * step),
    });
  }

  draw(action: 'press' | 'drag' | 'release', point: Point): void {
    if (action === 'press') this.#drawing = { from: point, to: point };
    else if (this.#drawing) this.#drawing.to = point;
    if (action !== 'release') return;
    const rect = this.#drawn;
    this.#drawing = undefined;
    if (rect && !this.isPicking) this.#set(rect);
  }

  toggleStep(): void {
    this.step = this.step === 1 ? COARSE_STEP : 1;
  }

  typeNumbers(): TextEntry {
    return new TextEntry('area', formatRect(this.area), rectangle.expected, (text) => {
      const changes = parseOption('area', text, 'area');
      checkArea(changes.area!, this.desktop);
      this.controls.preferences.change(changes);
    });
  }

  async pickWindow(): Promise<void> {
    if (this.#needsConsent) this.controls.preferences.change({ share: 'window', monitor: 'all' });
    else if (this.#ways.listWindows) this.#nextWindow(this.#ways.listWindows);
    else await this.#pick('Click the window to record. Esc cancels.');
  }

  #nextWindow(list: () => string[]): void {
    const { settings, preferences, messages } = this.controls;
    try {
      const windows = list();
      const window = windows[(windows.indexOf(settings.window ?? '') + 1) % windows.length];
      if (window) preferences.change({ window });
      else messages.show('No window is open.', 'warning');
    } catch (error) {
      messages.show(toKrutError(error).message, 'warning');
    }
  }

  async drag(): Promise<void> {
    await this.#pick();
  }

  async #pick(prompt?: string): Promise<void> {
    const { controls } = this;
    if (this.#picking) return;
    const { signal } = (this.#picking = new AbortController());
    try {
      await controls.preferences.settled();
      const picked = await pickArea(controls.settings, {
        signal,
        openScreen: () => controls.recorder.openScreen(signal),
        onWait: (text) => controls.messages.show(prompt ?? text, 'info', Infinity),
      });
      controls.messages.clear();
      if (picked) controls.preferences.change(picked);
    } catch (error) {
      controls.messages.show(toKrutError(error).message, 'error');
    }
    this.#picking = undefined;
  }

  cancelPick(): void {
    this.#picking?.abort();
  }

  #set(rect: Rect): void {
    const { bounds } = this.desktop;
    if (bounds.width === 0)
      return this.controls.messages.show('Nothing is shared yet. Press m or w.', 'warning');
    const size = { width: clamp(rect.width, 1, bounds.width), height: clamp(rect.height, 1, bounds.height) };
    this.controls.preferences.change({ area: keepInside({ ...rect, ...size }, bounds) });
  }
}
