import { rm } from 'node:fs/promises';
import type { Settings } from '../../config/settings.js';
import { CODECS } from '../../formats/codecs/codecs.js';
import { KrutError, toKrutError, usageError } from '../../messages/errors.js';
import { quoted } from '../../messages/text.js';
import { followLinks } from '../files/links.js';
import { chooseTarget, withExtension, type Target } from '../files/names.js';
import { extensionsFor, type Output } from '../files/output-choice.js';
import { choosePipe } from '../files/pipe-target.js';
import type { RecordedFile } from '../files/saved-files.js';
import { MAX_TITLE_BYTES } from '../shared/rings/mark-records.js';
import { ECHO_MS, TERMINAL_NOT_IN_PICTURE } from '../shared/state/own-terminal.js';
import type { CaptureSession } from './capture/capture-session.js';
import { readStatus, type CaptureStatus } from './capture/status.js';
import type { RecorderTools } from './recorder-tools.js';

const ELLIPSIS = '…';

interface ScreenActivity {
  nowMs: number;
  /** When the screen last changed, or a sound was last heard. */
  lastActivityMs: number;
  captureGapMs: number;
}

/**
 * Under `--skip-idle`, a clock or a meter in a terminal that is recorded would keep the recording going for ever.
 * So it is redrawn only after activity that came too late to be its own last redraw. This is pure.
 */
export class RedrawGate {
  constructor(private redrawnMs: number) {}

  /** If this returns true, the caller is taken to redraw now. */
  mayRedraw({ nowMs, lastActivityMs, captureGapMs }: ScreenActivity): boolean {
    if (lastActivityMs <= this.redrawnMs + ECHO_MS + captureGapMs) return false;
    this.redrawnMs = nowMs;
    return true;
  }
}

/** The text as one line that fits a mark. A test's name may be anything, so none is refused. */
export function chapterTitle(text: string): string {
  const line = Buffer.from(text.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ').trim());
  if (line.length <= MAX_TITLE_BYTES) return line.toString();
  const start = line.subarray(0, MAX_TITLE_BYTES - Buffer.byteLength(ELLIPSIS));
  // A streaming decoder holds back a character that the cut has split.
  return new TextDecoder().decode(start, { stream: true }) + ELLIPSIS;
}

export interface Recording {
  /** Empty if it was aborted. */
  files: RecordedFile[];
  /** The paths that an abort deleted, or an export replaced. */
  discarded: string[];
  /** Where it was streamed, in place of files. */
  pipe: string | undefined;
  startedAt: Date;
  /** Why it ended by itself, if that was not an error. */
  notice: string | undefined;
  /** The last reading of the counters. */
  status: CaptureStatus;
  /** What ended it early. The files hold all that came before. */
  error: KrutError | undefined;
}

/** Where to record, and where to export to afterwards. */
export interface Targets {
  target: Target;
  exportTo?: Target;
}

export function chooseTargets(settings: Settings, output: Output, isNameUsed: boolean): Targets {
  if (output.isPipe) return { target: { path: choosePipe(settings), ifTaken: 'refuse', isPipe: true } };
  const named = chooseTarget(settings, extensionsFor(output.container));
  // A second recording under the same name must not replace the first, even with --overwrite.
  const target: Target = isNameUsed ? { ...named, ifTaken: 'number' } : named;
  if (!output.exportAs) return { target };
  if (settings.replay !== undefined)
    throw usageError(`A replay cannot be saved to ${output.title}. Name an AVI, QuickTime or MP4 file.`);
  return {
    target: { path: withExtension(target.path, '.avi'), ifTaken: 'number' },
    exportTo: target,
  };
}

/** A recording from its start until its files are final. */
export class ActiveRecording {
  readonly #export = new AbortController();
  readonly #discarded: string[] = [];
  readonly #redraws: RedrawGate;
  #finalFiles: RecordedFile[] | undefined;
  /** Of the export, or of replacing old files. */
  #saveError: KrutError | undefined;
  #marks = 0;

  constructor(
    readonly capture: CaptureSession,
    private readonly startedAt: Date,
    private readonly targets: Targets,
  ) {
    this.#redraws = new RedrawGate(capture.shared.clock.now());
  }

  get pipe(): string | undefined {
    const { target } = this.targets;
    return target.isPipe ? target.path : undefined;
  }

  get error(): KrutError | undefined {
    return this.#saveError ?? this.capture.failure?.error;
  }

  get needsExport(): boolean {
    return this.targets.exportTo !== undefined && this.#files.length > 0 && !this.error;
  }

  get result(): Recording {
    return {
      files: this.#files,
      discarded: this.#discarded,
      pipe: this.pipe,
      startedAt: this.startedAt,
      notice: this.capture.warnings.get('ended'),
      status: readStatus(this.capture),
      error: this.error,
    };
  }

  get #files(): RecordedFile[] {
    return this.#finalFiles ?? this.capture.written.files;
  }

  get isReplay(): boolean {
    return this.capture.plan.settings.replay !== undefined;
  }

  /** Returns the chapter's title as it is stored, and its time. */
  mark(text: string): { title: string; atMs: number } {
    if (this.pipe) throw new KrutError('A stream cannot hold chapters. Record to a file to mark them.');
    if (!this.capture.plan.hasVideo)
      throw new KrutError('A WAV file cannot hold chapters. Record with video to mark them.');
    const title = chapterTitle(text) || `Mark ${this.#marks + 1}`;
    const atMs = this.capture.mark(title);
    this.#marks++;
    return { title, atMs };
  }

  mayRedraw(): boolean {
    const { clock, controls, counters, settings } = this.capture.shared;
    const isHarmless = counters.ignoresTerminal === 1 || controls.terminalWindow === TERMINAL_NOT_IN_PICTURE;
    if (this.capture.plan.settings.skipIdle === undefined || isHarmless) return true;
    const lastActivityMs = Math.max(counters.lastActivityMs, counters.lastAudibleMs);
    return this.#redraws.mayRedraw({ nowMs: clock.now(), lastActivityMs, captureGapMs: 1000 / settings.fps });
  }

  /** Resolves with the file's path. */
  async saveReplay(): Promise<string> {
    const { written } = this.capture;
    const path = await this.capture.saveReplay();
    const error = this.#replaceOldFiles(undefined);
    if (error) throw error;
    return written.finalPathOf(path);
  }

  /** Once the threads have ended. A recording that was aborted, or cut short by an error, replaces nothing. */
  settleNames(): void {
    const { shared, failure } = this.capture;
    if (!shared.controls.discard || this.isReplay) this.#saveError = this.#replaceOldFiles(failure?.error);
  }

  /** Returns why the drafts were kept instead, if they were. */
  #replaceOldFiles(failure: KrutError | undefined): KrutError | undefined {
    const { written } = this.capture;
    try {
      if (!failure) written.replaceOldFiles();
    } catch (error) {
      failure = toKrutError(error);
    }
    const kept = failure && written.keepDrafts();
    return (
      kept &&
      new KrutError(
        `${failure!.message} The recording is kept as ${quoted(kept.path)}, and has not replaced ${quoted(kept.finalPath!)}.`,
        failure!.kind,
      )
    );
  }

  /** Resolves with the new file. If the export fails, the recorded files stay and `error` says why. */
  async export(tools: RecorderTools, onProgress: (share: number) => void): Promise<RecordedFile | undefined> {
    const recorded = this.#files;
    const { plan, shared } = this.capture;
    try {
      const files = await tools.exportRecording(recorded, this.targets.exportTo!, {
        // Any other codec has had the quality applied, and is copied.
        quality: CODECS[plan.output.codec].isLossless ? shared.settings.quality : undefined,
        keepsRate: plan.isRateChosen,
        signal: this.#export.signal,
        onProgress,
      });
      this.#discarded.push(...recorded.filter((file) => !files.includes(file)).map(({ path }) => path));
      return (this.#finalFiles = files)[0];
    } catch (cause) {
      this.#saveError = toKrutError(cause);
      return undefined;
    }
  }

  cancelExport(): void {
    this.#export.abort();
  }

  async delete(): Promise<void> {
    // Replays that were saved on purpose stay.
    const paths = this.isReplay ? [] : this.#files.map(({ path }) => path);
    this.#discarded.push(...paths);
    this.#finalFiles = [];
    this.#saveError = undefined;
    await Promise.allSettled(paths.map(async (path) => rm(followLinks(path), { force: true })));
  }
}
