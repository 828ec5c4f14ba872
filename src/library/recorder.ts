import { EventEmitter } from 'node:events';
import { join } from 'node:path';
import { optionOf, type OptionKey } from '../config/options.js';
import { resolveSettings } from '../config/settings.js';
import { usageError } from '../messages/errors.js';
import { createRecorder } from '../pipeline/create-recorder.js';
import { outputFolder } from '../pipeline/files/names.js';
import type { RecorderState } from '../pipeline/session/life-cycle.js';
import { publicFile, publicStatus, type FileInfo, type Status } from '../pipeline/session/public-status.js';
import type { RecorderCore } from '../pipeline/session/recorder-core.js';
import { readOptions, RECORDER_KEYS, type LiveOptions, type Options } from './options.js';

export interface RecorderOptions extends Options {
  /** Aborting it stops and saves the recording, and makes `start` reject from then on. */
  signal?: AbortSignal;
  /** Names each recording within `outputDir`, in place of `output`. `count` starts at 1. Later parts are numbered after that name. */
  nameFile?: (recording: { count: number; date: Date }) => string;
}

export interface RecorderEvents {
  state: [state: RecorderState];
  warning: [message: string];
  /** A file is complete. */
  file: [file: FileInfo];
  /** A recording has ended, for any reason. With an error, the files hold what came before it. */
  end: [result: { files: FileInfo[]; error: Error | undefined }];
}

/** Records the screen, one recording after another. Between recordings it holds no thread or device. */
export class Recorder extends EventEmitter<RecorderEvents> {
  readonly #core: RecorderCore;
  readonly #signal: AbortSignal | undefined;
  readonly #nameFile: RecorderOptions['nameFile'];
  readonly #folder: string;
  #last: RecorderEvents['end'][0] = { files: [], error: undefined };
  #files: FileInfo[] = [];
  #count = 0;
  /** The number of `start` calls whose recording has not begun yet. */
  #pendingStarts = 0;

  constructor({ signal, nameFile, ...options }: RecorderOptions = {}) {
    super();
    const flags = readOptions(options, RECORDER_KEYS);
    if (nameFile && flags.output !== undefined) throw usageError('Give only one of output or nameFile.');
    this.#core = createRecorder(resolveSettings({}, flags), { flags });
    this.#signal = signal;
    this.#nameFile = nameFile;
    this.#folder = outputFolder(this.#core.settings);
    this.#core
      .on('state', (state) => this.emit('state', state))
      .on('warning', (message) => this.emit('warning', message))
      .on('file', (file) => {
        this.#files.push(publicFile(file));
        this.emit('file', publicFile(file));
      })
      .on('finished', ({ files, discarded, error }) => {
        this.#releaseSignal();
        this.#files = this.#files.filter(({ path }) => !discarded.includes(path));
        this.emit('end', (this.#last = { files: files.map(publicFile), error }));
      });
  }

  get state(): RecorderState {
    return this.#core.state;
  }

  get status(): Status {
    return publicStatus(this.#core);
  }

  /** Every complete file that this recorder has made, and not deleted. */
  get files(): FileInfo[] {
    return [...this.#files];
  }

  /** Resolves once the first picture is taken. */
  async start(): Promise<void> {
    this.#signal?.throwIfAborted();
    if (this.state === 'recording' || this.state === 'paused') return;
    if (this.#nameFile)
      this.#core.update({
        output: join(this.#folder, this.#nameFile({ count: ++this.#count, date: new Date() })),
      });
    this.#last = { files: [], error: undefined };
    this.#signal?.addEventListener('abort', this.#onAbort);
    this.#pendingStarts++;
    try {
      await this.#core.start();
    } finally {
      this.#pendingStarts--;
      this.#releaseSignal();
    }
    await this.#core.firstPicture();
  }

  pause(): void {
    this.#core.pause();
  }

  resume(): void {
    this.#core.resume();
  }

  /** Resolves with the files of the last recording, even if it has ended by itself. Rejects with what cut it short, if anything did. */
  async stop(): Promise<FileInfo[]> {
    const recording = await this.#core.stop();
    const { files, error } = recording
      ? { ...recording, files: recording.files.map(publicFile) }
      : this.#last;
    if (error) throw error;
    return files;
  }

  /** Stops, and deletes this recording's files. */
  abort(): Promise<void> {
    return this.#core.abort();
  }

  /** Changes options within the running file. The fps cannot go above `maxFps`. */
  set(options: LiveOptions): void {
    const changes = readOptions(options, RECORDER_KEYS);
    const keys = Object.keys(changes) as OptionKey[];
    const fixed = keys.find((key) => !optionOf(key).live);
    if (fixed) throw usageError(`${fixed} cannot change during a recording. Give it to a new Recorder.`);
    const fault = this.#core.whyUnused(changes);
    this.#core.update(changes);
    if (fault) this.emit('warning', fault);
  }

  /** With the `replay` option: saves the replay buffer. The `file` event gives the path. */
  saveReplay(): void {
    this.#core.saveReplay().catch((error: Error) => this.emit('warning', error.message));
  }

  /** Starts a chapter at this moment. It throws unless a movie file is being recorded. */
  mark(title?: string): void {
    this.#core.mark(title);
  }

  /** Stops listening to the signal, unless there is a recording for it to stop, or one to come. */
  #releaseSignal(): void {
    if (this.#pendingStarts === 0 && !this.#core.isLive)
      this.#signal?.removeEventListener('abort', this.#onAbort);
  }

  readonly #onAbort = (): void => void this.#core.stop();
}
