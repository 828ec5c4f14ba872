import { KrutError } from '../../../../messages/errors.js';
import type { KeyPress } from '../../../../screen-data/key-press.js';
import type { KeyRequest, KeySample } from '../../screen.js';
import type { Extension, XConnection } from '../connection.js';
import { openXkb } from '../extensions.js';
import { chordOf, Keyboard } from '../keyboard.js';
import { eventType, GENERIC_EVENT, pair } from '../wire.js';
import { describeKey } from './key-label.js';
import { Keymap, type KeyboardState } from './keymap.js';
import { WindowFocus } from './window-focus.js';

const [SELECT_EVENTS, GET_STATE, GET_MAP] = [1, 4, 8];
const CORE_KEYBOARD = 0x100;
const TYPES_AND_KEYSYMS = 3;
const STATE_NOTIFY = 2;
/** NewKeyboardNotify, MapNotify and StateNotify. */
const XKB_EVENTS = 7;
const [RAW_KEY_PRESS, RAW_KEY_RELEASE] = [13, 14];

/** The XInput events that the connection must select for a `KeyListener`. */
export const RAW_KEY_EVENTS = (1 << RAW_KEY_PRESS) | (1 << RAW_KEY_RELEASE);

/**
 * Turns a connection's events into key presses. A raw event has only a keycode. XKB's events come in order with it, so
 * following them gives the modifiers and the layout of that moment, however late it is read. Auto-repeat sends no raw
 * events, so a key that is held counts once.
 */
export class KeyListener {
  readonly #xkb: Extension;
  readonly #focus: WindowFocus | undefined;
  #state: KeyboardState;
  #layout: { keymap: Keymap; keyboard: Keyboard };
  #presses: KeyPress[] = [];
  #held: { keycode: number; press: KeyPress } | undefined;

  constructor(
    private readonly x: XConnection,
    private readonly request: KeyRequest,
  ) {
    const xkb = openXkb(x);
    if (!xkb) throw new KrutError('The X server lacks XKEYBOARD, so keys are not shown.');
    this.#xkb = xkb;
    this.#selectEvents(true);
    const state = x.request({ opcode: xkb.opcode, detail: GET_STATE, body: [CORE_KEYBOARD] });
    this.#state = { mods: state[8]!, group: state[12]! };
    this.#layout = this.#readLayout();
    this.#focus = request.windowId === undefined ? undefined : new WindowFocus(x, request.windowId);
  }

  /** It must come before each run of `handle`, and `take` after it. */
  prepare(): void {
    this.#focus?.findDialog();
  }

  handle(event: Buffer): void {
    this.#focus?.handle(event);
    if (eventType(event) === this.#xkb.firstEvent) {
      if (event[1] === STATE_NOTIFY) this.#state = { mods: event[9]!, group: event[13]! };
      else this.#layout = this.#readLayout();
    }
    if (eventType(event) !== GENERIC_EVENT) return;
    const [type, keycode] = [event.readUInt16LE(8), event.readUInt32LE(16)];
    const isHeld = keycode === this.#held?.keycode;
    if (type === RAW_KEY_PRESS && !isHeld) this.#press(keycode);
    if (type === RAW_KEY_RELEASE && isHeld) this.#held = undefined;
  }

  take(): KeySample {
    this.#focus?.settle();
    return { presses: this.#presses.splice(0), held: this.#held?.press };
  }

  close(): void {
    this.#selectEvents(false);
    this.#focus?.close();
  }

  #press(keycode: number): void {
    const { keymap, keyboard } = this.#layout;
    const { mods } = this.#state;
    if (this.#focus?.hasKeyboard === false) return;
    if (this.request.ignored().some((hotkey) => keyboard.chord(hotkey) === chordOf(keycode, mods))) return;
    const meaning = keymap.lookUp(keycode, this.#state);
    const press = meaning && describeKey(keycode, mods, meaning);
    if (!press) return;
    this.#presses.push(press);
    this.#held = { keycode, press };
  }

  #readLayout(): { keymap: Keymap; keyboard: Keyboard } {
    const body = [pair(CORE_KEYBOARD, TYPES_AND_KEYSYMS), 0, 0, 0, 0, 0];
    const reply = this.x.request({ opcode: this.#xkb.opcode, detail: GET_MAP, body });
    return { keymap: new Keymap(reply), keyboard: new Keyboard(this.x) };
  }

  #selectEvents(isOn: boolean): void {
    const [cleared, selected] = isOn ? [0, XKB_EVENTS] : [XKB_EVENTS, 0];
    const mapParts = pair(TYPES_AND_KEYSYMS, isOn ? TYPES_AND_KEYSYMS : 0);
    this.x.send({
      opcode: this.#xkb.opcode,
      detail: SELECT_EVENTS,
      body: [pair(CORE_KEYBOARD, XKB_EVENTS), pair(cleared, selected), mapParts],
    });
  }
}
