import { setTimeout } from 'node:timers/promises';
import type { Worker } from 'node:worker_threads';
import { HOTKEY_OPTIONS, LIVE_KEYS } from '../../../config/options.js';
import type { Settings } from '../../../config/settings.js';
import type { Desktop } from '../../../devices/screen/screen.js';
import type { SoundSourceInfo } from '../../../devices/sound/sound.js';
import { chapterBytes } from '../../../formats/chapter-record.js';
import { KrutError, threadFault } from '../../../messages/errors.js';
import { fitWithin, formatSize, type Point, type Size } from '../../../screen-data/geometry.js';
import type { Target } from '../../files/names.js';
import { keepsPointerTrack } from '../../files/output-choice.js';
import type { RecordedFile } from '../../files/saved-files.js';
import { sendMark } from '../../shared/rings/mark-records.js';
import { MAX_PREVIEW, type Preview } from '../../shared/state/preview.js';
import { allocateSharedState, attachSharedState, type SharedState } from '../../shared/state/shared-state.js';
import { slotAt } from '../../shared/time/slots.js';
import { dismissSpareThreads, takeThread } from '../../shared/workers/spare-threads.js';
import type { ThreadName } from '../../shared/workers/thread-files.js';
import type { MethodNames, Report, ThreadData } from '../../shared/workers/thread-messages.js';
import { ringSizes, slicePlan } from '../plan/plan-slices.js';
import type { CapturePlan } from '../plan/plan.js';
import { exactRate } from '../plan/rates.js';
import { startWatchdog } from './watchdog.js';
import { WrittenFiles } from './written-files.js';

/** How long the other threads get to exit after the writer has, before they are terminated. */
const EXIT_GRACE_MS = 1500;
/**
 * The same for a screen thread that has not failed. It may be waiting for encoder threads that are still starting, and
 * ending a thread while it loads a native module aborts the process.
 */
const SCREEN_EXIT_GRACE_MS = 10_000;

export type Still = Extract<Report, { type: 'still' }>;

export interface CaptureListener {
  warning(text: string): void;
  file(file: RecordedFile): void;
  /** The writer died and left this file open. */
  finishInPlace(path: string): Promise<RecordedFile>;
}

/**
 * The threads of one recording, seen from the main thread. They start in standby, with devices open
 * and meters live, and are not used again after the recording ends.
 */
export class CaptureSession {
  readonly shared: SharedState;
  readonly written = new WrittenFiles((file) => this.listener.file(file));
  readonly warnings = new Map<string, string>();
  /** Resolves when every thread has gone. It never rejects: see `failure`. */
  readonly closed: Promise<void>;
  desktop: Desktop;
  /** The plan's, until a default changes. */
  soundSources: readonly SoundSourceInfo[];
  methods: MethodNames | undefined;
  /** The first thing that went wrong. */
  failure: { error: KrutError; thread: ThreadName } | undefined;
  /** Why access to the screen was lost, if it was. */
  lost: string | undefined;
  #still: Still | undefined;
  readonly #workers = new Map<ThreadName, Worker>();
  readonly #ready = new Set<ThreadName>();
  readonly #waiters = new Set<() => void>();
  #savedReplay: { count: number; path?: string } = { count: 0 };
  #isArmed = false;
  #isClosed = false;
  #isCameraDead = false;

  constructor(
    readonly plan: CapturePlan,
    handle: unknown,
    private readonly listener: CaptureListener,
  ) {
    const memory = allocateSharedState(ringSizes(plan));
    this.shared = attachSharedState(memory);
    this.desktop = plan.desktop;
    this.soundSources = plan.soundSources;
    this.shared.counters.pointerX = NaN;
    if (plan.soundFault) this.warnings.set('no-sound', plan.soundFault);
    if (plan.cameraFault) this.warnings.set('camera', plan.cameraFault);
    for (const note of plan.output.notes) this.warnings.set(note, note);
    this.setLive(plan.settings);
    this.moveTo(plan.area);
    const plans = slicePlan(plan);
    const spawn = (name: ThreadName): Promise<void> =>
      this.#spawn(name, { plan: plans[name], memory, handle });
    const producers = (['screen', 'cursor', 'camera', 'audio'] as const)
      .filter((name) => plans[name])
      .map((name) => ({ name, exited: spawn(name) }));
    this.closed = this.#awaitExit(spawn('writer'), producers);
    dismissSpareThreads();
  }

  /** Resolves once recording could start at once. */
  ready(): Promise<void> {
    return this.#until(() => this.#ready.size === this.#workers.size);
  }

  /** Makes the first file, and only then starts the clock. Resolves with the time of the start. */
  async begin(target: Target, limitMs: number | undefined): Promise<Date> {
    this.#workers.get('writer')!.postMessage(target);
    await this.#until(() => this.#isArmed || this.written.files.length > Number(this.plan.hasWavSidecar));
    if (limitMs !== undefined) this.shared.timeline.limit(limitMs);
    const startedAt = new Date();
    this.resume();
    return startedAt;
  }

  /** Hands the live settings to the threads. */
  setLive(settings: Settings): void {
    const cursor =
      settings.cursor === 'later' && !keepsPointerTrack(this.plan.output) ? 'native' : settings.cursor;
    const live = { ...settings, cursor, fps: Math.min(exactRate(settings.fps), this.plan.slotRate) };
    Object.assign(this.shared.settings, Object.fromEntries(LIVE_KEYS.map((key) => [key, live[key]])));
    this.shared.hotkeys.write(HOTKEY_OPTIONS.map((key) => settings[key]).join(' '));
    this.#wakeAll();
  }

  /** Puts the area's corner here, which needs no new threads. */
  moveTo({ x, y }: Point): void {
    this.shared.controls.originX = x;
    this.shared.controls.originY = y;
    this.#wakeAll();
  }

  pause(): void {
    this.shared.timeline.pause();
    this.#wakeAll();
  }

  resume(): void {
    this.shared.timeline.run();
    this.#wakeAll();
  }

  /** Starts a chapter now. Returns its time in the recording. */
  mark(title: string): number {
    const { timeline, markRing, videoRing, controls } = this.shared;
    // Before the time is read, so that every later slot is filled with room kept for the mark.
    controls.markBytes += chapterBytes(title);
    const { elapsedMs } = timeline;
    if (!sendMark(markRing, { slot: slotAt(elapsedMs, this.plan.slotRate), title })) {
      controls.markBytes -= chapterBytes(title);
      throw new KrutError(
        'Too many marks are waiting to be written, so this one was not set. Mark less often.',
      );
    }
    videoRing.wakeConsumer();
    return elapsedMs;
  }

  /** Resolves with the path of the saved replay. */
  async saveReplay(): Promise<string> {
    const { controls, timeline } = this.shared;
    // The screen thread holds back the latest slot, and the one after that is not over.
    controls.saveAtSlot = slotAt(timeline.elapsedMs, this.plan.slotRate) - 1;
    const count = ++controls.savesWanted;
    await this.#until(
      () => this.#savedReplay.count >= count,
      'The recording ended before the replay was saved',
    );
    const { path } = this.#savedReplay;
    if (path === undefined) throw new KrutError('Nothing has been recorded yet, so no replay was saved.');
    return path;
  }

  /** Requests a snapshot of the area from the screen thread. */
  async still(): Promise<Still> {
    this.#still = undefined;
    this.shared.controls.stillsWanted++;
    this.#wakeAll();
    await this.#until(() => this.#still !== undefined);
    return this.#still!;
  }

  /** A thumbnail of the area that fits in `box`, kept fresh until the next call. Without a box none is made. */
  preview(box?: Size): Preview | undefined {
    const { controls } = this.shared;
    const limit = box && {
      width: Math.min(box.width, MAX_PREVIEW.width),
      height: Math.min(box.height, MAX_PREVIEW.height),
    };
    const size = limit ? fitWithin(this.plan.area, limit) : { width: 0, height: 0 };
    controls.previewHeight = size.height;
    controls.previewWidth = size.width;
    const preview = this.shared.preview.read();
    return box && formatSize(preview) === formatSize(size) ? preview : undefined;
  }

  sourceLost(reason: string): void {
    if (!this.lost && this.shared.timeline.started) this.#warn('ended', `${reason}, so the recording ended.`);
    this.lost = reason;
    void this.end();
  }

  end(): Promise<void> {
    this.shared.timeline.end();
    this.#wakeAll();
    // This releases a writer that is still waiting for its target.
    this.#workers.get('writer')!.postMessage(undefined);
    return this.closed;
  }

  /** Throws if a thread fails or they all end first. */
  async #until(isDone: () => boolean, ifClosed = 'The capture was closed before it began'): Promise<void> {
    while (!isDone() && !this.failure && !this.#isClosed)
      await new Promise<void>((resolve) => this.#waiters.add(resolve));
    if (!this.failure && !this.#isClosed) return;
    await this.closed;
    throw this.failure?.error ?? new KrutError(`${this.lost ?? ifClosed}.`);
  }

  #wakeAll(): void {
    this.shared.wakeAll();
    // The camera thread sleeps in its event loop, which no signal ends.
    this.#workers.get('camera')?.postMessage(undefined);
  }

  #notify(): void {
    for (const resolve of this.#waiters) resolve();
    this.#waiters.clear();
  }

  #spawn(name: ThreadName, data: ThreadData<unknown>): Promise<void> {
    const worker = takeThread(name);
    worker.postMessage(data);
    this.#workers.set(name, worker);
    let isDone = false;
    const died = (cause: string): void => this.#fail(name, threadFault(`The ${name} thread died (${cause})`));
    // A dead thread cannot close its ring, and the thread at the other end would wait for ever.
    const closeRing = (): void =>
      ({
        screen: this.shared.videoRing,
        writer: this.shared.videoRing,
        audio: this.shared.audioRing,
        cursor: this.shared.cursorRing,
        camera: undefined,
      })[name]?.close();
    worker.on('message', (report: Report) => {
      if (report.type !== 'done') return this.#onReport(name, report);
      isDone = true;
      closeRing();
    });
    worker.on('error', (error) => died(error.message));
    return new Promise((resolve) => {
      worker.on('exit', (code) => {
        if (!isDone && !this.#isClosed) died(`exit code ${code}`);
        closeRing();
        resolve();
      });
    });
  }

  #onReport(thread: ThreadName, report: Exclude<Report, { type: 'done' }>): void {
    if (report.type === 'failed') this.#fail(thread, new KrutError(report.message, report.kind));
    else if (report.type === 'armed') this.#isArmed = true;
    else if (report.type === 'lost') this.sourceLost(report.reason);
    else if (report.type === 'still') this.#still = report;
    else if (report.type === 'replaySaved') this.#savedReplay = report;
    else if (report.type === 'desktop') this.desktop = report.desktop;
    else if (report.type === 'soundSources') this.soundSources = report.sources;
    else if (report.type === 'ready') {
      this.#ready.add(thread);
      this.methods ??= report.methods;
    } else if (report.type === 'warning') this.#warn(report.topic, report.text);
    else if (report.finished) this.written.completed(report.file);
    else this.written.opened(report.file, report.isSidecar === true);
    this.#notify();
  }

  #warn(topic: string, text: string | undefined): void {
    if (text === undefined) this.warnings.delete(topic);
    else {
      this.warnings.set(topic, text);
      this.listener.warning(text);
    }
  }

  #fail(thread: ThreadName, error: KrutError): void {
    if (thread === 'camera') this.#goOnWithoutCamera(error);
    else {
      this.failure ??= { error, thread };
      void this.end();
    }
    this.#notify();
  }

  #goOnWithoutCamera({ message }: KrutError): void {
    if (this.#isCameraDead) return;
    this.#isCameraDead = true;
    this.#ready.add('camera');
    this.shared.counters.hasCameraPicture = 0;
    this.#wakeAll();
    this.#warn('camera', `Recording goes on without the camera. ${message}`);
  }

  async #awaitExit(
    writer: Promise<void>,
    producers: { name: ThreadName; exited: Promise<void> }[],
  ): Promise<void> {
    const stopWatchdog = startWatchdog(
      this.shared,
      (['screen', 'audio'] as const).filter((name) => this.#workers.has(name)),
      {
        suspended: () =>
          this.#warn(
            'frozen',
            'The recorder was suspended for a while. That time is left out of the recording.',
          ),
        hung: (name) => this.#fail(name, threadFault(`The ${name} thread stopped answering`)),
      },
    );
    await writer;
    // Nothing else tells the threads that a time limit was reached.
    this.#wakeAll();
    if (await this.written.finishAbandoned((path) => this.listener.finishInPlace(path))) {
      const { files } = this.written;
      this.shared.counters.framesWritten = files.reduce((sum, { frames }) => sum + frames, 0);
      this.shared.counters.totalBytes = files.reduce((sum, { sizeBytes }) => sum + sizeBytes, 0);
    }
    await Promise.all(
      producers.map(({ name, exited }) => {
        const graceMs = name === 'screen' && !this.failure ? SCREEN_EXIT_GRACE_MS : EXIT_GRACE_MS;
        return Promise.race([exited, setTimeout(graceMs, undefined, { ref: false })]);
      }),
    );
    stopWatchdog();
    this.#isClosed = true;
    void Promise.all([...this.#workers.values()].map((worker) => worker.terminate())).then(() => {
      this.shared.screenWake.dispose();
      this.shared.cursorWake.dispose();
    });
    this.#notify();
  }
}
