import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ownFolders } from '../../../config/store/own-folders.js';
import { KrutError } from '../../../messages/errors.js';
import { printable, quoted } from '../../../messages/text.js';
import type { Rect } from '../../../screen-data/geometry.js';
import { Typed, type Argument, type Dictionary } from '../../system/dbus/bus-values.js';
import { BusError } from '../../system/dbus/bus.js';
import { PortalBus, RESPONSE, type Results } from '../../system/dbus/portal-bus.js';
import type { AccessRequest } from '../backend.js';
import type { ShareFacts } from './mask-check.js';

/** These draw upright pictures for a stream, and so send no transform. niri takes Mutter's name, and does the same. */
const UPRIGHT_COMPOSITORS = ['org.gnome.Mutter.ScreenCast', 'org.kde.KWin'];
const SOURCE = { monitor: 1, window: 2, last: 3 };
const CURSOR = { hidden: 1, embedded: 2, metadata: 4 };
const UNTIL_REVOKED = 2;
const FIRST_VERSION_WITH_TOKENS = 4;
/** A restored session is granted sooner than this, so the prompt about the dialog is not shown for it. */
const DIALOG_AFTER_MS = 500;

/* The portal's restore token, which restores the last share without a dialog. Each token can be used once. */
const tokenPath = (): string => join(ownFolders().state, 'wayland-token');

function readToken(): string | undefined {
  try {
    return /^[!-~]{1,256}$/.exec(readFileSync(tokenPath(), 'utf8').trim())?.[0];
  } catch {
    return undefined;
  }
}

/** Undefined deletes the stored token. */
function storeToken(token: string | undefined): void {
  try {
    if (token === undefined) return rmSync(tokenPath(), { force: true });
    mkdirSync(dirname(tokenPath()), { recursive: true, mode: 0o700 });
    writeFileSync(tokenPath(), token, { mode: 0o600 });
  } catch {
    // Then the desktop asks again next time.
  }
}

const noPortal = (cause: string): KrutError =>
  new KrutError(
    `On Wayland the screen is recorded through the ScreenCast portal, and none answers (${printable(cause)}). ` +
      "Install PipeWire, xdg-desktop-portal and your desktop's part of it, such as xdg-desktop-portal-gnome, -kde or -wlr.",
    'no-display',
  );

/** One ScreenCast session, for a monitor or a window. It lasts as long as its D-Bus connection. */
export class Portal {
  node = 0;
  kind: 'monitor' | 'window' = 'monitor';
  /** Whether the cursor comes as stream metadata, rather than embedded in the frames. */
  hasPointer = false;
  #session = new Typed('o', '/');
  #logicalRect: Rect | undefined;

  private constructor(private readonly bus: PortalBus) {}

  /** Resolves once the user has agreed, now or in an earlier run. */
  static open(request: AccessRequest): Promise<Portal> {
    return Portal.#connect(request.signal, async (portal, properties) => {
      const wanted =
        request.window === undefined ? 'allow sharing' : `choose the window ${quoted(request.window)}`;
      const text = `Waiting for you to ${wanted} in the desktop's dialog.`;
      const notice = setTimeout(request.onWait, DIALOG_AFTER_MS, text);
      await portal.#startSession(properties, request).finally(() => clearTimeout(notice));
      return portal;
    });
  }

  static describe(): Promise<{ sharesWindows: boolean; hasPointer: boolean }> {
    return Portal.#connect(undefined, (portal, { AvailableSourceTypes, AvailableCursorModes }) => {
      portal.close();
      return {
        sharesWindows: (Number(AvailableSourceTypes) & SOURCE.window) !== 0,
        hasPointer: (Number(AvailableCursorModes) & CURSOR.metadata) !== 0,
      };
    });
  }

  static async #connect<T>(
    signal: AbortSignal | undefined,
    work: (portal: Portal, properties: Results) => T | Promise<T>,
  ): Promise<T> {
    let portal;
    try {
      portal = new Portal(new PortalBus('ScreenCast'));
      const properties = await portal.bus.properties(signal);
      if (!properties.AvailableSourceTypes) throw new BusError('it offers nothing to share');
      return await work(portal, properties);
    } catch (error) {
      portal?.close();
      throw error instanceof BusError ? noPortal(error.message) : error;
    }
  }

  get isEnded(): boolean {
    return (
      !this.bus.pump() ||
      this.bus.lastSignal(String(this.#session.value), 'Closed') !== undefined ||
      this.bus.hasDied
    );
  }

  /** A new PipeWire connection that can see only the shared node. The caller owns the descriptor. */
  async openRemote(): Promise<number> {
    return (await this.bus.invoke('OpenPipeWireRemote', [this.#session, {}]))[0] as number;
  }

  async facts(): Promise<ShareFacts & { isMutter: boolean }> {
    const [isMutter = false, isKWin] = await Promise.all(
      UPRIGHT_COMPOSITORS.map((each) => this.bus.hasOwner(each)),
    );
    const isUpright = isMutter || isKWin === true;
    // The wlroots portal puts every monitor at 0,0 with scale 1.
    return { isMutter, isUpright, logicalRect: isUpright ? this.#logicalRect : undefined };
  }

  /** The portal closes the dialog and the session of a caller that leaves the bus. */
  close(): void {
    this.bus.close();
  }

  async #startSession(properties: Results, request: AccessRequest): Promise<void> {
    const { window, wantsCursor, signal } = request;
    const share = window === undefined ? request.share : 'window';
    const types = Number(properties.AvailableSourceTypes) & SOURCE[share];
    if (!types)
      throw new KrutError(
        `This desktop cannot share a ${share}. Share what it offers, and use --area.`,
        'usage',
      );
    const cursorMode = [CURSOR.metadata, ...(wantsCursor ? [CURSOR.embedded] : []), CURSOR.hidden].find(
      (mode) => Number(properties.AvailableCursorModes) & mode,
    );
    // The desktop might restore another window of the same program, so a named one is asked for each time.
    const canRestore = window === undefined && Number(properties.version) >= FIRST_VERSION_WITH_TOKENS;
    const created = await this.#request('CreateSession', [], { session_handle_token: 'krut' }, signal);
    this.#session = new Typed('o', created.session_handle);

    const select = (token: string | undefined): Promise<Results> => {
      const persistence = canRestore ? { persist_mode: UNTIL_REVOKED, restore_token: token } : {};
      const options = { types, multiple: false, cursor_mode: cursorMode, ...persistence };
      return this.#request('SelectSources', [this.#session], options, signal);
    };
    const token = share === 'last' ? readToken() : undefined;
    await select(token).catch((error: unknown) => {
      // A malformed token fails the call, whereas an unknown one is just ignored. Retry without it.
      if (!token || !(error instanceof BusError)) throw error;
      return select(undefined);
    });

    const started = await this.#request('Start', [this.#session, ''], {}, signal);
    if (window === undefined) storeToken(started.restore_token as string | undefined);
    const [stream] = (started.streams ?? []) as [node: number, details: Results][];
    if (!stream)
      throw new KrutError('The desktop shared nothing. Try again, and choose a monitor or a window.');
    this.node = stream[0];
    this.kind = (stream[1].source_type ?? types) === SOURCE.window ? 'window' : 'monitor';
    if (share === 'window' && this.kind !== share)
      throw new KrutError(
        'The desktop shared a whole monitor in place of a window. Try again, and choose a window.',
      );
    const { position, size } = stream[1] as Record<string, [number, number] | undefined>;
    if (position && size && this.kind === 'monitor')
      this.#logicalRect = { x: position[0], y: position[1], width: size[0], height: size[1] };
    this.hasPointer = cursorMode === CURSOR.metadata;
  }

  async #request(
    member: string,
    values: Argument[],
    options: Dictionary,
    signal: AbortSignal,
  ): Promise<Results> {
    const [response, results] = await this.bus.request(member, values, options, signal);
    if (response === RESPONSE.granted) return results;
    throw new KrutError(
      response === RESPONSE.cancelled
        ? "Sharing the screen was refused. Try again, and allow it in the desktop's dialog."
        : 'The desktop could not share the screen. Check that PipeWire is running, and try again.',
    );
  }
}
