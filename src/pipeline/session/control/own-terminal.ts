import { chooseBackend, SCREEN_BACKENDS } from '../../../devices/screen/backends.js';
import type { TerminalWindow } from '../../../devices/screen/screen.js';
import { isMultiplexed, readTerminalClues } from '../../../devices/system/terminal/terminal-clues.js';
import { usageError } from '../../../messages/errors.js';
import { TERMINAL_NOT_IN_PICTURE, TERMINAL_UNKNOWN } from '../../shared/state/own-terminal.js';
import type { CaptureSession } from '../capture/capture-session.js';
import type { CaptureHooks, RecorderCore } from '../recorder-core.js';

/** A terminal takes a moment to show our title, and a new one to open its window. */
const SECOND_SEARCH_MS = 1000;

/** `absent` is on no window of this desktop. `unknown` is on a desktop that does not list its windows. */
type Found = TerminalWindow | 'absent' | 'unknown';

interface OwnTerminalOptions {
  /** Given by an interface that fills the terminal: the title that it sets at first. */
  title?: string;
  onMinimising?: () => void;
}

/** The terminal that we run in. This tells the screen thread which window it is, and carries out `--minimise`. */
export class OwnTerminal implements CaptureHooks {
  #found: Promise<Found>;
  #capture: CaptureSession | undefined;

  constructor(
    private readonly recorder: RecorderCore,
    private readonly options: OwnTerminalOptions,
  ) {
    this.#found = this.#search();
    if (options.title === undefined) return;
    process.stdout.on('resize', () => void this.#publish());
    setTimeout(() => void this.#searchAgain().then(() => this.#publish()), SECOND_SEARCH_MS).unref();
  }

  async opened(capture: CaptureSession): Promise<void> {
    this.#capture = capture;
    const { minimise, skipIdle } = this.recorder.settings;
    if (minimise || skipIdle !== undefined) await this.#searchAgain();
    await this.#publish();
    this.#refuseIfAskedFor(capture);
  }

  async beforeStart(capture: CaptureSession): Promise<void> {
    const window = await this.#found;
    if (!this.#isToMinimise(capture) || capture.warnings.has('minimise') || typeof window === 'string')
      return;
    // One that the user has put away stays away.
    if (window.isMinimised()) return;
    const restore = (): void => {
      process.off('exit', restore);
      try {
        window.restore();
      } catch {
        // The display has gone, and the window with it.
      }
    };
    process.on('exit', restore);
    this.options.onMinimising?.();
    const minimised = window.minimise();
    // The screen thread takes one more picture after a stop, so the terminal must wait for the threads to end.
    void Promise.allSettled([minimised, capture.closed]).then(restore);
    if (!(await minimised)) this.#warn(capture, 'the window manager did not do it');
    this.#refuseIfAskedFor(capture);
  }

  /** As a flag it is obeyed or refused. As a stored setting it must not stop a recording from another terminal. */
  #refuseIfAskedFor({ warnings }: CaptureSession): void {
    const fault = warnings.get('minimise');
    if (fault && this.recorder.isRequired('minimise')) throw usageError(fault);
  }

  #isToMinimise({ plan }: CaptureSession): boolean {
    return this.recorder.settings.minimise && plan.hasVideo;
  }

  async #search(): Promise<Found> {
    const clues = await readTerminalClues();
    if (!clues) return 'absent';
    try {
      const { findTerminal } = SCREEN_BACKENDS[chooseBackend('auto')];
      return findTerminal ? ((await findTerminal(clues, this.options.title)) ?? 'absent') : 'unknown';
    } catch {
      // There is no display, which the recorder reports.
      return 'absent';
    }
  }

  /** A window that was found stays ours, unless a multiplexer is attached from another. */
  async #searchAgain(): Promise<void> {
    const found = await this.#found;
    if (found === 'absent' || isMultiplexed()) await (this.#found = this.#search());
  }

  async #publish(): Promise<void> {
    const [found, capture] = [await this.#found, this.#capture];
    if (!capture) return;
    const { controls } = capture.shared;
    if (this.options.title !== undefined) {
      controls.terminalWindow = windowInPicture(found, capture);
      controls.terminalColumnsPerRow = isMultiplexed() ? 0 : process.stdout.columns / process.stdout.rows;
    }
    this.#warn(capture, this.#isToMinimise(capture) ? whyNotMinimisable(found, capture) : undefined);
  }

  #warn({ warnings }: CaptureSession, reason: string | undefined): void {
    if (reason === undefined) return void warnings.delete('minimise');
    const text = `The terminal cannot be minimised: ${reason}. Use --delay, and put it away yourself.`;
    if (warnings.get('minimise') !== text && !this.recorder.isRequired('minimise'))
      this.recorder.emit('warning', text);
    warnings.set('minimise', text);
  }
}

function windowInPicture(found: Found, { plan }: CaptureSession): number {
  if (found === 'absent' || SCREEN_BACKENDS[plan.backend].isTestPattern) return TERMINAL_NOT_IN_PICTURE;
  if (found === 'unknown') return TERMINAL_UNKNOWN;
  return plan.window && plan.window.id !== found.id ? TERMINAL_NOT_IN_PICTURE : found.id;
}

function whyNotMinimisable(found: Found, { plan }: CaptureSession): string | undefined {
  if (found === 'unknown') return 'that works only on X11';
  if (found === 'absent') return 'its window was not found on this desktop';
  if (found.id === plan.window?.id) return 'it is the window that is recorded';
  try {
    return found.whyNotMinimisable();
  } catch {
    return 'its display has gone';
  }
}
