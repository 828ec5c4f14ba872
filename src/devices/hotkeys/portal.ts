/* Hotkeys through the GlobalShortcuts portal. The desktop has the last word on the keys, and asks the user once. */
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { splitHotkey } from '../../config/hotkey.js';
import { ownFolders } from '../../config/store/own-folders.js';
import { printable } from '../../messages/text.js';
import { Typed } from '../system/dbus/bus-values.js';
import { BusError } from '../system/dbus/bus.js';
import { PortalBus, RESPONSE, type Results } from '../system/dbus/portal-bus.js';
import { tryLock } from '../system/processes/lock.js';
import { keysymName, noneHeld, type Hotkeys, type OnPress } from './hotkeys.js';

const APP_ID = 'local.krut_tui.Recorder';
const DESKTOP_ENTRY =
  '[Desktop Entry]\nType=Application\nName=krut-tui\nExec=env krut-tui\nTerminal=true\nNoDisplay=true\n';
const MODIFIERS = { ctrl: 'CTRL', alt: 'ALT', shift: 'SHIFT', super: 'LOGO' };
/** A portal that hangs must not hold up a recording for D-Bus's own 25 s. */
const ANSWER_MS = 5000;
/** The portal learns of a new desktop entry from a file monitor. */
const REGISTER = { tries: 15, everyMs: 200 };

export interface Shortcut {
  /** The desktop stores the user's choice of keys under this. */
  id: string;
  hotkey: string;
  description: string;
}

export interface ShortcutConsent {
  /** Without it they are bound only if the user has allowed the same before, so no dialog opens. */
  mayAsk: boolean;
  signal: AbortSignal;
  onAsk(): void;
}

function writeText(path: string, text: string): void {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  writeFileSync(path, text);
}

async function connect(signal: AbortSignal, isRegistered: boolean): Promise<PortalBus> {
  const bus = new PortalBus('GlobalShortcuts');
  const limited = AbortSignal.any([signal, AbortSignal.timeout(ANSWER_MS)]);
  try {
    // It must be the connection's first call. Portals before 1.19 have no Registry, and need none.
    if (isRegistered)
      await bus
        .invoke('Register', [APP_ID, {}], limited, 'org.freedesktop.host.portal.Registry')
        .catch((error: Error) => {
          if (!/No such (interface|method)/.test(error.message)) throw error;
        });
    if (!(await bus.properties(limited)).version) throw new BusError('it has no GlobalShortcuts');
    return bus;
  } catch (error) {
    bus.close();
    throw error;
  }
}

/** It opens no dialog, and writes nothing. */
export const hasShortcutsPortal = (signal: AbortSignal = new AbortController().signal): Promise<boolean> =>
  connect(signal, false).then(
    (bus) => (bus.close(), true),
    () => false,
  );

async function connectAsApp(signal: AbortSignal): Promise<PortalBus> {
  const entry = join(
    process.env.XDG_DATA_HOME || join(homedir(), '.local/share'),
    'applications',
    `${APP_ID}.desktop`,
  );
  const isNew = !existsSync(entry);
  if (isNew) writeText(entry, DESKTOP_ENTRY);
  for (let left = isNew ? REGISTER.tries : 0; ; left--) {
    try {
      return await connect(signal, true);
    } catch (error) {
      if (left === 0 || !(error instanceof BusError)) throw error;
      await setTimeout(REGISTER.everyMs, undefined, { signal });
    }
  }
}

function triggerOf(hotkey: string): string {
  const { modifiers, key } = splitHotkey(hotkey);
  return [...modifiers.map((each) => MODIFIERS[each]), keysymName(key)].join('+');
}

async function bind(
  bus: PortalBus,
  shortcuts: readonly Shortcut[],
  signal: AbortSignal,
): Promise<[number, Results]> {
  const [response, created] = await bus.request(
    'CreateSession',
    [],
    { session_handle_token: 'krut' },
    signal,
  );
  if (response !== RESPONSE.granted) throw new BusError('it makes no session');
  const list = shortcuts.map(({ id, hotkey, description }) => [
    id,
    { description, preferred_trigger: triggerOf(hotkey) },
  ]);
  return bus.request(
    'BindShortcuts',
    [new Typed('o', created.session_handle), new Typed('a(sa{sv})', list), ''],
    {},
    signal,
  );
}

/** Undefined if there is no such portal, or the user has not allowed these shortcuts. */
export async function grabThroughPortal(
  shortcuts: readonly Shortcut[],
  onPress: OnPress,
  consent: ShortcutConsent,
): Promise<Hotkeys | undefined> {
  const answerPath = join(ownFolders().state, 'shortcuts-answer');
  const question = shortcuts.map(({ id, hotkey }) => `${id}=${hotkey}`).join(' ');
  const answer = existsSync(answerPath) ? readFileSync(answerPath, 'utf8') : '';
  const isAllowed = answer === `allowed ${question}`;
  if (
    answer === `refused ${question}` ||
    !(isAllowed || consent.mayAsk) ||
    !(await hasShortcutsPortal(consent.signal))
  )
    return undefined;
  const unlock = tryLock('shortcuts');
  if (!unlock) return noneHeld(shortcuts.map(({ hotkey }) => hotkey));
  let bus: PortalBus | undefined;
  const close = (): void => (bus?.close(), unlock());
  try {
    bus = await connectAsApp(consent.signal);
    if (!isAllowed) consent.onAsk();
    const [response, results] = await bind(bus, shortcuts, consent.signal);
    writeText(answerPath, `${response === RESPONSE.granted ? 'allowed' : 'refused'} ${question}`);
    if (response !== RESPONSE.granted) return void close();
    const hotkeyOf = (id: unknown): string | undefined => shortcuts.find((each) => each.id === id)?.hotkey;
    const held = new Map<string, string>();
    const noteKeys = (bound: unknown = []): void => {
      for (const [id, { trigger_description: keys }] of bound as [string, { trigger_description?: string }][])
        if (keys && hotkeyOf(id)) held.set(hotkeyOf(id)!, printable(keys));
    };
    noteKeys(results.shortcuts);
    bus.listen({
      signal(member, [, subject]) {
        if (member === 'ShortcutsChanged') noteKeys(subject);
        if (member === 'Activated' && hotkeyOf(subject)) onPress(hotkeyOf(subject)!);
      },
    });
    // Hyprland does this: it takes its keys from its own configuration.
    const advice =
      held.size === 0
        ? `The desktop gave no keys to the shortcuts. Choose some in its settings, for ${APP_ID}:record and the others.`
        : undefined;
    return { held, faults: [], advice, close };
  } catch (error) {
    close();
    throw error;
  }
}
