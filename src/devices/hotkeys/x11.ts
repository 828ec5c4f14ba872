import { unlessRefused, XConnection } from '../screen/x11/connection.js';
import { chordOf, Keyboard } from '../screen/x11/keyboard.js';
import { listen } from '../screen/x11/listen.js';
import { eventType, pair } from '../screen/x11/wire.js';
import { heldByOthers, type Hotkeys, type OnPress } from './hotkeys.js';

const GRAB_KEY = 33;
const UNGRAB_KEY = 34;
const KEY_PRESS = 2;
const KEY_RELEASE = 3;
const MAPPING_NOTIFY = 34;
const ASYNC = 1;
const ANY_KEY = 0;
const ANY_MODIFIER = 0x8000;

/** Grabs it in every state of the lock keys. Returns false if another program holds it. */
function grabChord(x: XConnection, chord: number, lockStates: readonly number[]): boolean {
  const { root } = x.screen;
  const keycode = chord & 0xff;
  const masks = lockStates.map((locks) => (chord >> 16) | locks);
  const isGranted = unlessRefused(() => {
    for (const each of masks)
      x.sendChecked({ opcode: GRAB_KEY, body: [root, pair(each, keycode | (ASYNC << 8)), ASYNC] });
    return true;
  });
  if (!isGranted)
    for (const each of masks) x.send({ opcode: UNGRAB_KEY, detail: keycode, body: [root, each] });
  return isGranted ?? false;
}

/** Grabs global hotkeys, and moves them to their new keys when the layout changes. */
export function grabOnX11(hotkeys: readonly string[], onPress: OnPress): Hotkeys {
  const x = new XConnection();
  const faults: string[] = [];
  const held = new Map<string, string>();
  let chords: (number | undefined)[] = [];
  const grab = (): void => {
    const keyboard = new Keyboard(x);
    const before = chords;
    chords = hotkeys.map((hotkey) => keyboard.chord(hotkey));
    if (chords.length === before.length && chords.every((chord, i) => chord === before[i])) return;
    x.send({ opcode: UNGRAB_KEY, detail: ANY_KEY, body: [x.screen.root, ANY_MODIFIER] });
    faults.length = 0;
    held.clear();
    const taken: string[] = [];
    chords.forEach((chord, i) => {
      if (chord === undefined) faults.push(`This keyboard has no key for the hotkey ${hotkeys[i]}.`);
      else if (grabChord(x, chord, keyboard.lockStates)) held.set(hotkeys[i]!, hotkeys[i]!);
      else taken.push(hotkeys[i]!);
    });
    faults.push(...heldByOthers(taken));
    x.sync();
  };
  grab();

  let lastRelease = '';
  const onEvent = (event: Buffer): void => {
    if (eventType(event) === MAPPING_NOTIFY) return grab();
    const keyAndTime = `${event[1]} ${event.readUInt32LE(4)}`;
    if (eventType(event) === KEY_RELEASE) lastRelease = keyAndTime;
    // A key that is held down repeats as a release and a press at the same instant.
    if (eventType(event) !== KEY_PRESS || keyAndTime === lastRelease) return;
    const hotkey = hotkeys[chords.indexOf(chordOf(event[1]!, event.readUInt16LE(28)))];
    if (hotkey) onPress(hotkey);
  };
  // Errors are ignored here, since the capture session reports a lost display.
  return { held, faults, close: listen(x, onEvent, () => {}) };
}
