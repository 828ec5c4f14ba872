/* Hotkeys on sway: bindings that do nothing, whose events come over its IPC (sway-ipc(7)). */
import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { basename, resolve } from 'node:path';
import { splitHotkey } from '../../config/hotkey.js';
import { tryLock } from '../system/processes/lock.js';
import { runAfterUs } from '../system/processes/orphan-guard.js';
import { keysymName, noneHeld, type Hotkeys, type OnPress } from './hotkeys.js';
import { hotkeysBoundIn } from './sway-config.js';

const MAGIC = Buffer.from('i3-ipc');
const HEADER_BYTES = MAGIC.length + 8;
const REQUEST = { runCommand: 0, subscribe: 2, getVersion: 7 };
const IS_EVENT = 2 ** 31;
const MODIFIERS = { ctrl: 'Ctrl', alt: 'Mod1', shift: 'Shift', super: 'Mod4' };
const COMMAND = 'nop krut-tui ';
/** A compositor that is stopped must not keep us from ending. */
const UNBIND_TIMEOUT_MS = 2000;

interface SwayEvent {
  change?: string;
  binding?: { command: string };
}

/** Returns a function that makes a request. Once sway is gone, every reply is undefined. */
function talk(
  socket: Socket,
  onEvent: (event: SwayEvent) => void,
): (type: number, text?: string) => Promise<unknown> {
  const waiting: ((reply?: unknown) => void)[] = [];
  let unread = Buffer.alloc(0);
  socket.on('error', () => {}).on('close', () => waiting.splice(0).forEach((answer) => answer()));
  socket.on('data', (data) => {
    unread = Buffer.concat([unread, data]);
    for (
      let end;
      unread.length >= HEADER_BYTES &&
      unread.length >= (end = HEADER_BYTES + unread.readUInt32LE(MAGIC.length));
      unread = unread.subarray(end)
    ) {
      const message = JSON.parse(unread.toString('utf8', HEADER_BYTES, end)) as SwayEvent;
      (unread.readUInt32LE(MAGIC.length + 4) >= IS_EVENT ? onEvent : waiting.shift())?.(message);
    }
  });
  return (type, text = '') =>
    new Promise((answer) => {
      if (socket.destroyed) return answer(undefined);
      waiting.push(answer);
      const head = new Uint8Array(Uint32Array.of(Buffer.byteLength(text), type).buffer);
      socket.write(Buffer.concat([MAGIC, head, Buffer.from(text)]));
    });
}

/**
 * With `--inhibited`, sway keeps ours beside a plain binding of the same keys, and prefers that one. So a binding that
 * the configuration does not show, such as one made by swaymsg, is neither replaced nor removed.
 */
function binding(verb: 'bindsym' | 'unbindsym', hotkey: string): string {
  const { modifiers, key } = splitHotkey(hotkey);
  const keys = [...modifiers.map((each) => MODIFIERS[each]), keysymName(key)].join('+');
  return `mode default ${verb} --inhibited --no-repeat ${keys}${verb === 'bindsym' ? ` ${COMMAND}${hotkey}` : ''}`;
}

/** Its configuration's name may be relative to this. The socket is named `sway-ipc.UID.PID.sock`. */
const swayFolder = (socketPath: string): string => `/proc/${basename(socketPath).split('.')[2]}/cwd`;

export async function grabOnSway(
  path: string,
  hotkeys: readonly string[],
  onPress: OnPress,
): Promise<Hotkeys> {
  const socket = connect(path);
  await once(socket, 'connect');
  const unlock = tryLock(basename(path));
  if (!unlock) return (socket.destroy(), noneHeld(hotkeys));
  const [held, faults] = [new Map<string, string>(), [] as string[]];
  const unbinding = (): string => [...held.keys()].map((hotkey) => binding('unbindsym', hotkey)).join('; ');
  let dismissGuard = (): void => {};
  let bound: Promise<unknown>;

  const request = talk(socket, ({ change, binding }) => {
    // A reload drops our bindings, and may bring new ones of the user's.
    if (change === 'reload') bound = bound.then(bind);
    if (binding?.command.startsWith(COMMAND)) onPress(binding.command.slice(COMMAND.length));
  });
  async function bind(): Promise<void> {
    const version = (await request(REQUEST.getVersion)) as { loaded_config_file_name?: string } | undefined;
    const taken = hotkeysBoundIn(resolve(swayFolder(path), version?.loaded_config_file_name ?? ''));
    const [mine, theirs] = [false, true].map((is) => hotkeys.filter((each) => taken.has(each) === is)) as [
      string[],
      string[],
    ];
    held.clear();
    for (const hotkey of mine) held.set(hotkey, hotkey);
    faults.length = 0;
    if (theirs.length > 0) faults.push(`Your sway configuration binds ${theirs.join(', ')}.`);
    dismissGuard();
    dismissGuard = runAfterUs('swaymsg', '--socket', path, '--', unbinding());
    await request(REQUEST.runCommand, mine.map((hotkey) => binding('bindsym', hotkey)).join('; '));
  }

  await (bound = request(REQUEST.subscribe, '["binding","workspace"]').then(bind));
  return {
    held,
    faults,
    async close() {
      socket.setTimeout(UNBIND_TIMEOUT_MS, () => socket.destroy());
      await bound;
      await request(REQUEST.runCommand, unbinding());
      dismissGuard();
      socket.destroy();
      unlock();
    },
  };
}
