import { EventEmitter } from 'node:events';
import { closeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { OptionKey } from '../../config/options.js';
import { mergeSettings, type Settings } from '../../config/settings.js';
import type { OpenScreen } from '../../devices/screen/access.js';
import { SCREEN_BACKENDS } from '../../devices/screen/backends.js';
import { placeMasks } from '../../devices/screen/logical-pixels.js';
import { KrutError, toKrutError } from '../../messages/errors.js';
import type { Size } from '../../screen-data/geometry.js';
import { checkTarget, outputFolder, RESERVE_BYTES } from '../files/names.js';
import { awaitReader } from '../files/pipe-target.js';
import type { RecordedFile, Snapshot } from '../files/saved-files.js';
import type { Preview } from '../shared/state/preview.js';
import { CaptureLauncher } from './capture/capture-launcher.js';
import type { CaptureSession } from './capture/capture-session.js';
import type { ScreenAccessCache } from './capture/screen-access-cache.js';
import { readStatus, type CaptureStatus } from './capture/status.js';
import {
  EffectQueue,
  IDLE,
  isLive,
  publicState,
  stepLifeCycle,
  type DeviceWork,
  type LifeEffect,
  type LifeEvent,
  type RecorderRequest,
  type RecorderState,
} from './life-cycle.js';
import { circumstancesOf, isFlag, outputFor, type PlanOptions } from './plan/plan.js';
import { whyUnused } from './plan/unused-flags.js';
import type { RecorderTools } from './recorder-tools.js';
import { ActiveRecording, chooseTargets, type Recording, type Targets } from './recording.js';

interface RecorderEvents {
  state: [RecorderState];
  warning: [string];
  /** A prompt while the screen waits for the user's consent or a FIFO for its reader, and undefined once that is over. */
  waiting: [string | undefined];
  /** Whether a timed start is only moments away. */
  due: [boolean];
  /** A file is complete. */
  file: [RecordedFile];
  /** How far the export of a stopped recording has come, from 0 to 1. */
  exporting: [number];
  /** A recording ended, for whatever reason. */
  finished: [Recording];
}

/** What a command adds to the start of a recording. */
export interface CaptureHooks {
  /** The devices are open for the current settings. */
  opened(capture: CaptureSession): Promise<void>;
  /** The clock starts once this resolves. */
  beforeStart(capture: CaptureSession): Promise<void>;
  /** Resolves with what to call once the picture is taken. */
  beforeSnapshot?(capture: CaptureSession | undefined): Promise<() => void>;
}

interface PendingRequest {
  /** Aborted by a later stop. It cancels a wait for the user's consent. */
  signal: AbortSignal;
  resolve(recording: Recording | undefined): void;
  reject(error: KrutError): void;
}

/** Records the screen, one recording after another. Its methods may be called at any time, in any order. */
export class RecorderCore extends EventEmitter<RecorderEvents> {
  /** What zooming in again goes back to. */
  lastZoom = 2;
  hooks: CaptureHooks | undefined;
  #settings: Settings;
  #life = IDLE;
  #error: KrutError | undefined;
  #recording: ActiveRecording | undefined;
  /** Later takes under these names are numbered, unless the name is given anew for one take. */
  readonly #usedOutputs = new Set<string | undefined>();
  #isOutputNew = false;
  #consent = new AbortController();
  #timer: NodeJS.Timeout | undefined;
  #lastId = 0;
  /** Settles when the last request has been answered. */
  #lastRequest: Promise<unknown> = Promise.resolve();
  readonly #pending = new Map<number, PendingRequest>();
  readonly #effects = new EffectQueue<LifeEffect>((effect) => this.#perform(effect));
  readonly #launcher: CaptureLauncher;

  constructor(
    settings: Settings,
    private readonly options: PlanOptions,
    private readonly tools: RecorderTools,
  ) {
    super();
    this.#settings = settings;
    this.#launcher = new CaptureLauncher(options, {
      warning: (text) => this.emit('warning', text),
      waiting: (text) => this.emit('waiting', text),
      file: (file) => this.emit('file', file),
      finishInPlace: (path) => tools.finishInPlace(path),
      closed: ({ failure }) => {
        if (!failure || this.#recording) return;
        this.#error = failure.error;
        this.#dispatch({ type: 'standbyFailed' });
      },
    });
    this.#launcher.screens.choose(settings.share);
  }

  get state(): RecorderState {
    return publicState(this.#life);
  }

  /** Recording or paused. */
  get isLive(): boolean {
    return isLive(this.#life);
  }

  get settings(): Settings {
    return this.#settings;
  }

  /** Where the running recording is streamed: `-`, or a FIFO. */
  get pipe(): string | undefined {
    return this.#recording?.pipe;
  }

  /** Why the state is `failed`. */
  get error(): KrutError | undefined {
    return this.state === 'failed' ? this.#error : undefined;
  }

  /** Undefined unless it is recording or standing by. */
  get status(): CaptureStatus | undefined {
    const capture = this.#recording?.capture ?? this.#launcher.current;
    return capture && readStatus(capture);
  }

  get screen(): Readonly<Pick<ScreenAccessCache, 'waitingFor' | 'refusal' | 'isShared' | 'desktop'>> {
    return this.#launcher.screens;
  }

  /** Opens the devices for the current settings without recording: the meters run, and `start` is instant. */
  async standBy(): Promise<void> {
    await this.#request('standBy');
  }

  /** Gets access to the screen, which the next start then uses, so that the desktop asks only once. */
  openScreen(signal: AbortSignal): Promise<OpenScreen> {
    return this.#launcher.screens.open(this.#settings, signal);
  }

  /** A dry run of `start`: enters standby and throws what `start` would, but creates no file. */
  async checkStart(): Promise<void> {
    this.#launcher.screens.clearRefusal();
    await this.#request('checkStart');
  }

  /**
   * Resolves when the file exists and the clock runs. A timed start does not ask again if the user refused to
   * share.
   */
  async start({ byTimer = false } = {}): Promise<void> {
    if (!byTimer) this.#launcher.screens.clearRefusal();
    await this.#request('start');
  }

  /** Resolves once the running recording has its first picture, or needs none. */
  async firstPicture(): Promise<void> {
    const counters = this.#launcher.withVideo?.shared.counters;
    while (this.state === 'recording' && counters?.captured === 0) await sleep(2);
  }

  pause(): void {
    this.#dispatch({ type: 'pause' });
  }

  resume(): void {
    this.#dispatch({ type: 'resume' });
  }

  /** Resolves when the files are complete; with undefined if nothing was being recorded. */
  stop(): Promise<Recording | undefined> {
    return this.#end('stop');
  }

  /** Stops, gives up any export, and deletes this recording's files. */
  async abort(): Promise<void> {
    await this.#end('abort');
  }

  /** Gives up the export of a stopped recording, which then stays as AVI. */
  cancelExport(): void {
    if (this.#life.phase === 'exporting') this.#recording?.cancelExport();
  }

  /** With `--replay`: saves the replay buffer and keeps recording. Resolves with the file's path. */
  async saveReplay(): Promise<string> {
    if (!this.isLive || !this.#recording?.isReplay)
      throw new KrutError('No replay is being kept. Start recording with --replay.');
    return this.#recording.saveReplay();
  }

  /** Starts a chapter at this moment of the recording. */
  mark(title = ''): { title: string; atMs: number } {
    if (!this.isLive) throw new KrutError('Nothing is being recorded, so there is no moment to mark.');
    return this.#recording!.mark(title);
  }

  /** Saves any recording, and closes the devices. */
  async close(): Promise<void> {
    await Promise.all([this.stop(), this.#request('close')]);
  }

  /** Live options take effect at once, and the others from the next `standBy` or `start`. */
  update(changes: Partial<Settings>): void {
    if (this.#settings.zoom > 1) this.lastZoom = this.#settings.zoom;
    this.#settings = mergeSettings(this.#settings, changes);
    if (changes.share) this.#launcher.screens.choose(changes.share);
    this.#launcher.current?.setLive(this.#settings);
  }

  /** From now on a flag may be without effect, since the user changes the settings around it. */
  allowUnusedFlags(): void {
    this.options.allowsUnusedFlags = true;
  }

  /** Has these count as the flags, to be obeyed or refused. Returns a function that goes back to the earlier ones. */
  useFlags(flags: Partial<Settings>): () => void {
    const { flags: earlier, allowsUnusedFlags } = this.options;
    Object.assign(this.options, { flags, allowsUnusedFlags: false });
    this.#isOutputNew = flags.output !== undefined;
    return () => {
      this.#isOutputNew = false;
      Object.assign(this.options, { flags: earlier, allowsUnusedFlags });
    };
  }

  /** Whether this option is to be refused where it cannot be obeyed. */
  isRequired(key: OptionKey): boolean {
    return !this.options.allowsUnusedFlags && isFlag(key, this.#settings, this.options.flags);
  }

  /** Why one of these live changes would have no effect on the open capture, if so. */
  whyUnused(changes: Partial<Settings>): string | undefined {
    const plan = this.#launcher.current?.plan;
    const circumstances = plan && circumstancesOf(plan, { ...this.#settings, ...changes }, changes);
    return (
      circumstances &&
      (Object.keys(changes) as OptionKey[]).map((key) => whyUnused(key, circumstances)).find(Boolean)
    );
  }

  /** Saves a picture of the area as it is now, beside the recordings. */
  async snapshot(): Promise<Snapshot> {
    const afterwards =
      this.hooks?.beforeSnapshot && (await this.hooks.beforeSnapshot(this.#launcher.withVideo));
    return this.#snapshot().finally(afterwards);
  }

  async #snapshot(): Promise<Snapshot> {
    const { screens } = this.#launcher;
    const settings = { ...this.#settings, output: undefined, outputDir: outputFolder(this.#settings) };
    // Wait for a pending open, or the snapshot would start a second portal session.
    if (!this.#recording && !screens.waitingFor) await this.#lastRequest;
    const capture = this.#launcher.withVideo;
    const maskFault = capture?.warnings.get('masks');
    if (maskFault) throw new KrutError(`No snapshot was taken. ${maskFault}`);
    if (capture && !SCREEN_BACKENDS[capture.plan.backend].openPointer) {
      screens.access?.checkMasks?.(settings.mask ?? []);
      const mask = placeMasks(settings.mask, capture.desktop);
      return this.tools.saveStill(await capture.still(), { ...settings, mask });
    }
    if (screens.waitingFor || screens.refusal)
      throw new KrutError('Nothing is being shared, so no snapshot was taken.');
    const running = capture && {
      area: readStatus(capture).area,
      startArea: capture.plan.area,
      windowId: capture.plan.window?.id,
    };
    const options = { running, held: await screens.heldShare(), signal: this.#consent.signal };
    return this.tools.saveSnapshot({ ...settings, share: screens.wanted }, options);
  }

  /** A thumbnail of the area that fits in `box`, kept fresh until the next call. Without a box none is made. */
  preview(box?: Size): Preview | undefined {
    return this.#launcher.withVideo?.preview(box);
  }

  /** Ask before each redraw of a clock or a meter in the terminal, which `--skip-idle` might take for activity. */
  mayRedraw(): boolean {
    return this.state !== 'recording' || this.#recording!.mayRedraw();
  }

  #end(kind: 'stop' | 'abort'): Promise<Recording | undefined> {
    this.#consent.abort();
    this.#consent = new AbortController();
    return this.#request(kind);
  }

  #request(kind: RecorderRequest['kind']): Promise<Recording | undefined> {
    const id = ++this.#lastId;
    const answer = new Promise<Recording | undefined>((resolve, reject) =>
      this.#pending.set(id, { signal: this.#consent.signal, resolve, reject }),
    );
    this.#lastRequest = answer.catch(() => {});
    this.#dispatch({ type: 'request', request: { id, kind } });
    return answer;
  }

  #dispatch(event: LifeEvent): void {
    const [life, ...effects] = stepLifeCycle(
      this.#life,
      event,
      this.#recording?.capture.shared.clock.now() ?? 0,
    );
    this.#life = life;
    this.#effects.run(effects);
  }

  #answer(id: number): PendingRequest {
    const request = this.#pending.get(id)!;
    this.#pending.delete(id);
    return request;
  }

  #perform(effect: LifeEffect): void {
    const recording = this.#recording!;
    switch (effect.type) {
      case 'announce':
        return void this.emit('state', effect.state);
      case 'work':
        return void this.#work(effect.kind, this.#pending.get(effect.id)!.signal);
      case 'resolve':
        return this.#answer(effect.id).resolve(undefined);
      case 'reject':
        return this.#answer(effect.id).reject(this.#error!);
      case 'pause':
      case 'resume':
        return recording.capture[effect.type]();
      case 'setTimer':
        clearTimeout(this.#timer);
        if (effect.ms !== undefined)
          this.#timer = setTimeout(() => void recording.capture.end(), effect.ms).unref();
        return;
      case 'endThreads':
        recording.capture.shared.controls.discard = Number(effect.discard);
        recording.capture.shared.controls.isStopped = 1;
        return void recording.capture.end();
      case 'export':
        return void this.#export(recording);
      case 'cancelExport':
        return recording.cancelExport();
      case 'delete':
        return void recording
          .delete()
          .then(() => this.#dispatch({ type: 'deleted', hasFailed: this.#storeError(recording) }));
      case 'finished': {
        const { result } = recording;
        this.#recording = undefined;
        for (const id of effect.ids) this.#answer(id).resolve(result);
        return void this.emit('finished', result);
      }
    }
  }

  async #work(kind: DeviceWork, signal: AbortSignal): Promise<void> {
    let deadlineMs: number | undefined;
    try {
      // Yield, so that requests and settings changes from the same tick apply before any device is opened.
      await Promise.resolve();
      if (kind === 'start') deadlineMs = await this.#begin(signal);
      else await (kind === 'close' ? this.#launcher.close() : this.#open(signal));
      if (kind === 'checkStart') checkTarget((await this.#targets()).target, RESERVE_BYTES);
    } catch (cause) {
      this.#error = toKrutError(cause);
      this.#launcher.releaseScreen();
      return this.#dispatch({ type: 'workFailed' });
    }
    const plan = this.#recording?.capture.plan;
    this.#dispatch({ type: 'workDone', deadlineMs });
    for (const fault of [plan?.soundFault, plan?.cameraFault, ...(plan?.output.notes ?? [])])
      if (fault) this.emit('warning', fault);
  }

  async #open(signal: AbortSignal): Promise<CaptureSession> {
    const capture = await this.#launcher.open(this.#settings, signal);
    // The settings may have changed while the threads started.
    capture.setLive(this.#settings);
    await this.hooks?.opened(capture);
    return capture;
  }

  async #targets(): Promise<Targets> {
    const targets = chooseTargets(
      this.#settings,
      outputFor(this.#settings, this.options.flags),
      !this.#isOutputNew && this.#usedOutputs.has(this.#settings.output),
    );
    if (targets.exportTo) await this.tools.checkExport(targets.exportTo);
    return targets;
  }

  /**
   * Starts a recording. Returns its time limit if the life cycle's timer, rather than the timeline, must
   * enforce it.
   */
  async #begin(signal: AbortSignal): Promise<number | undefined> {
    const targets = await this.#targets();
    const { target } = targets;
    const capture = await this.#open(signal);
    const { duration, output } = this.#settings;
    // Skipped time counts towards the limit, or a still screen would be recorded for ever.
    const skipsIdle = capture.plan.settings.skipIdle !== undefined;
    const isFifo = target.isPipe && target.path !== '-';
    const fd = isFifo
      ? await awaitReader(target.path, signal, (text) => this.emit('waiting', text))
      : undefined;
    await this.hooks?.beforeStart(capture);
    // Until the writer has the FIFO open too, closing it would tell the reader that the stream has ended.
    const startedAt = await capture
      .begin(target, skipsIdle ? undefined : duration)
      .finally(() => fd !== undefined && closeSync(fd));
    const recording = (this.#recording = new ActiveRecording(capture, startedAt, targets));
    void capture.closed.then(() => {
      this.#launcher.releaseScreen();
      recording.settleNames();
      if (recording.isReplay || !capture.shared.controls.discard) this.#usedOutputs.add(output);
      this.#dispatch({
        type: 'threadsEnded',
        needsExport: recording.needsExport,
        hasFailed: this.#storeError(recording),
      });
    });
    return skipsIdle ? duration : undefined;
  }

  async #export(recording: ActiveRecording): Promise<void> {
    const file = await recording.export(this.tools, (share) => this.emit('exporting', share));
    if (file) this.emit('file', file);
    this.#dispatch({ type: 'exported', hasFailed: this.#storeError(recording) });
  }

  /** Returns whether the recording has failed. */
  #storeError({ error }: ActiveRecording): boolean {
    return (this.#error = error) !== undefined;
  }
}
