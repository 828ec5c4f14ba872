/* Hotkeys on Windows. Each press is posted to the thread that registered it. */
import { splitHotkey, type NAMED_KEYS } from '../../config/hotkey.js';
import { lazy, loadLibrary, type Pointer } from '../system/native/library.js';
import { heldByOthers, type Hotkeys, type OnPress } from './hotkeys.js';

const MODIFIERS = { alt: 1, ctrl: 2, shift: 4, super: 8 };
const MOD_NOREPEAT = 0x4000;
const MODIFIER_KEYS = { shift: 0x10, ctrl: 0x11, alt: 0x12, super: 0x5b };
const VK_F1 = 0x70;
const VIRTUAL_KEYS: Record<(typeof NAMED_KEYS)[number], number> = {
  tab: 0x09,
  enter: 0x0d,
  pause: 0x13,
  space: 0x20,
  pageup: 0x21,
  pagedown: 0x22,
  end: 0x23,
  home: 0x24,
  print: 0x2c,
  insert: 0x2d,
  delete: 0x2e,
};
const WM_HOTKEY = 0x312;
const PM_REMOVE = 1;
const MSG = { bytes: 48, wParam: 16 };
const KEEP_KEYBOARD_STATE = 4;
/** Node's event loop cannot wait for a thread's messages. */
const POLL_MS = 50;

const user32 = lazy(() => {
  const bind = loadLibrary('user32.dll');
  return {
    register: bind<(window: null, id: number, modifiers: number, key: number) => number>(
      'int RegisterHotKey(void *, int, unsigned int, unsigned int)',
    ),
    unregister: bind<(window: null, id: number) => number>('int UnregisterHotKey(void *, int)'),
    peek: bind<(message: Pointer, window: null, first: number, last: number, flags: number) => number>(
      'int PeekMessageW(void *, void *, unsigned int, unsigned int, unsigned int)',
    ),
    toUnicode: bind<
      (key: number, scan: number, state: Pointer, text: Pointer, room: number, flags: number) => number
    >('int ToUnicode(unsigned int, unsigned int, void *, void *, int, unsigned int)'),
  };
});

const virtualKey = (key: string): number =>
  VIRTUAL_KEYS[key as keyof typeof VIRTUAL_KEYS] ??
  (key.length === 1 ? key.toUpperCase().charCodeAt(0) : VK_F1 + Number(key.slice(1)) - 1);

/** Windows takes AltGr for Ctrl+Alt, so on a Polish keyboard Ctrl+Alt+S is how a letter is typed. */
function typesCharacter(hotkey: string): boolean {
  const { modifiers, key } = splitHotkey(hotkey);
  if (!modifiers.includes('ctrl') || !modifiers.includes('alt') || modifiers.includes('super')) return false;
  const [state, text] = [new Uint8Array(256), new Uint16Array(4)];
  for (const each of modifiers) state[MODIFIER_KEYS[each]] = 0x80;
  return (
    user32().toUnicode(virtualKey(key), 0, state, text, text.length, KEEP_KEYBOARD_STATE) !== 0 &&
    text[0]! > ' '.charCodeAt(0)
  );
}

export function grabOnWindows(hotkeys: readonly string[], onPress: OnPress): Hotkeys {
  const { register, unregister, peek } = user32();
  const typing = hotkeys.filter(typesCharacter);
  const [held, taken] = [new Map<string, string>(), [] as string[]];
  hotkeys.forEach((hotkey, id) => {
    if (typing.includes(hotkey)) return;
    const { modifiers, key } = splitHotkey(hotkey);
    const flags = modifiers.reduce((bits, each) => bits | MODIFIERS[each], MOD_NOREPEAT);
    if (register(null, id, flags, virtualKey(key))) held.set(hotkey, hotkey);
    else taken.push(hotkey);
  });
  const message = Buffer.alloc(MSG.bytes);
  const timer = setInterval(() => {
    while (peek(message, null, WM_HOTKEY, WM_HOTKEY, PM_REMOVE))
      onPress(hotkeys[message.readInt32LE(MSG.wParam)]!);
  }, POLL_MS).unref();
  return {
    held,
    faults: [
      ...heldByOthers(taken),
      ...typing.map((hotkey) => `This keyboard types a character with ${hotkey}.`),
    ],
    close() {
      clearInterval(timer);
      hotkeys.forEach((_, id) => unregister(null, id));
    },
  };
}
