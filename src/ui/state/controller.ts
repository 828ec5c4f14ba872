import { ALL_KEYS_WARNING, type HotkeyOption } from '../../config/options.js';
import type { Settings } from '../../config/settings.js';
import { toKrutError } from '../../messages/errors.js';
import type { CutOffFile } from '../../pipeline/files/journal.js';
import { outputFolder } from '../../pipeline/files/names.js';
import type { CaptureStatus } from '../../pipeline/session/capture/status.js';
import { ASKING_FOR_HOTKEYS, HotkeyBinder } from '../../pipeline/session/control/hotkey-binder.js';
import type { RecorderCore } from '../../pipeline/session/recorder-core.js';
import { desktopOf, freeBytes, needsConsent } from '../../pipeline/tools/desktop.js';
import { formatSize } from '../../screen-data/geometry.js';
import { AreaEditor } from './area-editor.js';
import { Exports } from './exports.js';
import { SETTINGS_SECTIONS, TIMER_SECTIONS } from './form-sections.js';
import { Form } from './form.js';
import { LiveControls } from './live-controls.js';
import type { Message } from './messages.js';
import type { Stores } from './preferences.js';
import { RecorderControls } from './recorder-controls.js';
import type { BoxEditor } from './recordings/box-editor.js';
import type { SendMenu } from './recordings/export-commands.js';
import type { DeleteQuestion } from './recordings/file-commands.js';
import type { RecordingsScreen } from './recordings/recordings-screen.js';
import { RepairOffers } from './repair-offers.js';
import type { TextEntry } from './text-entry.js';

/** What the user should know of how a recording affects this terminal. */
function terminalNotice(
  { phase, settings }: RecorderControls,
  stopKeys: string | undefined,
): string | undefined {
  if (phase === 'recording' && settings.skipIdle !== undefined)
    return 'This display stands still while idle time is left out.';
  const isBeforeStart = phase === 'idle' || phase === 'waiting';
  if (!settings.minimise || !isBeforeStart) return undefined;
  const key = stopKeys ? `${stopKeys} or ` : '';
  return `Recording minimises this terminal. Stop with ${key}"krut-tui ctl stop".`;
}

export type View =
  | { name: 'main' }
  | { name: 'help'; scroll: number }
  | { name: 'discard' }
  | { name: 'repair' }
  | { name: 'recordings' }
  | ({ name: 'delete' } & DeleteQuestion)
  | { name: 'box'; editor: BoxEditor }
  | { name: 'send'; menu: SendMenu }
  | { name: 'form'; form: Form }
  | { name: 'area'; editor: AreaEditor };

export interface ControllerOptions {
  recorder: RecorderCore;
  stores: Stores | undefined;
  cutOffFiles: CutOffFile[];
  /** Something to show has changed. */
  changed: () => void;
  quit: () => void;
  onHotkey: (option: HotkeyOption) => void;
}

const DISK_CHECK_MS = 5000;
const LIMITATION_NOTICE_MS = 15_000;
const NOTHING_SHARED = { bounds: { x: 0, y: 0, width: 0, height: 0 }, monitors: [] };

/** The state of the interface: which view is open, and what it shows. */
export class Controller {
  readonly controls: RecorderControls;
  readonly live: LiveControls;
  readonly hotkeys: HotkeyBinder;
  readonly repairs: RepairOffers;
  readonly exports: Exports;
  readonly quit: () => void;
  view: View = { name: 'main' };
  entry: TextEntry | undefined;
  /** The main screen shows how the recording is made. */
  showsDetails = false;
  /** While that screen is open, or its help or a question is. */
  recordings: RecordingsScreen | undefined;
  /** As of the last `poll`. */
  status: CaptureStatus | undefined;
  freeBytes: number | undefined;
  readonly #changed: () => void;
  #queue: Promise<void> = Promise.resolve();
  #signature = '';
  #desktop = '';
  #sourceOpened = { source: '', ms: 0 };
  #limitation: string | undefined;
  #shownSettings: Settings | undefined;
  #diskCheckedMs = -Infinity;

  constructor({ recorder, stores, cutOffFiles, changed, quit, onHotkey }: ControllerOptions) {
    this.controls = new RecorderControls(recorder, stores, changed);
    this.live = new LiveControls(this.controls);
    this.exports = new Exports(this.controls, changed);
    this.repairs = new RepairOffers(cutOffFiles, this.exports);
    if (this.repairs.question) this.view = { name: 'repair' };
    this.quit = () => {
      if (!this.exports.warnBeforeQuit()) quit();
    };
    this.#changed = changed;
    this.hotkeys = new HotkeyBinder(onHotkey, () => this.controls.messages.show(ASKING_FOR_HOTKEYS));
  }

  /** What the message line shows, by priority: a question, then a recent message, then persistent warnings. */
  get message(): Message | undefined {
    const { messages, failure, obstacle } = this.controls;
    if (this.view.name === 'discard')
      return { tone: 'error', text: 'Delete this recording? Press y to delete it, or n to keep it.' };
    if (this.view.name === 'repair') return { tone: 'warning', text: this.repairs.question ?? '' };
    if (this.view.name === 'delete') return { tone: 'error', text: this.view.question };
    const { waitingFor, refusal } = this.controls.recorder.screen;
    if (waitingFor) return { tone: 'warning', text: waitingFor };
    const error = failure ?? (this.recordings ? undefined : obstacle);
    if (error && (!messages.current || messages.current.tone === 'success')) {
      const offer =
        error.kind === 'no-display'
          ? ' Press d for the demo picture.'
          : refusal
            ? ' Press r to share and record.'
            : '';
      return { tone: 'error', text: error.message + offer };
    }
    const hotkeyFaults =
      this.hotkeys.faults.length > 0 ? [`${this.hotkeys.faults.join(' ')} Press o to change it.`] : [];
    const keyWarning = this.controls.settings.showKeys === 'all' ? [ALL_KEYS_WARNING] : [];
    const standing = [...keyWarning, ...(this.status?.warnings ?? []), ...hotkeyFaults].join(' ');
    if (!messages.current && this.exports.progress) return { tone: 'info', text: this.exports.progress };
    // The news of a saved file stays until the next take, and must not hide a muted microphone.
    if (standing && messages.current?.tone === 'success')
      return { tone: 'warning', text: `${standing} ${messages.current.text}` };
    const notice = standing || terminalNotice(this.controls, this.hotkeys.keysOf('hotkeyRecord'));
    const text = [notice, this.#limitation].filter(Boolean).join(' ');
    return messages.current ?? (text ? { tone: standing ? 'warning' : 'info', text } : undefined);
  }

  /** A question or a text entry waits for its answer. */
  get isPrompting(): boolean {
    return this.entry !== undefined || ['discard', 'repair', 'delete'].includes(this.view.name);
  }

  /** Reads the recorder, and reports a change if anything that Ink draws would differ. */
  poll(): void {
    const { controls } = this;
    const status = (this.status = controls.recorder.status);
    if (status && controls.phase === 'recording')
      controls.readings.update(status, Math.min(status.slotRate, controls.settings.fps));
    if (this.view.name === 'discard' && !controls.isLive) this.view = { name: 'main' };
    if (this.view.name === 'repair' && (controls.isLive || !this.repairs.question))
      this.view = { name: 'main' };
    if (!controls.isClosing) void this.hotkeys.bind(controls.settings);
    this.#limitation = this.#limitationNotice(status);
    this.#reopenIfStale(status);
    this.#checkDisk();
    // The clock, what changes with it, and the place of a moving area are left out: `Figures` draws them.
    const isRecordingInView = controls.phase === 'recording' && this.view.name === 'main';
    const signature = JSON.stringify([
      status?.file?.path,
      controls.phase,
      status?.skipping,
      this.controls.files.items.length,
      isRecordingInView ? status && formatSize(status.area) : status?.area,
      status?.warnings,
      this.hotkeys.faults,
      this.hotkeys.keysOf('hotkeyRecord'),
      this.#limitation,
    ]);
    if (signature !== this.#signature || controls.settings !== this.#shownSettings) this.#changed();
    this.#shownSettings = controls.settings;
    this.#signature = signature;
  }

  openSettings(): void {
    this.view = { name: 'form', form: new Form('Settings', SETTINGS_SECTIONS, this.controls, 'settings') };
  }

  openTimer(): void {
    this.view = { name: 'form', form: new Form('Timer', TIMER_SECTIONS, this.controls, 'tui') };
  }

  async openArea(): Promise<void> {
    const { controls } = this;
    if (controls.isLive)
      return controls.messages.show(
        'A file keeps one size, so stop before choosing another area.',
        'warning',
      );
    const { source } = controls.settings;
    const isKnown = controls.recorder.status?.hasVideo === true || needsConsent(source);
    const desktop = isKnown ? controls.desktop : await desktopOf(source);
    this.view = { name: 'area', editor: new AreaEditor(controls, desktop ?? NOTHING_SHARED) };
  }

  async openRecordings(): Promise<void> {
    const { RecordingsScreen } = await import('./recordings/recordings-screen.js');
    this.recordings = await RecordingsScreen.open(this.controls, this.exports, this.#changed);
    this.view = { name: 'recordings' };
    if (this.controls.isClosing) this.closeRecordings();
  }

  closeRecordings(): void {
    void this.recordings?.close();
    this.recordings = undefined;
    this.view = { name: 'main' };
  }

  submitEntry(): void {
    if (!this.entry) return;
    try {
      this.entry.accept(this.entry.text);
      this.entry = undefined;
    } catch (error) {
      this.entry!.error = toKrutError(error).message;
    }
  }

  /** Closes the innermost thing that is open. */
  back(): void {
    const { view, controls } = this;
    if (this.entry) {
      this.entry.cancel();
      this.entry = undefined;
    } else if (view.name === 'form' && view.form.menu) view.form.menu = undefined;
    else if (view.name === 'form' && view.form.query) view.form.filter('');
    else if (view.name === 'area' && view.editor.isPicking) view.editor.cancelPick();
    else if (view.name !== 'main') this.view = { name: this.recordings ? 'recordings' : 'main' };
    else {
      controls.failure = undefined;
      controls.messages.clear();
    }
  }

  async close(): Promise<void> {
    if (this.view.name === 'area') this.view.editor.cancelPick();
    if (this.recordings) this.closeRecordings();
    await Promise.all([this.controls.close(), this.repairs.close(), this.exports.close()]);
    await this.hotkeys.close();
  }

  /** Actions take effect in order, each after the one before has. */
  enqueue(work: () => void | Promise<void>): void {
    this.#queue = this.#queue
      .then(work)
      .catch((error: unknown) => this.controls.messages.show(toKrutError(error).message, 'error'))
      .finally(this.#changed);
  }

  /** The source's limitation or the lack of hotkeys, for a while after the source first opens. */
  #limitationNotice(status: CaptureStatus | undefined): string | undefined {
    if (!status?.hasVideo) return undefined;
    if (status.source !== this.#sourceOpened.source)
      this.#sourceOpened = { source: status.source, ms: performance.now() };
    const isDue = performance.now() - this.#sourceOpened.ms < LIMITATION_NOTICE_MS;
    return isDue ? (status.limitation ?? this.hotkeys.advice) : undefined;
  }

  /** Opens the devices again when the desktop has changed, or their threads have ended. */
  #reopenIfStale(status: CaptureStatus | undefined): void {
    const { phase, preferences, isLive, isClosing } = this.controls;
    if (phase !== 'idle' || isLive || isClosing || preferences.busy) return;
    const desktop = JSON.stringify(status?.desktop ?? null);
    if (!status || desktop !== this.#desktop) preferences.reopen();
    this.#desktop = desktop;
  }

  #checkDisk(): void {
    if (performance.now() - this.#diskCheckedMs < DISK_CHECK_MS) return;
    this.#diskCheckedMs = Infinity;
    void freeBytes(outputFolder(this.controls.settings)).then((bytes) => {
      this.freeBytes = bytes;
      this.#diskCheckedMs = performance.now();
    });
  }
}
