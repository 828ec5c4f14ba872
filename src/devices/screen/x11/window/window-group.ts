import { clip, contains, enclose, without, type Point, type Rect } from '../../../../screen-data/geometry.js';
import { atom } from '../atoms.js';
import { unlessRefused, type XConnection } from '../connection.js';
import type { Redirection } from '../extensions.js';
import { eventType } from '../wire.js';
import { OwnScreen } from './own-screen.js';
import { RedirectedWindow } from './redirected-window.js';
import { readStack, type Stack } from './stack.js';
import {
  EVENTS,
  hasCompositor,
  isShowing,
  readWindow,
  selectEvents,
  topLevelAt,
  type XWindow,
} from './tree.js';

/** DestroyNotify, UnmapNotify, MapNotify, ReparentNotify, ConfigureNotify and CirculateNotify. */
const STRUCTURE_EVENTS = [17, 18, 19, 21, 22, 26];
const UNMAP_NOTIFY = 18;
const PROPERTY_NOTIFY = 28;
/** Nobody takes the changes during a pause, so beyond this many they are merged. */
const MAX_CHANGES = 1000;

/** Keeps track of one window with its menus, tooltips and dialogs: where they are, and what they have painted. */
export class WindowGroup {
  readonly main: RedirectedWindow;
  /** From the bottom up. */
  popups: RedirectedWindow[] = [];
  state: 'showing' | 'hidden' | 'closed' = 'hidden';
  #stack: Stack = { popups: [], ownTopLevels: [], covers: [] };
  readonly #ownScreen: OwnScreen;
  #hasRestructured = false;
  /** False during the first update, so that a snapshot has the popups that are open and painted already. */
  #isComposited = false;
  #isRepaintDue = false;
  #changes: Rect[] = [];

  constructor(
    private readonly x: XConnection,
    private readonly extensions: Redirection,
    window: XWindow,
  ) {
    selectEvents(x, x.screen.root, EVENTS.substructure);
    this.#ownScreen = new OwnScreen(x);
    const main = (this.main = new RedirectedWindow(x, extensions, window));
    const shown = (): Rect[] => (this.#readEvents(), this.#hasRestructured ? [] : main.shownAtStart);
    if (window.isViewable) unlessRefused(() => main.update(window, shown));
    if (!this.#hasRestructured) this.#ownScreen.reset(main.painted);
    this.#hasRestructured = true;
  }

  /** A pixmap was replaced during the last `update`, so it does not match what is known of its window. */
  get isStale(): boolean {
    return this.state === 'showing' && this.#members.some(({ isPixmapStale }) => isPixmapStale);
  }

  /** Whether `update` has work to do. */
  get isPending(): boolean {
    this.#readEvents();
    const isDamaged = this.#members.some(({ damage }) => damage.isPending);
    return this.#hasRestructured || (this.state === 'showing' && (this.#isRepaintDue || isDamaged));
  }

  get hasChanges(): boolean {
    return this.#changes.length > 0;
  }

  /** Catches up with the server. */
  update(): void {
    if (!this.isPending) return;
    const damaged = this.#members.filter(({ damage }) => damage.isPending);
    const damage = damaged.map((member) => member.takeDamage());
    this.#changes = [...this.#changes, ...damage.flat()];
    if (this.#changes.length > MAX_CHANGES) this.#changes = [this.#changes.reduce(enclose)];
    this.#readEvents();
    // The server also reports a window as damaged when it is moved or uncovered, which paints nothing.
    if (this.#hasRestructured) return this.#restructure();
    const wasWhole = this.main.unpainted.length === 0;
    damaged.forEach((member, i) => member.markPainted(damage[i]!));
    if (!wasWhole) this.#resetOwnScreen();
    if (!this.#isRepaintDue) return;
    this.#isRepaintDue = false;
    for (const member of this.#members) this.#changes.push(...member.requestRepaint(this.main.window.rect));
    this.x.flush();
  }

  /** What may have changed since the last call, on the desktop. */
  takeChanges(): Rect[] {
    return this.#changes.splice(0);
  }

  /** False where another window lies on top. */
  isOnTopAt(point: Point): boolean {
    const { covers, ownTopLevels } = this.#stack;
    return (
      !covers.some((cover) => contains(cover, point)) || ownTopLevels.includes(topLevelAt(this.x, point))
    );
  }

  get #members(): RedirectedWindow[] {
    return [this.main, ...this.popups];
  }

  #readEvents(): void {
    // Loop, because a round trip in a handler may queue further events.
    for (let events; (events = this.x.events()).length > 0;) for (const event of events) this.#handle(event);
  }

  #handle(event: Buffer): void {
    const type = eventType(event);
    for (const { damage } of this.#members) damage.handle(event);
    this.#hasRestructured ||=
      type === this.extensions.shape?.firstEvent ||
      (type === PROPERTY_NOTIFY && event.readUInt32LE(8) === atom(this.x, 'WM_STATE'));
    if (!STRUCTURE_EVENTS.includes(type)) return;
    this.#hasRestructured = true;
    for (const member of this.#members) member.handle(event);
    this.#ownScreen.handle(event);
    if (type === UNMAP_NOTIFY && this.main.ancestry.includes(event.readUInt32LE(8)))
      this.#ownScreen.reset([]);
  }

  /** Only while no event is waiting to be acted on, since the stack must be as it was read. */
  #resetOwnScreen(): void {
    this.#ownScreen.reset(this.state === 'showing' ? without(this.main.painted, this.#stack.covers) : []);
  }

  /** What the picture depends on besides the windows' pixels. */
  #arrangement(): string {
    return JSON.stringify([this.state, this.#members.map((each) => [each.drawable.id, each.painted])]);
  }

  #restructure(): void {
    const { x, main } = this;
    const before = this.#arrangement();
    this.#hasRestructured = false;
    const window = readWindow(x, main.window.id);
    this.state = !window ? 'closed' : isShowing(x, window) ? 'showing' : 'hidden';
    if (!window || this.state !== 'showing') return this.#resetOwnScreen();
    this.#stack = readStack(x, window, main.ancestry);
    // A refusal means that the window has just gone, and the event for that is on its way.
    if (!this.#tryUpdate(main, window)) return void (this.state = 'hidden');
    this.#updatePopups();
    this.#isComposited = hasCompositor(x);
    if (!this.#hasRestructured) this.#resetOwnScreen();
    // Damage from before this point may be for an old pixmap, so it must not count as painted.
    for (const member of this.#members) this.#changes.push(...member.takeDamage());
    this.#isRepaintDue = this.#members.some(({ unpainted }) => clip(unpainted, [window.rect]).length > 0);
    if (this.#arrangement() !== before) this.#changes = [window.rect];
  }

  #tryUpdate(member: RedirectedWindow, window: XWindow): boolean {
    const ownScreen = (): Rect[] => (this.#readEvents(), this.#ownScreen.read(this.#stack));
    // A window in a frame gets its new pixmap from the frame's, which the compositor does not draw on.
    const isBlended = this.#isComposited && (member !== this.main || member.ancestry.length === 1);
    return unlessRefused(() => (member.update(window, ownScreen, isBlended), true)) ?? false;
  }

  #updatePopups(): void {
    const known = new Map(this.popups.map((popup) => [popup.window.id, popup]));
    this.popups = this.#stack.popups.flatMap((window) => {
      const popup =
        known.get(window.id) ?? unlessRefused(() => new RedirectedWindow(this.x, this.extensions, window));
      if (popup) known.set(window.id, popup);
      return popup && this.#tryUpdate(popup, window) ? popup : [];
    });
    for (const popup of known.values()) if (!this.popups.includes(popup)) popup.close();
  }
}
