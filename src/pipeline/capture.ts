import { setTimeout } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { KrutError, threadFault } from '../config/errors.js';
import type { Point } from '../config/geometry.js';
import { CURSOR_STYLES } from '../config/options.js';
import type { Settings } from '../config/settings.js';
import type { Desktop } from '../devices/screen.js';
import { HeapTidier } from './heap-tidier.js';
import type { Target } from './output/names.js';
import type { RecordedFile } from './output/part-file.js';
import type { Plan } from './plan.js';
import { exactRate } from './rates.js';
import { allocateBoard, attachBoard, type Board } from './shared/board.js';
import type { Methods, Report, ThreadData } from './thread-context.js';
import { THREAD_LIMITS, threadFile, type ThreadName } from './thread-files.js';
import { slotAt } from './video/schedule.js';

/** The clock takes a longer silence for a stopped process, and the workers may all be blocked. */
const HEARTBEAT_MS = 800;
/** How long the other threads get to leave by themselves once the writer has. */
const EXIT_GRACE_MS = 1500;

/** How long after the end a thread may send nothing before it is given up. Encoding one frame takes far less. */
const HUNG_MS = 4000;

export interface CaptureListener {
  warning(text: string): void;
  file(file: RecordedFile): void;
}

/**
 * The threads of one recording, seen from the main thread. They start by standing by, with devices open
 * and meters live, and are not used again after the recording ends.
 */
export class Capture {
  readonly board: Board;
  readonly files: RecordedFile[] = [];
  readonly warnings = new Map<string, string>();
  /** Resolves when every thread has gone. It never rejects: see `failure`. */
  readonly closed: Promise<void>;
  /** The part being written. */
  part: { path: string; number: number } | undefined;
  desktop: Desktop;
  methods: Methods | undefined;
  /** The first thing that went wrong. */
  failure: { error: KrutError; thread: ThreadName } | undefined;
  readonly #workers = new Map<ThreadName, Worker>();
  readonly #ready = new Set<ThreadName>();
  readonly #waiters = new Set<() => void>();
  readonly #awaitedSince = new Map<ThreadName, number>();
  readonly #heap = new HeapTidier();
  #skippedAtStartMs = 0;
  readonly #openPaths = new Set<string>();
  #unspentMs = Infinity;
  #deadline: { timer: NodeJS.Timeout; ms: number } | undefined;
  #isArmed = false;
  #isClosed = false;

  constructor(
    readonly plan: Plan,
    private readonly listener: CaptureListener,
  ) {
    const data: ThreadData = { plan, memory: allocateBoard(plan) };
    this.board = attachBoard(data.memory);
    this.desktop = plan.desktop;
    if (plan.soundFault) this.warnings.set('no-sound', plan.soundFault);
    this.control(plan.settings);
    this.moveTo(plan.area);
    const sensors = [
      ...(plan.hasVideo ? (['screen', 'cursor'] as const) : []),
      ...(plan.audio ? (['audio'] as const) : []),
    ].map((name) => this.#spawn(name, data));
    this.closed = this.#outlast(this.#spawn('writer', data), sensors);
  }

  /** Resolves once recording could start at once. */
  ready(): Promise<void> {
    return this.#until(() => this.#ready.size === this.#workers.size);
  }

  /** Makes the first file, and only then starts the clock. Resolves with the time of the start. */
  async begin(target: Target, limitMs: number | undefined): Promise<Date> {
    this.#workers.get('writer')!.postMessage(target);
    await this.#until(() => this.#isArmed || this.files.length > Number(this.plan.hasWavBeside));
    // Skipped time counts towards the limit, or a still screen would be recorded for ever.
    if (limitMs !== undefined && this.plan.settings.skipIdle !== undefined) this.#unspentMs = limitMs;
    else if (limitMs !== undefined) this.board.timeline.limit(limitMs);
    const startedAt = new Date();
    this.resume();
    return startedAt;
  }

  /** Hands the live settings to the threads. */
  control(settings: Settings): void {
    const { controls } = this.board;
    controls.fps = Math.min(exactRate(settings.fps), this.plan.slotRate);
    controls.quality = settings.quality;
    controls.cursorStyle = CURSOR_STYLES.indexOf(settings.cursor);
    controls.moveLimit = settings.moveLimit;
    for (const key of ['followMouse', 'showClicks', 'frame', 'mute'] as const)
      controls[key] = Number(settings[key]);
    this.board.wakeAll();
  }

  /** Puts the area's corner here, which needs no new threads. */
  moveTo({ x, y }: Point): void {
    this.board.controls.homeX = x;
    this.board.controls.homeY = y;
    this.board.wakeAll();
  }

  pause(): void {
    if (this.#deadline) this.#unspentMs = this.#deadline.ms - this.board.clock.now();
    clearTimeout(this.#deadline?.timer);
    this.board.timeline.pause();
    this.board.wakeAll();
  }

  resume(): void {
    if (this.#unspentMs !== Infinity) {
      this.#deadline = {
        timer: globalThis.setTimeout(() => void this.end(), this.#unspentMs).unref(),
        ms: this.board.clock.now() + this.#unspentMs,
      };
    }
    this.board.timeline.run();
    this.board.wakeAll();
  }

  saveReplay(): void {
    this.board.controls.saveAtSlot = Math.max(
      1,
      slotAt(this.board.timeline.elapsedMs, this.plan.slotRate) - 1,
    );
  }

  end(): Promise<void> {
    this.board.timeline.end();
    this.board.wakeAll();
    // This releases a writer that is still waiting for its target.
    this.#workers.get('writer')!.postMessage(undefined);
    return this.closed;
  }

  async #until(isDone: () => boolean): Promise<void> {
    while (!isDone() && !this.failure && !this.#isClosed)
      await new Promise<void>((resolve) => this.#waiters.add(resolve));
    if (!this.failure && !this.#isClosed) return;
    await this.closed;
    throw this.failure?.error ?? new KrutError('The capture was closed before it began.');
  }

  #notify(): void {
    for (const resolve of this.#waiters) resolve();
    this.#waiters.clear();
  }

  #spawn(name: ThreadName, workerData: ThreadData): Promise<void> {
    const worker = new Worker(threadFile(name), {
      workerData,
      name,
      execArgv: [],
      resourceLimits: THREAD_LIMITS,
    });
    this.#workers.set(name, worker);
    let isDone = false;
    const died = (cause: string): void => this.#fail(name, threadFault(`The ${name} thread died (${cause})`));
    // A thread that is gone can close no ring, and the one at the other end would wait for ever.
    const closeRing = (): void =>
      ({
        screen: this.board.videoRing,
        writer: this.board.videoRing,
        audio: this.board.audioRing,
        cursor: this.board.cursorRing,
      })[name].close();
    worker.on('message', (report: Report) => {
      if (report.type !== 'done') return this.#hear(name, report);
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

  #hear(thread: ThreadName, report: Exclude<Report, { type: 'done' }>): void {
    if (report.type === 'failed') this.#fail(thread, new KrutError(report.message, report.kind));
    else if (report.type === 'armed') this.#isArmed = true;
    else if (report.type === 'desktop') this.desktop = report.desktop;
    else if (report.type === 'ready') {
      this.#ready.add(thread);
      this.methods ??= report.methods;
    } else if (report.type === 'warning') this.#warn(report.topic, report.text);
    else if (report.finished) this.#completeFile(report.file);
    else {
      this.files.push(report.file);
      this.#openPaths.add(report.file.path);
      if (!report.isBeside) this.part = { path: report.file.path, number: (this.part?.number ?? 0) + 1 };
    }
    this.#notify();
  }

  #completeFile(file: RecordedFile): void {
    this.#openPaths.delete(file.path);
    // The writer removes a file that never got a sample.
    const kept = file.durationMs > 0 ? [file] : [];
    this.files.splice(
      this.files.findLastIndex(({ path }) => path === file.path),
      1,
      ...kept,
    );
    if (kept.length > 0) this.listener.file(file);
  }

  /** Does what a dead writer could not. If that fails too, the file is left as it is, and plays. */
  async #finishOpenFiles(): Promise<void> {
    const { finishInPlace } = await import('./repair.js');
    for (const path of this.#openPaths)
      await finishInPlace(path).then(
        (file) => this.#completeFile(file),
        () => {},
      );
    this.board.counters.framesWritten = this.files.reduce((sum, { frames }) => sum + frames, 0);
    this.board.counters.totalBytes = this.files.reduce((sum, { sizeBytes }) => sum + sizeBytes, 0);
  }

  #beat(): void {
    const { clock, timeline, videoRing, audioRing } = this.board;
    const now = clock.now();
    this.#heap.tend();
    if (!timeline.started) this.#skippedAtStartMs = clock.skippedMs;
    else if (clock.skippedMs > this.#skippedAtStartMs) {
      this.#skippedAtStartMs = clock.skippedMs;
      this.#warn('frozen', 'The recorder was suspended for a while. That time is left out of the recording.');
    }
    // The writer waits on an empty ring for as long as it is open. A full one means a slow disk, which is worth waiting for.
    for (const [name, ring] of [
      ['screen', videoRing],
      ['audio', audioRing],
    ] as const) {
      const isAwaited = this.#workers.has(name) && timeline.ended && !ring.closed && ring.isEmpty;
      if (!isAwaited) this.#awaitedSince.delete(name);
      else if (!this.#awaitedSince.has(name)) this.#awaitedSince.set(name, now);
      else if (now - this.#awaitedSince.get(name)! > HUNG_MS) {
        this.#fail(name, threadFault(`The ${name} thread stopped answering`));
        ring.close();
      }
    }
  }

  #warn(topic: string, text: string | undefined): void {
    if (text === undefined) this.warnings.delete(topic);
    else {
      this.warnings.set(topic, text);
      this.listener.warning(text);
    }
  }

  #fail(thread: ThreadName, error: KrutError): void {
    this.failure ??= { error, thread };
    void this.end();
    this.#notify();
  }

  async #outlast(writer: Promise<void>, sensors: Promise<void>[]): Promise<void> {
    const heartbeat = setInterval(() => this.#beat(), HEARTBEAT_MS);
    await writer;
    if (this.#openPaths.size > 0) await this.#finishOpenFiles();
    await Promise.race([Promise.all(sensors), setTimeout(EXIT_GRACE_MS, undefined, { ref: false })]);
    clearInterval(heartbeat);
    this.#isClosed = true;
    void Promise.all([...this.#workers.values()].map((worker) => worker.terminate())).then(() => {
      this.board.screenAlarm.dispose();
      this.board.cursorAlarm.dispose();
    });
    this.#notify();
  }
}
