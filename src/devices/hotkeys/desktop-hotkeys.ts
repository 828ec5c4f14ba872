/* Chooses this desktop's way to desktop-wide keys. */
import { readSession } from '../screen/backends.js';
import type { Hotkeys, OnPress } from './hotkeys.js';
import { grabThroughPortal, hasShortcutsPortal, type Shortcut, type ShortcutConsent } from './portal.js';
import { grabOnSway } from './sway.js';
import { grabOnWindows } from './windows.js';
import { grabOnX11 } from './x11.js';

/** By a word of XDG_CURRENT_DESKTOP. */
const TOGGLE_BINDINGS: Record<string, string> = {
  gnome: 'In Settings > Keyboard > Custom Shortcuts, add the command "krut-tui toggle".',
  kde: 'In System Settings > Shortcuts, add the command "krut-tui toggle".',
  sway: 'Add to its configuration: bindsym Ctrl+Mod1+r exec krut-tui toggle',
  i3: 'Add to its configuration: bindsym Ctrl+Mod1+r exec --no-startup-id krut-tui toggle',
  hyprland: 'Add to its configuration: bind = CTRL ALT, R, exec, krut-tui toggle',
  niri: 'Add to its binds: Ctrl+Alt+R { spawn "krut-tui" "toggle"; }',
};

export function noHotkeysAdvice(): string {
  const words = (process.env.XDG_CURRENT_DESKTOP ?? '').toLowerCase().split(':');
  const binding = Object.entries(TOGGLE_BINDINGS).find(([name]) => words.includes(name))?.[1];
  return `This desktop gives krut-tui no hotkeys. ${binding ?? 'Bind "krut-tui toggle" to a key in its settings.'}`;
}

function way(): 'Windows' | 'X11' | 'sway' | 'portal' | undefined {
  if (process.platform === 'win32') return 'Windows';
  const { display, isWayland } = readSession();
  if (display === 'x11') return 'X11';
  if (process.platform === 'darwin' || !(isWayland || display === 'xwayland')) return undefined;
  return process.env.SWAYSOCK ? 'sway' : 'portal';
}

/** For `doctor`. Undefined if there is none. It takes no key and opens no dialog. */
export async function describeHotkeys(): Promise<string | undefined> {
  const found = way();
  if (found !== 'portal') return found && `through ${found}`;
  return (await hasShortcutsPortal()) ? 'through the GlobalShortcuts portal' : undefined;
}

/**
 * Undefined where there are none. Only those that `isNeeded` are taken, but the portal is told of all, since it would
 * ask the user again for each new list.
 */
export async function grabHotkeys(
  shortcuts: readonly (Shortcut & { isNeeded: boolean })[],
  onPress: OnPress,
  consent: ShortcutConsent,
): Promise<Hotkeys | undefined> {
  const hotkeys = shortcuts.flatMap(({ hotkey, isNeeded }) => (isNeeded ? [hotkey] : []));
  switch (way()) {
    case 'Windows':
      return grabOnWindows(hotkeys, onPress);
    case 'X11':
      return grabOnX11(hotkeys, onPress);
    case 'sway':
      return grabOnSway(process.env.SWAYSOCK!, hotkeys, onPress);
    case 'portal':
      return grabThroughPortal(shortcuts, onPress, consent);
  }
}
