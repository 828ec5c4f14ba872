/* The interface that each entry of `SCREEN_BACKENDS` implements. */
import type { Rect } from '../../screen-data/geometry.js';
import type { TerminalClues } from '../system/terminal/terminal-clues.js';
import type {
  Desktop,
  Picked,
  PointerSource,
  ScreenSource,
  SourceSettings,
  TerminalWindow,
  WaitLimit,
  WindowInfo,
} from './screen.js';

/** Undefined if the user cancels. `onReady` is called once they can begin. */
export type Picker = (signal: AbortSignal, onReady: () => void) => Promise<Picked | undefined>;

export interface AccessRequest {
  /** `--window`, for a source whose dialog must choose that. */
  window?: string;
  /** What the portal's dialog offers, where there is one. */
  share: 'last' | 'monitor' | 'window';
  wantsCursor: boolean;
  /** The highest rate of any capture that will use the access, if that is known. */
  maxFps?: number;
  signal: AbortSignal;
  /** Called with a prompt to show if access is waiting for the user. */
  onWait: (text: string) => void;
}

/** Permission to capture, such as a portal session. The main thread holds it. */
export interface ScreenAccess<SourceHandle = unknown> {
  /** Whether the pointer's position is known. If not, the source draws it or it is not seen. */
  readonly hasPointer: boolean;
  desktop(): Desktop | Promise<Desktop>;
  /** What one call of `openScreen` needs. It can be sent to another thread. `masks` will be put on its pictures. */
  handle?(masks?: readonly Rect[]): SourceHandle | Promise<SourceHandle>;
  /** Throws if they might cover the wrong place. `handle` does so too. */
  checkMasks?(masks: readonly Rect[]): void;
  /** Present where an area is chosen on what is shared. */
  pick?: Picker;
  /** Why the permission has ended, if it has. */
  lost?(): string | undefined;
  close?(): void;
}

export interface OpenRequest<SourceHandle = unknown> {
  area: Rect;
  window?: WindowInfo;
  handle: SourceHandle;
  /** The most that `settings.fps` may become. */
  maxFps: number;
  settings: SourceSettings;
}

/** The kind of desktop that we run on. */
export interface DesktopSession {
  isMacOrWindows: boolean;
  /** The kind of server that DISPLAY names. A private one inside a Wayland session, such as Xvfb, is real X11. */
  display: 'x11' | 'xwayland' | 'none';
  isWayland: boolean;
  /** The user has asked to choose what is shared in the desktop's dialog. */
  wantsDialog?: boolean;
}

/** For `doctor`. */
export interface Diagnosis {
  summary: string;
  hasPointer: boolean;
  /** Why one window cannot be recorded, or an area be picked, though the source has a way to. */
  windowFault?: string;
  pickFault?: string;
  /** Optional features, each with what is lost and the remedy if it is missing. */
  features?: { name: string; fault: string | undefined }[];
}

/** One way of capturing, such as X11. Each thread opens its own parts. */
export interface ScreenBackend<SourceHandle = unknown> {
  /** Whether `--source auto` may take it here. */
  suits(session: DesktopSession): boolean;
  access(request: AccessRequest): Promise<ScreenAccess<SourceHandle>>;
  openScreen(request: OpenRequest<SourceHandle>, isWaitOver: WaitLimit): ScreenSource;
  /**
   * Reads the pointer and its clicks separately from frames. A backend with this can also open its screen
   * twice at no cost.
   */
  openPointer?: (isWaitOver: WaitLimit) => PointerSource;
  /** Its pointer source also tells of keys. */
  hasKeys?: true;
  /** Its screen source has a `marker`. */
  hasFrame?: true;
  /** Present where `--window` works. Undefined for the window that is the whole desktop. */
  findWindow?: (idOrTitle: string) => WindowInfo | undefined;
  /** Present where the desktop lists its windows. `title` is the one that we gave the terminal. */
  findTerminal?: (clues: TerminalClues, title: string | undefined) => Promise<TerminalWindow | undefined>;
  pick?: Picker;
  /** A click in its picker chooses a window. */
  picksWindows?: true;
  /** Present where windows are chosen from a list. Each is a value for `--window`. */
  listWindows?: () => string[];
  /** Its clicks can be had only from the kernel's mouse device. */
  needsMouseDevice?: boolean;
  /** It must not open a dialog. Without one, `doctor` lists the monitors. */
  diagnose?: () => Diagnosis | Promise<Diagnosis>;
  /** The user chooses what is captured, in a dialog of the desktop. */
  needsConsent?: boolean;
  /** The source captures only the area that it was opened for, so the area cannot move. */
  hasFixedArea?: boolean;
  /** On Linux it reads the X display, which under XWayland is black. */
  readsX11?: boolean;
  /** It generates a test pattern and a matching tone. */
  isTestPattern?: boolean;
  /** Advice to show if the source drops frames whatever the settings. */
  slowRemedy?: string;
  /** The source's main limitation and its workaround, shown in the TUI. */
  limitation?: string;
}
