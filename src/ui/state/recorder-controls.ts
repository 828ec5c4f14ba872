import { basename } from 'node:path';
import type { Settings } from '../../config/settings.js';
import { KrutError, toKrutError } from '../../messages/errors.js';
import { formatBytes, formatClock, plural } from '../../messages/text.js';
import type { Host } from '../../pipeline/session/control/remote.js';
import { START_CANCELLED, Timer } from '../../pipeline/session/control/timer.js';
import type { RecorderState } from '../../pipeline/session/life-cycle.js';
import type { RecorderCore } from '../../pipeline/session/recorder-core.js';
import type { Recording } from '../../pipeline/session/recording.js';
import { openFile, type Desktop } from '../../pipeline/tools/desktop.js';
import { shortPath } from '../short-path.js';
import { FileList } from './file-list.js';
import { Messages } from './messages.js';
import { Preferences, type Stores } from './preferences.js';
import { Readings } from './readings.js';

export type ShownState = RecorderState | 'waiting';

/** The user's commands to the recorder, and their results. It is independent of keys and drawing. */
export class RecorderControls {
  readonly timer: Timer;
  readonly preferences: Preferences;
  readonly messages: Messages;
  readonly files = new FileList();
  readings = new Readings();
  /** Why the devices cannot be opened with the current settings. */
  obstacle: KrutError | undefined;
  /** Why the last recording ended or did not begin, until the user dismisses it or starts again. */
  failure: KrutError | undefined;
  #isStarting = false;
  #isStartCancelled = false;
  isClosing = false;
  /** Takes back the flags that `krut-tui toggle` gave for one take. */
  #undoFlags: (() => void) | undefined;
  readonly #snapshots = new Set<Promise<void>>();

  constructor(
    readonly recorder: RecorderCore,
    stores: Stores | undefined,
    private readonly changed: () => void,
  ) {
    this.timer = new Timer(recorder, true);
    this.messages = new Messages(changed);
    this.preferences = new Preferences(recorder, stores, {
      opened: (error) => {
        this.obstacle = error;
        changed();
      },
      refused: (error) => this.messages.show(error.message, 'error'),
    });
    recorder.on('state', changed).on('waiting', (text) => {
      this.messages.clear();
      // A wait for consent has its own place in the interface.
      if (text && !recorder.screen.waitingFor) this.messages.show(text, 'warning', Infinity);
    });
    recorder.on('file', ({ path, sizeBytes, durationMs }) =>
      this.files.add({ path, sizeBytes, detail: formatClock(durationMs) }),
    );
    recorder.on('exporting', (share) => this.messages.show(`Exporting: ${Math.floor(100 * share)} %`));
    recorder.on('finished', (recording) => this.#onFinished(recording));
  }

  get settings(): Settings {
    return this.recorder.settings;
  }

  get desktop(): Desktop | undefined {
    const { status, screen } = this.recorder;
    return status?.hasVideo ? status.desktop : screen.desktop;
  }

  get phase(): ShownState {
    const { state } = this.recorder;
    if (state !== 'idle' && state !== 'failed') return state;
    if (this.timer.startsAtMs !== undefined) return 'waiting';
    return (this.obstacle ?? this.failure) ? 'failed' : 'idle';
  }

  /** Recording, paused, or about to be recording. */
  get isLive(): boolean {
    return (
      this.phase === 'recording' || this.phase === 'paused' || (this.#isStarting && this.phase !== 'waiting')
    );
  }

  /**
   * Resolves once the state has changed, so that the next key acts on the new one. A countdown or a dialog is
   * not awaited.
   */
  async toggleRecording(): Promise<void> {
    if (this.phase === 'waiting') {
      this.timer.cancel();
      return this.messages.show('Cancelled.');
    }
    if (this.isLive) return void this.recorder.stop();
    this.failure = undefined;
    this.readings = new Readings();
    this.messages.clear();
    let proceed = (): void => {};
    await new Promise<void>((resolve) => {
      this.recorder.once('waiting', (proceed = () => resolve()));
      void this.#start(resolve).finally(resolve);
      if (this.recorder.screen.waitingFor) resolve();
    });
    this.recorder.off('waiting', proceed);
  }

  togglePause(): void {
    if (this.phase === 'paused') this.recorder.resume();
    else this.recorder.pause();
  }

  discard(): void {
    void this.recorder.abort();
  }

  saveReplay(): void {
    const isKept = this.isLive && this.recorder.status?.replayMs !== undefined;
    if (isKept)
      this.recorder.saveReplay().catch((error: Error) => this.messages.show(error.message, 'error'));
    const remedy =
      this.settings.replay === undefined ? 'Set its length under t, and press r.' : 'Press r to start.';
    this.messages.show(
      isKept ? 'Saving the replay.' : `No replay is being kept. ${remedy}`,
      isKept ? 'info' : 'warning',
    );
  }

  mark(): void {
    const { title, atMs } = this.recorder.mark();
    this.messages.show(`${title} at ${formatClock(atMs)}`, 'success');
  }

  /** The outcome is shown, so the result may be ignored. */
  snapshot(): Promise<{ path: string }> {
    const result = this.preferences.addStoredMasks().then(() => this.recorder.snapshot());
    const saving: Promise<void> = result.then(
      ({ path, sizeBytes, width, height }) => {
        this.files.add({ path, sizeBytes, detail: `${width}x${height}` });
        this.messages.show(`Saved ${shortPath(path)}`, 'success');
      },
      (error: unknown) => this.messages.show(toKrutError(error).message, 'error'),
    );
    this.#snapshots.add(saving);
    void saving.finally(() => this.#snapshots.delete(saving));
    return result;
  }

  /** How `krut-tui ctl` drives the TUI. Its changes are not stored. */
  get host(): Host {
    return {
      recorder: this.recorder,
      role: 'tui',
      start: async (flags = {}) => {
        if (this.phase !== 'waiting' && !this.isLive) {
          this.#undoFlags = this.preferences.override(flags);
          await this.toggleRecording();
        }
        if (this.#isStartCancelled) throw new KrutError(START_CANCELLED);
        if (this.failure) throw this.failure;
        if (this.recorder.screen.waitingFor) throw new KrutError(this.recorder.screen.waitingFor);
      },
      cancelCountdown: () => this.timer.cancel() || this.#cancelStart(),
      change: (changes) => this.preferences.change(changes, 'run'),
      snapshot: () => this.snapshot(),
    };
  }

  useDemo(): void {
    this.preferences.change({ source: 'demo', monitor: 'all' }, 'run');
  }

  openSelected(): void {
    const file = this.files.selected;
    if (!file) return;
    this.messages.show(`Opening ${basename(file.path)}`);
    openFile(file.path, (error) => this.messages.show(error.message, 'error'));
  }

  /** Saves all that is under way. */
  async close(): Promise<void> {
    this.isClosing = true;
    this.timer.cancel();
    await this.recorder.stop();
    await Promise.all([this.preferences.settled(), ...this.#snapshots]);
    await this.recorder.close();
  }

  /** Gives up a start that is still opening the devices. Returns whether there was one. */
  #cancelStart(): boolean {
    if (!this.#isStarting || this.recorder.isLive) return false;
    this.#isStartCancelled = true;
    void this.recorder.abort();
    return true;
  }

  async #start(onWait: () => void): Promise<void> {
    [this.#isStarting, this.#isStartCancelled] = [true, false];
    const addMasks = (): Promise<void> => this.preferences.addStoredMasks();
    try {
      await addMasks();
      const isWanted = !this.isClosing && !this.#isStartCancelled;
      // A clock time is for one recording. Left set, it would put the next one off until tomorrow.
      if (isWanted && (await this.timer.start(onWait, addMasks)))
        this.recorder.update({ startAt: undefined, stopAt: undefined });
      this.obstacle = undefined;
    } catch (error) {
      this.failure = toKrutError(error);
    }
    this.#isStarting = false;
    if (!this.recorder.isLive) this.#endTake();
    this.changed();
  }

  #onFinished({ files, pipe, error, discarded, notice }: Recording): void {
    this.failure = error;
    this.files.remove(discarded);
    const saved = `${files.length > 1 ? `${plural(files.length, 'file')}, from ` : ''}${shortPath(files[0]?.path ?? '')} (${formatBytes(files.reduce((sum, { sizeBytes }) => sum + sizeBytes, 0))})`;
    if (files.length > 0)
      this.messages.show(
        `${notice ? `${notice} ` : ''}Saved ${saved}`,
        notice ? 'warning' : 'success',
        Infinity,
      );
    else if (pipe) this.messages.show(notice ?? 'The stream has ended.', notice ? 'warning' : 'success');
    else if (!error) this.messages.show('The recording was discarded.');
    this.#endTake();
    if (!this.isClosing) this.preferences.reopen();
  }

  #endTake(): void {
    this.#undoFlags?.();
    this.#undoFlags = undefined;
  }
}
