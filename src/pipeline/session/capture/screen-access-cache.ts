import type { Settings } from '../../../config/settings.js';
import { checkShare, requestAccess, type OpenScreen } from '../../../devices/screen/access.js';
import { chooseBackend, SCREEN_BACKENDS, type BackendName } from '../../../devices/screen/backends.js';
import type { ScreenAccess } from '../../../devices/screen/backend.js';
import type { Desktop } from '../../../devices/screen/screen.js';
import { KrutError, toKrutError } from '../../../messages/errors.js';

const LOSS_CHECK_MS = 500;
interface Listener {
  /** A prompt while the screen waits for the user's consent, and undefined once that is over. */
  waiting(text: string | undefined): void;
  /** The desktop revoked access to the screen. */
  lost(reason: string): void;
  /** The capture that uses the screen, if there is one. */
  activeCapture(): { end(): Promise<void> } | undefined;
}

/** Keeps a recorder's access to the screen from one capture to the next. */
export class ScreenAccessCache {
  waitingFor: string | undefined;
  /**
   * Set if the user refused or ended the share. Until `clearRefusal`, `open` throws it instead of asking or
   * restoring.
   */
  refusal: KrutError | undefined;
  /** As it was when last opened. */
  desktop: Desktop | undefined;
  /** What the next dialog asks for. It is used once. */
  #wanted: Settings['share'] = 'last';
  #held: { name: BackendName; access: ScreenAccess } | undefined;
  /** The `--window` for which the share was asked. */
  #window: string | undefined;
  #watch: NodeJS.Timeout | undefined;

  constructor(private readonly listener: Listener) {}

  get access(): ScreenAccess | undefined {
    return this.#held?.access;
  }

  get wanted(): Settings['share'] {
    return this.#wanted;
  }

  get isShared(): boolean {
    return this.#held !== undefined && SCREEN_BACKENDS[this.#held.name].needsConsent === true;
  }

  /** `maxFps` binds every capture until the access is closed. */
  async open(settings: Settings, signal: AbortSignal, maxFps?: number): Promise<OpenScreen> {
    const name = chooseBackend(settings.source, settings.share);
    const { needsConsent } = SCREEN_BACKENDS[name];
    const share = this.#wanted;
    checkShare(name, share);
    this.#checkLoss();
    if (!needsConsent) this.clearRefusal();
    if (this.refusal) throw this.refusal;
    const isNewWindow = settings.window !== undefined && settings.window !== this.#window;
    if (this.#held?.name !== name || (needsConsent && (share !== 'last' || isNewWindow))) {
      await this.listener.activeCapture()?.end();
      this.close();
      this.#held = { name, access: await this.#requestAccess(name, { ...settings, share, maxFps }, signal) };
      this.#window = settings.window;
      if (needsConsent) this.#watch = setInterval(() => this.#checkLoss(), LOSS_CHECK_MS).unref();
    }
    const held = this.#held;
    this.desktop = await held.access.desktop();
    // Keep a different choice that was made during the wait.
    if (this.#wanted === share) this.#wanted = 'last';
    return { name, access: held.access, desktop: this.desktop };
  }

  /** The share that is held, unless another is wanted. A second portal session would mean a second stream. */
  async heldShare(): Promise<OpenScreen | undefined> {
    const held = this.#held;
    if (!held || !this.isShared || this.#wanted !== 'last') return undefined;
    return { ...held, desktop: await held.access.desktop() };
  }

  /** Has the next `open` ask for a monitor or a window anew. */
  choose(share: Settings['share']): void {
    this.#wanted = share;
    this.clearRefusal();
  }

  clearRefusal(): void {
    this.refusal = undefined;
  }

  sourceLost(reason: string): void {
    this.close();
    this.refusal = new KrutError(`${reason}.`);
  }

  close(): void {
    clearInterval(this.#watch);
    this.#held?.access.close?.();
    this.#held = undefined;
  }

  async #requestAccess(name: BackendName, settings: Settings, signal: AbortSignal): Promise<ScreenAccess> {
    const onWait = (text: string | undefined): void => this.listener.waiting((this.waitingFor = text));
    try {
      return await requestAccess(name, settings, { signal, onWait });
    } catch (cause) {
      const error = toKrutError(cause);
      if (SCREEN_BACKENDS[name].needsConsent && error.kind === 'failure') this.refusal = error;
      throw error;
    } finally {
      if (this.waitingFor) onWait(undefined);
    }
  }

  #checkLoss(): void {
    const reason = this.#held?.access.lost?.();
    if (!reason) return;
    this.listener.lost(reason);
    this.sourceLost(reason);
  }
}
