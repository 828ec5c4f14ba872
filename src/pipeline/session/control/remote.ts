import {
  optionName,
  OPTION_KEYS,
  type HotkeyOption,
  type LiveKey,
  type OptionKey,
} from '../../../config/options.js';
import { hasCamera, parseOption, type Settings } from '../../../config/settings.js';
import { isVerb, liveOptionNamed, type Verb } from '../../../config/verbs.js';
import { noPointer, whyFixed } from '../../../devices/screen/abilities.js';
import { serveRequests } from '../../../devices/system/processes/control-socket.js';
import { KrutError, toKrutError, usageError, type ErrorKind } from '../../../messages/errors.js';
import { formatRate } from '../../../messages/text.js';
import { exactRate } from '../plan/rates.js';
import { publicStatus, type Status } from '../public-status.js';
import type { RecorderCore } from '../recorder-core.js';

export interface RemoteRequest {
  verb: string;
  value?: string;
  /** With `toggle`: options for the take, if it starts one, each as it would be typed. */
  options?: Partial<Record<OptionKey, string>>;
}

/** What `krut-tui toggle` may do with a recorder: drive the TUI, or stop a take, which may be its own. */
export type Role = 'tui' | 'take' | 'background';

/** `files` are those that the verb made. `durationMs` is the limit on a take's length. */
export type Reply =
  { status: Status; files: string[]; role?: Role; durationMs?: number } | { error: string; kind: ErrorKind };

/** The operations that the TUI and `record` implement differently. */
export interface Host {
  recorder: RecorderCore;
  readonly role: Role | undefined;
  /** Throws if recording does not begin. `flags` hold for this take alone. */
  start(flags?: Partial<Settings>): Promise<void>;
  /** Gives up a countdown. Returns whether there was one. */
  cancelCountdown(): boolean;
  change(changes: Partial<Settings>): void;
  snapshot(): Promise<{ path: string }>;
}

/** Why the area cannot follow the mouse, if it cannot. */
export function whyCannotFollow({ status, settings }: RecorderCore): string | undefined {
  if (!status?.hasVideo) return undefined;
  if (!status.hasPointer) return `${noPointer(status.source)}.`;
  return whyFixed(status.area, status.desktop.bounds, settings.window !== undefined);
}

/** Returns the files that it made, if any. */
type Handler = (
  host: Host,
  value: string,
  flags?: Partial<Settings>,
) => string[] | void | Promise<string[] | void>;

async function stop(host: Host): Promise<string[] | void> {
  if (host.cancelCountdown() || !host.recorder.isLive) return;
  const recording = await host.recorder.stop();
  if (recording?.error) throw recording.error;
  return recording?.files.map(({ path }) => path);
}

function liveRecorder({ recorder }: Host): RecorderCore {
  if (!recorder.isLive) throw new KrutError('Nothing is being recorded. Use "krut-tui ctl start" first.');
  return recorder;
}

export const toggledZoom = ({ settings, lastZoom }: RecorderCore): Pick<Settings, 'zoom'> => ({
  zoom: settings.zoom > 1 ? 1 : lastZoom,
});

/** Without a value, a switch is turned over. */
function setOption(host: Host, key: LiveKey, value: string): void {
  const { settings } = host.recorder;
  const isToggle = value === '' && typeof settings[key] === 'boolean';
  const changes = isToggle ? { [key]: !settings[key] } : parseOption(key, value, optionName(key));
  if (key === 'showCamera' && !hasCamera(settings))
    throw new KrutError('This recorder has no camera. Start it with --camera.');
  const fault = host.recorder.whyUnused(changes);
  if (fault) throw new KrutError(fault);
  host.change(changes);
}

function handlerOf(verb: unknown): Handler {
  if (isVerb(verb)) return HANDLERS[verb];
  const key = liveOptionNamed(verb);
  if (key) return (host, value) => setOption(host, key, value);
  throw usageError('This recorder does not know that verb. It may be an older krut-tui.');
}

/** Its type makes a verb without a handler a compile error. */
export const HANDLERS: Record<Verb, Handler> = {
  start: (host) => (host.recorder.isLive ? undefined : host.start()),
  stop,
  toggle: (host, _, flags) =>
    host.recorder.isLive ? stop(host) : host.cancelCountdown() ? undefined : host.start(flags),
  pause: (host) => liveRecorder(host).pause(),
  resume: (host) => liveRecorder(host).resume(),
  snapshot: async (host) => [(await host.snapshot()).path],
  mark: ({ recorder }, title) => void recorder.mark(title),
  follow: (host) => setOption(host, 'followMouse', ''),
  zoom: (host, value) => host.change(value ? parseOption('zoom', value, 'zoom') : toggledZoom(host.recorder)),
  fps(host, value) {
    const { isLive, status, settings } = host.recorder;
    const changes = parseOption('fps', value, 'fps');
    const limit = (isLive ? status?.slotRate : settings.maxFps) ?? Infinity;
    if (exactRate(changes.fps!) > limit)
      throw usageError(`This file holds at most ${formatRate(limit)} fps. Start with a higher --max-fps.`);
    host.change(changes);
  },
  quality: (host, value) => setOption(host, 'quality', value),
  save: async ({ recorder }) => [await recorder.saveReplay()],
  // Every reply carries the status.
  status() {},
};

const HOTKEY_VERBS: Record<HotkeyOption, Verb> = {
  hotkeyRecord: 'toggle',
  hotkeyPause: 'pause',
  hotkeySnapshot: 'snapshot',
  hotkeyFollow: 'follow',
  hotkeyReplay: 'save',
  hotkeyZoom: 'zoom',
  hotkeyMark: 'mark',
};

/** Does what the hotkey's verb does. Returns the files that it made. */
export async function obeyHotkey(host: Host, option: HotkeyOption): Promise<string[]> {
  const isResume = option === 'hotkeyPause' && host.recorder.state === 'paused';
  return (await HANDLERS[isResume ? 'resume' : HOTKEY_VERBS[option]](host, '')) ?? [];
}

function flagsOf(options: unknown): Partial<Settings> {
  const texts = new Map(Object.entries(options ?? {}));
  const flags = OPTION_KEYS.flatMap((key) =>
    texts.has(key) ? [parseOption(key, String(texts.get(key)))] : [],
  );
  return Object.assign({}, ...flags) as Partial<Settings>;
}

/**
 * Serves `krut-tui ctl` requests, and returns a function that stops serving. A failure disables only `ctl`,
 * and goes to `warn`.
 */
export async function acceptRemote(host: Host, warn: (text: string) => void): Promise<() => Promise<void>> {
  const answer = async (line: string): Promise<Reply> => {
    try {
      const { verb, value, options } = JSON.parse(line) as Partial<Record<keyof RemoteRequest, unknown>>;
      const files =
        (await handlerOf(verb)(host, typeof value === 'string' ? value : '', flagsOf(options))) ?? [];
      return {
        status: publicStatus(host.recorder),
        files,
        role: host.role,
        durationMs: host.recorder.settings.duration,
      };
    } catch (cause) {
      const { message, kind } = toKrutError(cause);
      return { error: message, kind };
    }
  };
  return serveRequests(answer).catch((error: unknown) => {
    warn(`"krut-tui ctl" cannot reach this recorder. ${toKrutError(error).message}`);
    return () => Promise.resolve();
  });
}
