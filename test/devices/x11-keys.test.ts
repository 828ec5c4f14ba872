// Every key here is read only after it was let go, as a thread that has fallen behind would read it.
import { expect, test } from 'vitest';
import { grabOnX11 } from '../../src/devices/hotkeys/x11.js';
import { XConnection } from '../../src/devices/screen/x11/connection.js';
import { X11Pointer } from '../../src/devices/screen/x11/pointer-source.js';
import { pair } from '../../src/devices/screen/x11/wire.js';
import { later, until } from '../support/processes.js';
import { connectToNewServer } from '../support/x11.js';

/** Keycodes, by their American legends. */
const KEYS = {
  ...{
    esc: 9,
    2: 11,
    '-': 20,
    '=': 21,
    backspace: 22,
    tab: 23,
    q: 24,
    y: 29,
    '[': 34,
    enter: 36,
    ctrl: 37,
    a: 38,
  },
  ...{ ';': 47, shift: 50, z: 52, c: 54, alt: 64, space: 65, caps: 66, f5: 71, num: 77, kp9: 81, altgr: 108 },
  ...{ left: 113, super: 133 },
};
const [KEY_PRESS, KEY_RELEASE] = [2, 3];

function connect() {
  const x = new XConnection(() => false);
  later(() => x.close());
  return x;
}

/** A server, and a keyboard on it that takes chords such as `ctrl+z`, with spaces between them. */
async function keyboard() {
  const desktop = await connectToNewServer();
  const x = connect();
  const { opcode } = x.extension('XTEST', { body: [2] });
  const fake = (type, key) =>
    x.sendChecked({ opcode, detail: 2, body: [type | (KEYS[key] << 8), ...Array(7).fill(0)] });
  const press = (chords) => {
    for (const keys of chords.split(' ').map((chord) => chord.split('+'))) {
      for (const key of keys) fake(KEY_PRESS, key);
      for (const key of keys.reverse()) fake(KEY_RELEASE, key);
    }
  };
  // The first key from a device replaces the server's layout with that device's.
  press('shift');
  return { desktop, x, fake, press };
}

function listener({ windowId, ignored = [] } = {}) {
  const pointer = new X11Pointer(connect());
  pointer.listenToKeys({ windowId, ignored: () => ignored });
  pointer.sample();
  const presses = () => pointer.sample().keys.presses;
  return { pointer, presses, labels: () => presses().map(({ label }) => label) };
}

test('keys are named in the layout of the moment, and only chords and commands are shortcuts', async () => {
  const { desktop, press } = await keyboard();
  const { presses } = listener();
  const read = (chords) => {
    press(chords);
    const all = presses();
    const labels = (isShortcut) =>
      all.flatMap(({ kind, label }) => ((kind === 'shortcut') === isShortcut ? label : [])).join('|');
    return { shortcuts: labels(true), others: labels(false) };
  };
  expect(read('ctrl+z ctrl+shift+tab super+left alt+space f5 ctrl+alt+f5 esc altgr+q ctrl')).toEqual({
    shortcuts: 'Ctrl+Z|Ctrl+Shift+Tab|Super+Left|Alt+Space|F5|Ctrl+Alt+F5|Esc|Alt+Q',
    others: '',
  });
  expect(
    read('a shift+a shift+2 space backspace left tab enter caps a shift+a caps kp9 num kp9 num'),
  ).toEqual({
    shortcuts: '',
    others: 'a|A|@| |Backspace|Left|Tab|Enter|Caps Lock|A|a|Caps Lock|Page Up|Num Lock|9|Num Lock',
  });

  press('y');
  desktop.run('setxkbmap', 'de');
  expect(read('y ctrl+y ctrl+; ctrl+- shift+; altgr+q ctrl+altgr+q = altgr+space')).toEqual({
    shortcuts: 'Ctrl+Z|Ctrl+Ö|Ctrl+ß',
    others: 'y|z|Ö|@|Ctrl+@|´| ',
  });

  desktop.run('setxkbmap', 'ru');
  expect(read('c shift+c ctrl+c ctrl+[')).toEqual({ shortcuts: 'Ctrl+C|Ctrl+[', others: 'с|С' });

  desktop.run('setxkbmap', 'de,ru,gr', '-option', 'grp:caps_toggle');
  expect(read('y caps y ctrl+y f5 caps y caps y')).toEqual({ shortcuts: 'Ctrl+Z|F5', others: 'z|н|υ|z' });
});

test('a held key counts once, and nothing is heard once listening stops', async () => {
  const { fake, press } = await keyboard();
  const { pointer, labels } = listener();
  fake(KEY_PRESS, 'f5');
  fake(KEY_PRESS, 'f5');
  expect(pointer.sample().keys).toMatchObject({ presses: [{ label: 'F5' }], held: { label: 'F5' } });
  fake(KEY_RELEASE, 'f5');
  expect(pointer.sample().keys).toEqual({ presses: [], held: undefined });

  pointer.listenToKeys(undefined);
  expect(pointer.sample().keys).toBeUndefined();
  press('a');
  pointer.listenToKeys({ ignored: () => [] });
  pointer.sample();
  press('q');
  expect(labels()).toEqual(['q']);
});

test('our hotkeys work and are left out, on whichever key the layout puts them', async () => {
  const { desktop, press } = await keyboard();
  const { labels } = listener({ ignored: ['none', 'ctrl+alt+z'] });
  let count = 0;
  later(grabOnX11(['ctrl+alt+z'], () => count++).close);
  for (const [layout, hotkey, other] of [
    ['us', 'z', 'y'],
    ['de', 'y', 'z'],
    ['ru', 'z', 'y'],
  ]) {
    desktop.run('setxkbmap', layout);
    count = 0;
    await until(`the hotkey in the layout ${layout}`, () => count > 0 || void press(`ctrl+alt+${hotkey}`));
    press(`ctrl+alt+${other}`);
    expect(labels()).toEqual(['Ctrl+Alt+Y']);
  }
});

test('with a window, only the keys that went to it or to its dialogs are told', async () => {
  const { desktop, x, press } = await keyboard();
  const { root } = x.screen;
  const openWindow = (owner, left) => {
    const id = owner.newId();
    owner.send({ opcode: 1, body: [id, root, pair(left, 0), pair(100, 100), pair(0, 1), 0, 0] });
    owner.sendChecked({ opcode: 8, body: [id] });
    return id;
  };
  const program = connect();
  const [own, dialog, other] = [openWindow(program, 0), openWindow(program, 100), openWindow(x, 200)];
  // WM_TRANSIENT_FOR, of the type WINDOW.
  program.sendChecked({ opcode: 18, body: [dialog, 68, 33, 32, 1, own] });
  const focus = (id) => x.sendChecked({ opcode: 42, body: [id, 0] });
  const whileGrabbed = (work) => {
    x.request({ opcode: 31, body: [other, 0, 0x101] });
    work();
    x.sendChecked({ opcode: 32, body: [0] });
  };

  // With no window manager the keys follow the pointer.
  desktop.pointAt(50, 50);
  const { labels } = listener({ windowId: own });
  press('a');
  desktop.pointAt(250, 50);
  press('z');
  whileGrabbed(() => (desktop.pointAt(50, 50), press('z')));
  press('c');
  expect(labels()).toEqual(['a', 'c']);

  focus(other);
  press('z');
  focus(own);
  press('a');
  whileGrabbed(() => (press('z'), focus(other), focus(own), press('z')));
  press('c');
  focus(other);
  press('z');
  focus(dialog);
  expect(labels()).toEqual(['a', 'c']);
  press('q');
  focus(other);
  press('z');
  expect(labels()).toEqual(['q']);
});
