import { setTimeout } from 'node:timers/promises';
import { HOTKEY_OPTIONS, optionName, type HotkeyOption } from '../config/options.js';
import type { Settings } from '../config/settings.js';
import { toKrutError, usageError } from '../messages/errors.js';
import { ASKING_FOR_HOTKEYS, HotkeyBinder } from '../pipeline/session/control/hotkey-binder.js';
import { obeyHotkey, type Host } from '../pipeline/session/control/remote.js';
import { tell } from './terminal.js';

/** How long a start waits for a desktop that is slow to give the keys. They work once it has. */
const WAIT_MS = 100;

/** Takes the desktop-wide keys for one `record`. A script never opens the desktop's dialog, unless it names a key. */
export async function takeHotkeys(
  host: Host,
  flags: Partial<Settings>,
  {
    isInteractive,
    signal,
    warn,
  }: { isInteractive: boolean; signal: AbortSignal; warn: (text: string) => void },
): Promise<HotkeyBinder> {
  const named = HOTKEY_OPTIONS.filter((option) => (flags[option] ?? 'none') !== 'none');
  const onPress = (option: HotkeyOption): void =>
    void obeyHotkey(host, option).then(
      ([path]) => option === 'hotkeySnapshot' && tell(`Saved ${path}`),
      // `record` itself reports how the recording ended.
      (error: unknown) => option !== 'hotkeyRecord' && warn(toKrutError(error).message),
    );
  const mayAsk = isInteractive || named.length > 0;
  const binder = new HotkeyBinder(onPress, mayAsk ? () => tell(ASKING_FOR_HOTKEYS) : undefined);
  const bound = binder.bind(host.recorder.settings);
  const giveUp = (): void => void binder.close();
  signal.addEventListener('abort', giveUp);
  // A dialog must be answered before the take, or it would be in it.
  await (mayAsk ? bound : Promise.race([bound, setTimeout(WAIT_MS, undefined, { ref: false })]));
  signal.removeEventListener('abort', giveUp);
  const lacking = named.find((option) => !binder.keysOf(option));
  if (!lacking || signal.aborted) return binder;
  const cause = binder.faults.join(' ') || (binder.advice ?? 'This recording has no use for it.');
  await binder.close();
  throw usageError(`--${optionName(lacking)} ${flags[lacking]} would have no effect. ${cause}`);
}
