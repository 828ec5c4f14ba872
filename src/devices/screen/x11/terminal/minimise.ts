/* Minimising a window and bringing it back, as in ICCCM 4.1.4. Both are requests that the window manager may refuse. */
import { setTimeout } from 'node:timers/promises';
import { clip, type Rect } from '../../../../screen-data/geometry.js';
import { atom, readProperty } from '../atoms.js';
import { unlessRefused, XConnection } from '../connection.js';
import { DamageTracker } from '../damage.js';
import { openDamage, openFixes } from '../extensions.js';
import { ancestryOf, EVENTS, hasCompositor, managedState, readWindow, withBorder } from '../window/tree.js';

const MAP_WINDOW = 8;
const SEND_EVENT = 25;
const CLIENT_MESSAGE_OF_WORDS = 33 | (32 << 8);
const SUBSTRUCTURE_REDIRECT = 0x100000;
const ICONIC = 3;
/** Window managers do not hold back a request from a pager, as they do one from a program that wants the focus. */
const FROM_PAGER = 2;
const POLL_MS = 15;
/** How long the window manager gets to act. */
const TIMEOUT_MS = 3000;
/** The window's place must be still for this long: its fading is then over, and what it covered is redrawn. */
const STILL_MS = 150;
/** A video behind the window never comes to rest. This is longer than the usual animations. */
const MAX_SETTLE_MS = 700;

function askManager(x: XConnection, id: number, message: string, value: number): void {
  const event = [CLIENT_MESSAGE_OF_WORDS, id, atom(x, message), value, 0, 0, 0, 0];
  x.send({
    opcode: SEND_EVENT,
    body: [x.screen.root, EVENTS.substructure | SUBSTRUCTURE_REDIRECT, ...event],
  });
}

async function waitUntil(isDone: () => boolean, timeoutMs: number): Promise<void> {
  for (const endMs = performance.now() + timeoutMs; !isDone() && performance.now() < endMs;)
    await setTimeout(POLL_MS);
}

async function waitUntilStill(x: XConnection, place: Rect): Promise<void> {
  const [fixes, damage] = [openFixes(x), openDamage(x)];
  const tracker = fixes && damage && new DamageTracker(x, { fixes, damage }, x.screen.root);
  let changedMs = performance.now();
  await waitUntil(() => {
    if (!tracker || clip(tracker.take(), [place]).length > 0) changedMs = performance.now();
    return performance.now() - changedMs >= STILL_MS;
  }, MAX_SETTLE_MS);
}

/** Why the window cannot be minimised, if that is known without trying. */
export function whyNotMinimisable(x: XConnection, id: number): string | undefined {
  if (!managedState(x, id)) return 'no window manager is running';
  const allowed = unlessRefused(() => readProperty(x, id, atom(x, '_NET_WM_ALLOWED_ACTIONS')));
  const actions =
    allowed && Array.from({ length: allowed.length / 4 }, (_, i) => allowed.readUInt32LE(4 * i));
  return actions?.includes(atom(x, '_NET_WM_ACTION_MINIMIZE')) === false
    ? 'the window manager does not allow it'
    : undefined;
}

/** Resolves once no trace of the window is on the screen, with whether that came about. */
export async function minimise(id: number): Promise<boolean> {
  const x = new XConnection();
  try {
    const frame = readWindow(x, ancestryOf(x, id).at(-1)!);
    if (!frame) return false;
    askManager(x, id, 'WM_CHANGE_STATE', ICONIC);
    // Without a compositor it is the frame itself that shrinks away. With one, the frame may stay mapped for good.
    const awaitsFrame = !hasCompositor(x);
    const isGone = (): boolean =>
      managedState(x, id) !== 'normal' && !(awaitsFrame && readWindow(x, frame.id)?.isViewable);
    await waitUntil(isGone, TIMEOUT_MS);
    if (!isGone()) return false;
    await waitUntilStill(x, withBorder(frame));
    return true;
  } finally {
    x.close();
  }
}

/** Brings the window back, with the focus. */
export function restore(x: XConnection, id: number): void {
  x.send({ opcode: MAP_WINDOW, body: [id] });
  askManager(x, id, '_NET_ACTIVE_WINDOW', FROM_PAGER);
  x.sync();
}
